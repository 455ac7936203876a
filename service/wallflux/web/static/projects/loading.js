// Reading a project's records, and what has become of those that they name.
import { errorsOf, everything, json } from "../lib/api.js";
import { recordPath } from "../lib/records.js";
import { currentRecord, otherRecord, recordsOf, state } from "./state.js";

/** @type {Record<string, string>} */
const CATALOGUE = { material: "materials", air_film: "air-films", assembly: "assemblies" };
let loads = 0;

export async function loadRecords() {
  const mine = ++loads;
  const query = { project: state.project, state: "current" };
  const records = await everything("/v1/calculations", query);
  const changes = records.flatMap((record) => record.changes);
  const ids = changes.filter((each) => each.type === "calculation").map((each) => each.id);
  const things = changes.filter((each) => each.type in CATALOGUE);
  const byKey = new Map(things.map((each) => [`${each.type} ${each.id}`, each]));
  await Promise.all([trace(ids), ...[...byKey].map(([key, each]) => loadName(key, each))]);
  if (mine === loads) state.records = records;
}

/** @param {string} key @param {Json} change */
async function loadName(key, { type, id }) {
  if (state.names.has(key)) return;
  await errorsOf(async () => {
    state.names.set(key, (await json(`/v1/${CATALOGUE[type]}/${encodeURIComponent(id)}`)).name);
  });
}

/** Finds out what has become of records. One that cannot be read stays unknown. @param {string[]} ids */
export function trace(ids) {
  const each = new Set(ids.map((id) => id.toLowerCase()));
  return Promise.all([...each].map((id) => errorsOf(() => traceOne(id))));
}

/** @param {string} id */
async function traceOne(id) {
  const { label, kind, sequence, ids: known } = otherRecord(id) ?? (await json(recordPath(id)));
  const ids = [...(known ?? [id])];
  for (;;) {
    const status = await json(`${recordPath(ids[ids.length - 1])}/status`);
    if (!status.superseded_by || ids.includes(status.superseded_by)) {
      return state.others.set(id, { label, kind, sequence, ids, state: status.state });
    }
    ids.push(status.superseded_by);
  }
}

/** Returns where a building names records. @param {Json} request @returns {[Json, string][]} */
function referencesOf(request) {
  const rows = [...request.elements, ...(request.junctions ?? [])];
  const places = [...rows.map((row) => [row, "calculation_id"]), [request, "baseline_id"]];
  return /** @type {[Json, string][]} */ (places.filter(([holder, member]) => holder[member]));
}

/** Returns the project's saved buildings that name a record. @param {string} id */
export async function buildingsUsing(id) {
  const buildings = recordsOf("building");
  const stored = await Promise.all(buildings.map((each) => json(recordPath(each.id))));
  /** @param {string} named  perhaps an earlier version of it */
  const isIt = (named) => (otherRecord(named)?.ids.at(-1) ?? named.toLowerCase()) === id;
  return buildings.filter((_, at) =>
    referencesOf(stored[at].request).some(([holder, member]) => isIt(holder[member])),
  );
}

/** Finds out which of a building's windows take the U of bare glazing. @param {Json[]} elements */
export function findFrameless(elements) {
  const windows = elements.filter((each) => ["window", "rooflight"].includes(each.type));
  const ids = new Set(windows.map((each) => each.calculation_id));
  /** @param {string} id */
  async function find(id) {
    const { inputs } = await json(recordPath(id));
    const isGlazing = /^(en673|iso10077)/.test(inputs.assembly?.air_film.id ?? "");
    state.frameless.set(id, isGlazing && !inputs.frame);
  }
  const unknown = [...ids].filter((id) => id && !state.frameless.has(id));
  return Promise.all(unknown.map((id) => errorsOf(() => find(id))));
}

/** Traces the records that a building names, if they are not current here. @param {Json} request */
export function traceReferences(request) {
  const ids = referencesOf(request).map(([holder, member]) => holder[member]);
  return trace(ids.filter((id) => !currentRecord(id)));
}

/** Moves each reference to its newest successor, as recalculating does. @param {Json} request @param {string} [ownId] */
export function followSuccessors(request, ownId) {
  for (const [holder, member] of referencesOf(request)) {
    const ids = otherRecord(holder[member])?.ids ?? [];
    // A building may be compared with what it was before.
    if (ids.length > 1 && !ids.includes(ownId)) holder[member] = ids.at(-1);
  }
}
