// Trying a table, and storing exactly what was tried.
import { json, Problem, withFile } from "../lib/api.js";
import { only } from "../lib/members.js";
import { keep, kept } from "../lib/storage.js";
import { redraw } from "../lib/view.js";
import { search } from "./lists.js";
import { state } from "./state.js";

/** @typedef {import("./state.js").Loading} Loading */

const PAUSE_IN_TYPING = 300; // ms
const REMEMBERED = ["options", "columns", "ownHeadings", "lacksHeadings"];
let tries = 0;

/** @param {Loading} loading @param {Json} more @returns {Promise<{outcome?: Json, refusal?: Json}>} */
async function sent({ file, options, columns }, more) {
  const meanings = Object.entries(columns).map(([heading, { field, unit }]) => [
    heading,
    field ? `${field}${unit ? ` [${unit}]` : ""}` : null,
  ]);
  const named = meanings.length ? JSON.stringify(Object.fromEntries(meanings)) : undefined;
  const body = withFile(file, { ...options, columns: named, ...more });
  try {
    return { outcome: await json("/v1/materials/import", body) };
  } catch (problem) {
    if (problem instanceof Problem) return { refusal: problem.answer };
    throw problem;
  }
}

/** Whether a refusal has a cause. @param {Json | undefined} refusal @param {RegExp} id @returns {Json | undefined} */
export const causeIn = (refusal, id) =>
  [refusal, ...(refusal?.errors ?? [])].find((each) => id.test(each?.message_id ?? ""));

/** The tables that this tab has tried, newest first. @returns {Json[]} */
const earlierTables = () => kept("catalogue-tables", sessionStorage) ?? [];

/** @param {Loading} loading */
function remember(loading) {
  const { name } = loading.file;
  const others = earlierTables().filter((each) => each.name !== name);
  const tables = [{ name, ...only(loading, ...REMEMBERED) }, ...others];
  keep("catalogue-tables", tables.slice(0, 20), sessionStorage);
}

/**
 * Takes up earlier choices, and returns whether there were any. A file of the same name and
 * much the same headings is a corrected one. Headings alone may be shared by two suppliers, so
 * they bring back the columns, but never a source or an id prefix.
 * @param {Loading} loading @param {string[]} own
 */
function recall(loading, own) {
  /** @param {Json} earlier */
  const shared = (earlier) => own.filter((heading) => earlier.ownHeadings.includes(heading)).length;
  /** @param {Json} earlier */
  const widest = (earlier) => Math.max(own.length, earlier.ownHeadings.length);
  const corrected = earlierTables().find(
    (each) =>
      each.name === loading.file.name &&
      (2 * shared(each) > widest(each) ||
        !widest(each) ||
        (each.options.headings === false && loading.lacksHeadings)),
  );
  const alike = earlierTables().find(
    (each) => own.length && shared(each) === widest(each) && each.options.headings !== false,
  );
  const [options, columns] = [corrected?.options ?? {}, (corrected ?? alike)?.columns ?? {}];
  if (!Object.keys({ ...options, ...columns }).length) return false;
  const keptNote = corrected
    ? "Your choices for this file are kept."
    : `It has the headings of ${alike?.name}, so your choices of columns are kept.`;
  Object.assign(loading, { options, columns, keptNote });
  return true;
}

/** Makes a dry run with the choices as they are. @param {Loading} loading @returns {Promise<void>} */
export async function check(loading, pause = 0) {
  const mine = ++tries;
  Object.assign(loading, { stage: "checking", wasOvertaken: false });
  await new Promise((resolve) => setTimeout(resolve, pause));
  if (mine !== tries) return;
  const { outcome, refusal } = await sent(loading, { dry_run: true });
  if (mine !== tries) return;
  /** @type {Json[]} */
  const headings = (outcome ?? refusal)?.headings ?? [];
  const names = headings.map(({ heading }) => heading);
  if (!loading.ownHeadings) {
    loading.ownHeadings = names;
    loading.lacksHeadings = Boolean(causeIn(refusal, /no_headings/));
    if (recall(loading, names)) return check(loading);
  }
  if (names.length) {
    loading.headings = headings;
    const count = Object.keys(loading.columns).length;
    loading.columns = only(loading.columns, ...names); // another sheet, or a mended heading
    if (Object.keys(loading.columns).length < count) return check(loading);
  }
  Object.assign(loading, { outcome, refusal, stage: "checked" });
  remember(loading);
}

/** @param {Loading} loading */
export const checkSoon = (loading) => check(loading, PAUSE_IN_TYPING);

/** @param {File} chosen */
export async function take(chosen) {
  const bytes = await chosen.arrayBuffer().catch(() => {
    throw new Problem({ detail: `${chosen.name} cannot be read. Choose it again.` });
  });
  const file = new File([bytes], chosen.name);
  state.loading = { file, options: {}, columns: {}, headings: [], stage: "checking" };
  redraw();
  await check(state.loading);
}

/** @param {Loading} loading */
export function forgetChoices(loading) {
  Object.assign(loading, { options: {}, columns: {}, keptNote: undefined });
  return check(loading);
}

/** @param {Loading} loading @param {boolean} hasHeadings */
export function setHasHeadings(loading, hasHeadings) {
  loading.columns = hasHeadings ? {} : { A: { field: "name" } };
  if (hasHeadings) delete loading.options.headings;
  else loading.options.headings = false;
  return check(loading);
}

/** @param {Loading} loading */
export async function confirm(loading) {
  Object.assign(loading, { stage: "storing", wasOvertaken: false });
  const { outcome, refusal } = await sent(loading, {
    if_version: loading.outcome?.catalogue_version,
  });
  if (refusal?.status === 412 && loading === state.loading) {
    await check(loading);
    loading.wasOvertaken = true;
    return;
  }
  Object.assign(loading, { outcome, refusal, stage: outcome ? "stored" : "checked" });
  await search();
}
