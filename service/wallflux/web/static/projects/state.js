// The page's state, and the plain questions that are asked of it.
import { caller } from "../lib/page.js";
import { KINDS } from "../lib/records.js";

/**
 * @typedef {object} Editor  the building that is open
 * @property {Json} request  as it will be saved, with the members that have no field
 * @property {string} [openedId]  the record that saving supersedes
 * @property {string} untouched  the request's JSON before any edit
 * @property {string} [stored]  the JSON of that record's request, which may name older records
 * @property {string} [seen]  the request's JSON at the last change
 * @property {string} [stamp]  of its copy in the browser
 * @property {(Fault & {isGap?: boolean})[]} faults
 * @property {boolean} [isWaiting]  the answer is of an earlier request
 * @property {boolean} [isSaving]
 * @property {string} [doubt]  why the last draft was outdated
 * @property {Json} [activeRow]
 * @property {{findings: import("../lib/records.js").Findings, rows: Map<Json, Json>}} [answer]
 */

export const state = {
  project: new URLSearchParams(location.search).get("project")?.trim() ?? "",
  /** @type {Json[]} */
  projects: [],
  /** The project's current records, newest first. @type {Json[]} */
  records: [],
  /** Records named but not among those: `label`, `kind`, successors' `ids`, last `state`. @type {Map<string, Json>} */
  others: new Map(),
  /** Of the materials, films and assemblies that have changed, by type and id. @type {Map<string, string>} */
  names: new Map(),
  /** Whether a record's U is that of glazing without a frame, by id. @type {Map<string, boolean>} */
  frameless: new Map(),
  /** @type {Json[]} */
  limits: [],
  /** @type {Json[]} */
  assemblies: [],
  /** What is typed outside the building: `search` and `newName`. @type {Json} */
  typed: {},
  showsAll: false,
  /** The outcome of the last recalculation: `items` and `faults`. @type {Json | undefined} */
  recalculated: undefined,
  /** @type {Editor | undefined} */
  editor: undefined,
};

export const mayEdit = () => caller.role !== "auditor";

/** @param {string[]} kinds */
export const recordsOf = (...kinds) => state.records.filter((each) => kinds.includes(each.kind));

/** @param {string | undefined} id */
export const currentRecord = (id) => state.records.find((each) => each.id === id?.toLowerCase());

/** @param {string} id @returns {Json | undefined} */
export const otherRecord = (id) => state.others.get(id.toLowerCase());

/** @param {Json | undefined} record @returns {string} */
export function nameOf(record) {
  if (!record) return "A record that cannot be read";
  return record.label || `${KINDS[record.kind]} ${record.sequence ?? ""}`.trim();
}

/** @param {string} id */
export const nameById = (id) => nameOf(currentRecord(id) ?? otherRecord(id));

/** Returns records by name, with the numbers of those that share one. @param {Json[]} records */
export function named(records) {
  const counts = new Map();
  for (const name of records.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return records
    .map((record) => {
      const number = counts.get(nameOf(record)) > 1 ? ` (record ${record.sequence})` : "";
      return { record, name: nameOf(record) + number };
    })
    .sort((one, other) => compare(one.name, other.name));
}

/** @param {Editor} editor */
export const isEdited = (editor) => JSON.stringify(editor.request) !== editor.untouched;

/** @param {Editor} editor */
export const isSaved = (editor) => JSON.stringify(editor.request) === editor.stored;
