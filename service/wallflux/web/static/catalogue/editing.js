// Storing, retiring and bringing back. Each is refused if somebody else has changed the thing since.
import { errorsOf, json, Problem, send } from "../lib/api.js";
import { learn, nameOf } from "../lib/materials.js";
import { only, without } from "../lib/members.js";
import { when } from "../lib/text.js";
import { focusOn, h } from "../lib/view.js";
import { button, confirmed, notice, reveal, row } from "../lib/widgets.js";
import { takeWaitingRows } from "./curve.js";
import { filmBody, filmFields, filmToEdit } from "./film.js";
import { listFilms, search } from "./lists.js";
import { materialBody, materialFields, materialToEdit } from "./material-form.js";
import { changeList } from "./members.js";
import { open } from "./opening.js";
import { addressOf, here, NEW, pathOf, readAddress, state } from "./state.js";

/** @typedef {import("./state.js").Edit} Edit */

const NOT_CONTENT = ["revision", "created_at", "created_by", "changed", "warnings", "units"];

/** @param {string} tab */
const kindOf = (tab) =>
  tab === "films"
    ? { noun: "air film", toEdit: filmToEdit, body: filmBody, fields: filmFields }
    : { noun: "material", toEdit: materialToEdit, body: materialBody, fields: materialFields };

/** A revision replaces the whole, so it carries what no field shows, `retired` above all. @param {Json} item */
function dataOf(item) {
  const content = without(item, ...NOT_CONTENT, "name_ip", "estimated_from");
  return kindOf(state.tab).toEdit(structuredClone(only(content, ...Object.keys(content))));
}

/** @param {string} method @param {number | undefined} revision */
const basedOn = (method, revision) => ({ method, headers: { "If-Match": `"${revision}"` } });

/** The order of an object's members means nothing. @param {unknown} value */
const spelt = (value) =>
  JSON.stringify(value, (_, part) =>
    part?.constructor === Object ? Object.entries(part).sort() : part,
  );

/** @param {Json} one @param {Json} other */
const differing = (one, other) =>
  Object.keys({ ...one, ...other }).filter((name) => spelt(one[name]) !== spelt(other[name]));

/** @param {Edit} edit */
export const isChanged = (edit) =>
  differing(edit.start, edit.data).length > 0 || Boolean(edit.paste.text?.trim());

/** @param {Json} item */
export function startEditing(item) {
  const [data, start] = [dataOf(item), dataOf(item)];
  state.edits[here()] = { data, start, revision: item.revision, faults: [], paste: {} };
  state.done = undefined;
  history.replaceState(null, "", here()); // a form belongs to no one revision
  readAddress();
}

/** Shows what a change came to. @param {string} tab @param {string} id @param {string} text @param {Json[]} [warnings] */
async function finish(tab, id, text, warnings = []) {
  const address = addressOf(tab, id);
  state.done = { address, text, warnings };
  if (location.hash !== address) history.pushState(null, "", address);
  readAddress();
  await Promise.all([open(), search(), listFilms()]);
  reveal("item");
}

/** @param {Edit} edit */
async function store(edit) {
  if (!takeWaitingRows(edit)) return focusOn("#paste");
  const [{ tab, id }, address] = [state, here()];
  const body = kindOf(tab).body(edit.data);
  try {
    const stored = await (id === NEW
      ? json(pathOf(tab), body)
      : json(pathOf(tab, id), body, basedOn("PUT", edit.revision)));
    const text =
      stored.revision === edit.revision
        ? "Nothing was changed, so there is no new revision."
        : `Stored as revision ${stored.revision}.`;
    await finish(tab, stored.id, text, stored.warnings);
    delete state.edits[address];
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    const isStale = problem.answer.status === 412;
    edit.faults = isStale ? [] : problem.errors;
    if (isStale) edit.overtaken = await json(pathOf(tab, id));
    focusOn(isStale ? "#overtaken" : "#item [aria-invalid]");
  }
}

/** @param {Edit} edit */
async function cancel(edit) {
  const detail = "What you have typed is not stored.";
  if (isChanged(edit) && !(await confirmed("Discard your changes?", detail, "Discard"))) return;
  delete state.edits[here()];
  if (state.id === NEW) location.hash = addressOf(state.tab);
  else await open();
}

/** Retires a thing, or brings it back, and changes nothing else. @param {Json} item */
export async function setRetired(item, retired = true) {
  const [{ tab }, name] = [state, `“${nameOf(item)}”`];
  const [path, body] = [pathOf(tab, item.id), { ...kindOf(tab).body(dataOf(item)), retired }];
  const leaves = "It leaves the lists. What uses it still calculates, with a warning.";
  const isMeant = await (retired
    ? confirmed(`Retire ${name}?`, leaves, "Retire")
    : confirmed(`Bring ${name} back?`, "Everyone can choose it again.", "Bring back"));
  if (!isMeant) return;
  const faults = await errorsOf(async () => {
    if (retired) await send(path, null, basedOn("DELETE", item.revision));
    const back = retired ? {} : await json(path, body, basedOn("PUT", item.revision));
    await finish(tab, item.id, retired ? "Retired." : "It is in use again.", back.warnings);
  });
  if (!faults.length) return;
  await open();
  const detail = "Nothing was changed: somebody else has just revised it. This is how it is now.";
  const isStale = state.revisions.at(-1)?.revision !== item.revision;
  Object.assign(state, { done: undefined, faults: isStale ? [{ pointer: "", detail }] : faults });
}

/** @param {Edit} edit @param {Json} newest */
function overtakenNotice(edit, newest) {
  const [theirs, mine] = [dataOf(newest), differing(edit.start, edit.data)];
  const changed = differing(edit.start, theirs).filter((name) => name in newest);
  async function merge() {
    edit.data = { ...without(dataOf(newest), ...mine), ...only(edit.data, ...mine) };
    Object.assign(edit, { start: theirs, revision: newest.revision, overtaken: undefined });
    await learn([edit.data, { material_id: edit.data.equivalent_material_id }]);
  }
  return h(
    "div",
    { id: "overtaken", role: "alert", tabindex: -1 },
    notice(
      "bad",
      h("strong", {}, "Not stored. "),
      `While you were editing, ${newest.created_by} stored revision ${newest.revision}, `,
      `at ${when(newest.created_at)}:`,
      changeList(edit.start, theirs, changed),
      "Your form is as you left it. Take their changes in, look it over, and store again. ",
      changed.some((name) => mine.includes(name)) && "Where you both changed a thing, yours stays.",
      row(button("Take in their changes", merge)),
    ),
  );
}

/** @param {Edit} edit */
export function editor(edit) {
  const { noun, fields } = kindOf(state.tab);
  const isNew = state.id === NEW;
  const { form, parts } = fields(edit, isNew);
  return [
    h(
      "div",
      { key: "editing", class: "row toolbar" },
      h("h2", {}, isNew ? `A new ${noun}` : `Revise ${edit.start.name}`),
      button("Cancel", () => cancel(edit)),
      button("Store", () => store(edit), { class: "primary" }),
      form.errors(),
    ),
    edit.overtaken && overtakenNotice(edit, edit.overtaken),
    edit.data.retired && notice("doubt", `This ${noun} is retired, and stays so when you store.`),
    h("div", { key: here() }, parts),
    !isNew && h("p", { class: "note" }, "Earlier revisions, and their records, stay as they are."),
  ];
}
