// One record, and what can be done with it.
import { download, json, send, withQuery } from "../lib/api.js";
import { known, learn, nameOf } from "../lib/materials.js";
import { caller } from "../lib/page.js";
import {
  figures,
  headlines,
  KINDS,
  notices,
  recordPath,
  reportLink,
  tables,
  verdictBadge,
} from "../lib/records.js";
import { dotted, when } from "../lib/text.js";
import { h, redraw } from "../lib/view.js";
import { button, note, notice, row, warningList } from "../lib/widgets.js";
import { titleOf } from "./list.js";
import { openRecord, search, state } from "./state.js";

/** @typedef {import("./state.js").Chosen} Chosen */

/** @param {string} id */
async function recalculate(id) {
  try {
    const recalculation = await json("/v1/calculations/recalculate", { ids: [id] });
    if (state.chosen?.id !== id) return;
    const [made] = recalculation.items;
    if (made) history.pushState(null, "", `#${made.id}`);
    state.chosen = { id: made?.id ?? id, recalculation };
  } finally {
    // Even if it is refused, since someone else may have been first.
    for (const job of [search(), openRecord()]) job.finally(redraw);
  }
}

/** @param {string} id */
async function replay(id) {
  const answer = await json(`${recordPath(id)}/replay`);
  await learn(answer.changed_since);
  const films = answer.air_films_changed_since.map(async (/** @type {Json} */ each) => {
    each.name = (await json(`/v1/air-films/${encodeURIComponent(each.air_film_id)}`)).name;
  });
  await Promise.all(films);
  if (state.chosen?.id === id) state.chosen.replay = answer;
}

/** @param {Json} item */
async function saveReceipt({ id, sequence }) {
  const receipt = await send(`${recordPath(id)}/receipt`);
  const headers = { "Content-Disposition": `attachment; filename="receipt-${sequence}.json"` };
  await download(new Response(await receipt.blob(), { headers }));
}

/** @param {Json} answer */
function replayed({ intact, matches, differences, changed_since, air_films_changed_since }) {
  if (!intact) {
    return notice("bad", "It does not fit its place in the chain, so a replay proves nothing.");
  }
  const revised = [...changed_since, ...air_films_changed_since].map((each) => {
    const name = nameOf(known(each.material_id) ?? { name: each.name ?? each.material_id });
    return `${name} (revision ${each.revision_used}, now ${each.revision_now})`;
  });
  return notice(
    matches ? "good" : "bad",
    `The stored inputs ${matches ? "give" : "do not give"} the stored result. `,
    revised.length
      ? `Revised since: ${revised.join(", ")}.`
      : "Nothing that it used has been revised since.",
    differences.map((/** @type {Json} */ each) =>
      h("p", {}, h("code", {}, each.pointer), `: stored ${each.stored}, replayed ${each.replayed}`),
    ),
  );
}

/** @param {Json} answer */
function recalculated({ items: [made], warnings }) {
  const said = made?.turned ? "Recalculated, and the verdict has turned. " : "Recalculated. ";
  return [
    made && notice(made.turned ? "doubt" : "good", said, verdictBadge(made.after.meets)),
    warningList(warnings),
  ];
}

/** @param {Json} item @param {Json} status @param {boolean} [restsOnWithdrawn] */
function actions(item, status, restsOnWithdrawn) {
  const { id, kind, project } = item;
  const isAuthor = caller.role !== "auditor";
  const isDue = status.intact && status.outdated && status.state === "current" && !restsOnWithdrawn;
  const inProject = kind === "building" && project;
  const href = inProject
    ? withQuery("/projects", { project, building: id })
    : withQuery("/", { record: id });
  return row(
    isAuthor && kind !== "withdrawal" && h("a", { href, class: "button" }, "Reopen"),
    reportLink(`${recordPath(id)}/report`),
    status.intact && button("Receipt", () => saveReceipt(item)),
    button("Replay", () => replay(id)),
    isAuthor &&
      isDue &&
      button("Recalculate", () => recalculate(id), { class: "primary", key: id }),
  );
}

/** The server's notices, but with a link in place of the successor's id. @param {Chosen} chosen */
function standing({ findings, successor }) {
  if (!findings) return;
  if (!successor) return notices(findings);
  const link = h("a", { href: `#${successor.id}` }, titleOf(successor));
  if (successor.kind === "withdrawal") return [notices(findings), note("See ", link)];
  const others = findings.notices.filter((each) => each.word !== "Superseded");
  return [
    notices({ ...findings, notices: others }),
    notice("doubt", h("strong", {}, "Superseded. "), "It was replaced by ", link),
  ];
}

export function record() {
  const { chosen } = state;
  if (!chosen) return h("p", { class: "empty" }, "Choose a record to read, replay or reopen it.");
  const { item, status, findings, refusal } = chosen;
  const refused = refusal && h("div", { role: "alert" }, notice("bad", refusal));
  if (!item || !status) return refused || h("p", { class: "empty" }, "Opening the record…");
  const { project } = item;
  return [
    h("h2", {}, `Record ${item.sequence}: ${item.label || KINDS[item.kind]}`),
    note(
      project && [h("a", { href: withQuery("/projects", { project }) }, project), " · "],
      dotted(KINDS[item.kind], when(item.created_at), item.created_by),
    ),
    actions(item, status, chosen.restsOnWithdrawn),
    refused,
    standing(chosen),
    chosen.restsOnWithdrawn &&
      note("It cannot be recalculated until something else is chosen for what was withdrawn."),
    h(
      "div",
      { role: "status" },
      chosen.recalculation && recalculated(chosen.recalculation),
      chosen.replay && replayed(chosen.replay),
    ),
    findings && [
      headlines(findings),
      warningList(findings.warnings),
      figures(findings),
      tables(findings),
    ],
    note("Id ", h("code", {}, item.id)),
    note("Hash ", h("code", {}, item.hash)),
  ];
}
