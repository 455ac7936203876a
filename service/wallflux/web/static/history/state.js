// What the history shows. The filters and the chosen record are those of the address.
import { errorsOf, json, onlyLatest, Problem, withQuery } from "../lib/api.js";
import { findingsOf, recordPath } from "../lib/records.js";

const FILTERS = "q state kind project material_id assembly_id created_by since until".split(" ");
const TICKS = ["outdated", "drafts"];
const [latestList, latestRecord] = [onlyLatest(), onlyLatest()];

/**
 * @typedef {object} Chosen
 * @property {string} id
 * @property {Json} [item] as the list has it
 * @property {Json} [status]
 * @property {Json} [successor] the item of what superseded or withdrew it
 * @property {import("../lib/records.js").Findings} [findings]
 * @property {boolean} [restsOnWithdrawn] it is current, and takes a figure from a withdrawn record
 * @property {string} [refusal] why it cannot be shown
 * @property {Json} [replay]
 * @property {Json} [recalculation] the answer that led here
 */

export const state = {
  /** @type {Json} */
  filters: {},
  /** @type {Fault[]} */
  faults: [],
  /** @type {{items: Json[], cursor?: string, query?: Json} | undefined} */
  list: undefined,
  /** @type {Chosen | undefined} */
  chosen: undefined,
};

export const idInAddress = () => location.hash.slice(1).toLowerCase();

export function readFilters() {
  const given = new URLSearchParams(location.search);
  state.filters = {};
  for (const [name, value] of given) {
    if (FILTERS.includes(name) && value) state.filters[name] = value;
    if (TICKS.includes(name) && value === "true") state.filters[name] = true;
  }
}

/** @param {Json} query @param {Json[]} [before] the items that it goes on from */
async function fetchList(query, before = [], cursor = "") {
  state.faults = await errorsOf(async () => {
    const page = await latestList(json(withQuery("/v1/calculations", { ...query, cursor })));
    state.list = { items: [...before, ...page.items], cursor: page.next_cursor, query };
  });
  if (state.faults.length && !cursor) state.list = { items: [] };
}

export function search() {
  const { filters } = state;
  const q = filters.q?.replace(/^record (?=\d+$)/i, ""); // as the pages write a number
  return fetchList({ ...filters, q, drafts: Boolean(filters.drafts || filters.state), limit: 20 });
}

export function showMore() {
  const { query = {}, items, cursor } = state.list ?? {};
  return fetchList(query, items, cursor);
}

/** An item is far smaller than its record, and can be read even if that is damaged. @param {string} id */
async function itemOf(id) {
  const { items } = await json(withQuery("/v1/calculations", { q: id }));
  return items.find((/** @type {Json} */ each) => each.id === id);
}

/** @param {Json} [item] */
async function restsOnWithdrawn(item) {
  /** @type {Json[]} */
  const changes = item?.state === "current" ? item.changes : [];
  const sources = changes.filter((each) => each.type === "calculation");
  const items = await Promise.all(sources.map((each) => itemOf(each.id)));
  return items.some((each) => each?.state === "withdrawn");
}

/** @param {string} id @returns {Promise<Chosen>} */
async function fetchRecord(id) {
  /** @type {Chosen} */
  const found = { id };
  try {
    const status = await json(`${recordPath(id)}/status`);
    const next = status.superseded_by ?? status.withdrawn_by;
    const [item, successor] = await Promise.all([itemOf(id), next && itemOf(next)]);
    Object.assign(found, { status, item, successor });
    found.restsOnWithdrawn = await restsOnWithdrawn(item);
    found.findings = await findingsOf(id);
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    const isUnknown = problem.answer.status === 404;
    found.refusal = isUnknown ? `No record that you may see has the id ${id}.` : problem.message;
  }
  return found;
}

/** Shows the record that the address names, afresh. */
export async function openRecord() {
  const id = idInAddress();
  if (state.chosen?.id !== id) state.chosen = id ? { id } : undefined;
  const found = await latestRecord(id ? fetchRecord(id) : Promise.resolve(undefined));
  const { replay, recalculation } = state.chosen ?? {};
  state.chosen = found && { replay, recalculation, ...found };
}
