// One revision of a material or an air film, with its history and what may be done with it.
import { withQuery } from "../lib/api.js";
import { nameOf } from "../lib/materials.js";
import { dotted, when } from "../lib/text.js";
import { h } from "../lib/view.js";
import { badge, button, note, notice, row, table, warningList } from "../lib/widgets.js";
import { editor, setRetired, startEditing } from "./editing.js";
import { filmFacts } from "./film.js";
import { materialFacts } from "./material.js";
import { changeList, labelOf, readable } from "./members.js";
import { addressOf, here, isAdmin, NEW, state } from "./state.js";

/** The warnings of a change, with a way to any records that it has outdated. @param {Json[]} warnings @param {string} [materialId] */
export function changeWarnings(warnings, materialId) {
  const href = withQuery("/history", { material_id: materialId, outdated: true });
  return [
    warningList(warnings),
    warnings.some(({ code }) => code === "records_outdated") &&
      row(h("a", { href, class: "button" }, "See the outdated records")),
  ];
}

/** @param {Json} revision */
function whatChanged({ revision, changed, retired }) {
  if (revision === 1) return "Created";
  const turn = retired ? "Retired" : "Brought back";
  const names = changed.map((/** @type {string} */ n) => (n === "retired" ? turn : labelOf(n)));
  return names.join(", ");
}

/** @param {Json} item */
function revisionTable(item) {
  const rows = state.revisions.toReversed().map((each) => {
    const href = addressOf(state.tab, item.id, each.revision);
    return [
      h("a", { href, "aria-current": each === item }, `Revision ${each.revision}`),
      [when(each.created_at), note(each.created_by)],
      whatChanged(each),
    ];
  });
  return [h("h3", {}, "Revisions"), table("Revisions", ["", "When and who", "What changed"], rows)];
}

/** @param {Json} item @param {boolean} isNewest */
function revisionNotice(item, isNewest) {
  const before = state.revisions[item.revision - 2];
  return notice(
    isNewest ? "" : "doubt",
    `This is revision ${item.revision} of ${state.revisions.length}, by ${item.created_by}. `,
    !isNewest && [h("a", { href: here() }, "Go to the newest"), ". "],
    before ? ["It changed:", changeList(before, item, item.changed)] : "It is the first.",
  );
}

/** @param {Json} item @param {boolean} isNewest */
function actions(item, isNewest) {
  const records = withQuery("/history", { material_id: item.id });
  return row(
    isAdmin() && isNewest && button("Revise", () => startEditing(item), { class: "primary" }),
    state.tab === "materials" && h("a", { href: records, class: "button" }, "Records that use it"),
    isAdmin() &&
      isNewest &&
      button(item.retired ? "Bring back…" : "Retire…", () => setRetired(item, !item.retired)),
  );
}

export function itemPanel() {
  const { tab, id, revision, revisions, faults } = state;
  const edit = state.edits[here()];
  if (edit && !revision && isAdmin()) return editor(edit);
  const refusals = faults.map((fault) => h("p", { class: "error", role: "alert" }, fault.detail));
  const item = revisions.at(revision - 1);
  if (!item) {
    const noun = tab === "films" ? "an air film" : "a material";
    if (id && id !== NEW && !revisions.length && !faults.length)
      return h("p", { class: "empty" }, "Opening…");
    const text = revisions.length
      ? `It has no revision ${revision}.`
      : `Choose ${noun} to see its figures, its source and its revisions.`;
    return faults.length ? refusals : h("p", { class: "empty" }, text);
  }
  const isNewest = item === revisions.at(-1);
  const done = !revision && state.done?.address === here() ? state.done : undefined;
  // The revision's own warnings are fetched again in the units on show; those of the change are not.
  const own = item.warnings.map((/** @type {Json} */ each) => each.message_id);
  const ofChange = done?.warnings.filter((each) => !own.includes(each.message_id)) ?? [];
  const family = item.typical_for && `typical ${readable("typical_for", item.typical_for)}`;
  return [
    row(h("h2", {}, nameOf(item)), item.retired && badge("doubt", "Retired")),
    note(dotted(item.category, family, `revision ${item.revision}`), " · ", h("code", {}, item.id)),
    actions(item, isNewest),
    refusals,
    done && h("div", { role: "status" }, notice("good", done.text)),
    revision > 0 && revisionNotice(item, isNewest),
    changeWarnings([...ofChange, ...item.warnings], tab === "films" ? undefined : id),
    tab === "films" ? filmFacts(item) : materialFacts(item),
    revisionTable(item),
  ];
}
