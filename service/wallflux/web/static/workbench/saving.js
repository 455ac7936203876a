// Saving a design as a record of a project, and opening one again.
import { elementOf } from "../editor/parts.js";
import { json, Problem } from "../lib/api.js";
import { only, without } from "../lib/members.js";
import { recordPath, routeOf } from "../lib/records.js";
import { keep } from "../lib/storage.js";
import { spelledOut } from "../lib/text.js";
import { confirmed } from "../lib/widgets.js";
import { drafted, lessChecks } from "./answering.js";
import { asked, hasForm, isUnsaved, open, state, textFault } from "./design.js";

/** Returns the request of a record. Its label and project may have come from a batch or an earlier record. @param {Json} record @returns {Json} */
export const requestIn = (record) => ({
  ...without(record.request, "draft", "supersedes"),
  ...only(record, "label", "project"),
});

/** @param {Json} design  or a record */
const subjectOf = ({ kind, request }) =>
  kind === "compare" || !hasForm({ kind, request }) ? kind : request.assembly && elementOf(request);

/** @param {Json} record @param {Json} status */
const openedAs = (record, status) => ({
  ...only(record, "id", "sequence", "kind", "label"),
  subject: subjectOf(record),
  ...status,
});

/** @param {string} id */
export async function openRecord(id) {
  const [record, status] = await Promise.all([
    json(recordPath(id)),
    json(`${recordPath(id)}/status`),
  ]);
  if (record.kind === "withdrawal")
    throw new Problem({ detail: "A withdrawal has no design to open." });
  // What only a model's import could say: calculating again would not repeat it.
  const remarks = record.warnings.filter(
    (/** @type {Json} */ each) =>
      each.pointer === "/assembly" && !/^(bridging|moisture|mould|not_converged)/.test(each.code),
  );
  await open({
    kind: record.kind,
    request: requestIn(record),
    opened: openedAs(record, status),
    remarks,
  });
}

/** Returns the record that Save would replace. A roof never replaces a wall, nor a comparison either. */
export function replaced() {
  const { opened } = state.design;
  const isAlike =
    opened?.subject === subjectOf(state.design) ||
    (!opened?.subject && state.design.kind !== "compare");
  return opened?.state === "current" && isAlike ? opened : undefined;
}

export const hasNews = () => !replaced() || isUnsaved() || replaced()?.outdated;

/** Returns the request to store, less any check that the layers cannot give; or nothing. @param {Json} request */
async function storable(request) {
  const isAnswered = state.answer && !state.isAnswering && !state.errors.length;
  const { left } =
    isAnswered && state.answer ? state.answer : await drafted(state.design.kind, request);
  const why = `${left.moisture?.[0].detail} A record cannot hold the humidities and the town without it.`;
  if (
    left.moisture &&
    !(await confirmed("Save without the moisture check?", why, "Save without it"))
  )
    return;
  return lessChecks(request, left);
}

let isSaving = false;

/** @param {boolean} asNew */
export async function save(asNew) {
  if (isSaving || textFault() || !(asNew || hasNews())) return;
  const { design } = state;
  const [before, over] = [JSON.stringify(design.request), asNew ? undefined : replaced()];
  isSaving = true;
  try {
    const request = await storable(without(structuredClone(asked()), "draft", "supersedes"));
    if (!request) return;
    const record = await json(routeOf(design.kind), { ...request, supersedes: over?.id });
    design.opened = openedAs(record, { state: "current" });
    design.clean = JSON.stringify(requestIn(record));
    if (JSON.stringify(design.request) === before) design.request = requestIn(record); // not edited meanwhile
    if (design.text !== undefined) design.text = spelledOut(design.request);
    keep("project", record.project ?? undefined);
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    if (problem.answer.status === 409 && over) {
      Object.assign(over, await json(`${recordPath(over.id)}/status`));
      throw new Problem({
        detail:
          "Nothing was saved: that record has been replaced or withdrawn since you opened it. Your design is still here, and Save now makes a new record.",
      });
    }
    throw new Problem({ detail: `Nothing was saved. ${problem.errors[0].detail}` });
  } finally {
    isSaving = false;
  }
}
