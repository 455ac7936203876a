// Opening a building, answering as it is edited, and saving it.
import { errorsOf, json, onlyLatest, Problem, withQuery } from "../lib/api.js";
import { without } from "../lib/members.js";
import { showTrouble } from "../lib/page.js";
import { findingsOf, recordPath, routeOf } from "../lib/records.js";
import { focusOn, redraw } from "../lib/view.js";
import { findFrameless, followSuccessors, loadRecords, trace, traceReferences } from "./loading.js";
import { gapsIn } from "./request.js";
import { currentRecord, isEdited, isSaved, mayEdit, recordsOf, state } from "./state.js";
import { forgetWork, keepWork, unsavedWork } from "./unsaved.js";

/** @typedef {import("./state.js").Editor} Editor */

const PAUSE = 150; // ms
const latest = onlyLatest();
let timer = 0;
let openings = 0;

/** @param {string} [id] */
function showInAddress(id) {
  history.replaceState(null, "", withQuery("/projects", { project: state.project, building: id }));
}

/**
 * Opens a record, or unsaved work, or unsaved work on a record.
 * @param {{openedId?: string, request?: Json, stamp?: string}} what
 */
export async function open({ openedId, request, stamp }) {
  const mine = ++openings;
  /** @type {Editor} */
  const editor = { openedId, stamp, request: request ?? {}, untouched: "", faults: [] };
  if (openedId) {
    const record = await json(recordPath(openedId));
    const stored = without(record.request, "supersedes", "draft");
    if (record.label) stored.label = record.label;
    editor.stored = editor.untouched = JSON.stringify(stored);
    editor.request = request ?? stored;
  }
  await follow(editor);
  if (mine !== openings) return;
  state.editor = editor;
  editor.seen = JSON.stringify(editor.request);
  if (!openedId && !stamp) keepWork(editor);
  showInAddress(openedId);
  answer();
}

/** Opens a building with any unsaved work on it. @param {string} id */
export const openBuilding = (id) =>
  open(unsavedWork(state.project).find((work) => work.openedId === id) ?? { openedId: id });

/** Opens the wanted building or its successor, or else unsaved work, or else the newest. @param {string | null} [wanted] */
export async function openFirst(wanted) {
  const works = mayEdit() ? unsavedWork(state.project) : [];
  const work = wanted ? works.find((each) => each.openedId === wanted) : works[0];
  if (work) return open(work);
  if (wanted && !currentRecord(wanted)) await trace([wanted]);
  const id = wanted && (state.others.get(wanted)?.ids.at(-1) ?? wanted);
  const buildings = recordsOf("building");
  const found = buildings.find((each) => each.id === id);
  if (wanted && !found) showTrouble("The building in that address is no part of this project.");
  if (buildings.length) return openBuilding((found ?? buildings[0]).id);
  state.editor = undefined;
  showInAddress();
}

/** Takes up the successors of the records that it names. That is not the user's edit. @param {Editor} editor */
async function follow(editor) {
  const untouched = editor.untouched && JSON.parse(editor.untouched);
  const { openedId, request } = editor;
  const gone = openedId && !currentRecord(openedId) ? [openedId] : [];
  await Promise.all([traceReferences(request), trace(gone)]);
  if (!mayEdit()) return;
  followSuccessors(request, openedId);
  if (!untouched || openedId !== editor.openedId) return;
  followSuccessors(untouched, openedId);
  editor.untouched = JSON.stringify(untouched);
}

/** Reads the project again, and brings the open building into line with it. */
export async function refresh() {
  await loadRecords();
  const { editor } = state;
  if (!editor) return;
  await follow(editor);
  if (editor !== state.editor || editor.isSaving) return;
  if (isEdited(editor) || currentRecord(editor.openedId)) return changed();
  const successor = state.others.get(editor.openedId ?? "")?.ids.at(-1);
  return openFirst(currentRecord(successor) ? successor : undefined);
}

/** Call it after anything that may have changed the request. */
export function changed() {
  const { editor } = state;
  if (!editor || editor.seen === JSON.stringify(editor.request)) return;
  editor.seen = JSON.stringify(editor.request);
  answer(PAUSE);
  keepWork(editor);
}

/** Asks for the figures of the request as it stands. */
export function answer(pause = 0) {
  const { editor } = state;
  if (!editor) return;
  clearTimeout(timer);
  latest(Promise.resolve()); // an answer that is under way is now of an earlier request
  editor.isWaiting = true;
  timer = setTimeout(async () => {
    editor.faults = await errorsOf(async () => {
      editor.answer = await latest(calculated(editor));
    });
    if (editor.faults.length) editor.answer = undefined;
    editor.isWaiting = false;
    redraw();
    // So the page learns of an element that was revised elsewhere while it was open.
    const doubt = editor.answer?.findings.notices.find((each) => each.word === "Outdated");
    const isNews = doubt && doubt.sentence !== editor.doubt;
    editor.doubt = doubt?.sentence;
    if (isNews) await refresh().finally(redraw);
  }, pause);
}

/** @param {Editor} editor */
async function calculated(editor) {
  const { request, openedId } = editor;
  const elements = [...request.elements];
  const record = await (openedId && isSaved(editor)
    ? json(recordPath(openedId))
    : posted(request, { draft: true }));
  await findFrameless(elements);
  const rows = new Map(elements.map((element, at) => [element, record.result.elements[at]]));
  return { findings: await findingsOf(record.id), rows };
}

/** @param {Json} request @param {Json} filing */
async function posted(request, filing) {
  const errors = gapsIn(request);
  if (errors.length) throw new Problem({ errors });
  return json(routeOf("building"), { ...request, project: state.project, ...filing });
}

/** Stores the building, in the place of a record or as a new one. @param {Editor} editor @param {string} [supersedes] */
export async function save(editor, supersedes) {
  if (editor.isSaving) return;
  const sent = JSON.stringify(editor.request);
  editor.isSaving = true;
  try {
    const { id } = await posted(editor.request, { supersedes });
    Object.assign(editor, { openedId: id, stored: sent, untouched: sent });
    keepWork(editor); // whatever was typed meanwhile
    if (editor === state.editor) showInAddress(id);
    await loadRecords();
    answer();
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    if (problem.answer.status === 409 && supersedes) {
      editor.untouched = ""; // it is now this browser's alone, edited or not
      keepWork(editor);
      await loadRecords();
      await follow(editor);
      changed();
    } else {
      editor.faults = problem.errors;
      focusOn("#building [aria-invalid]"); // it may be far from the bar
      showTrouble(`It was not saved. ${problem.errors[0].detail}`);
    }
  } finally {
    editor.isSaving = false;
  }
}

/** @param {Editor} editor */
export function discard(editor) {
  forgetWork(editor);
  const id = state.others.get(editor.openedId ?? "")?.ids.at(-1) ?? editor.openedId;
  return currentRecord(id) ? open({ openedId: id }) : openFirst();
}

/** Moves unsaved work on to the record that recalculating made of its own. @param {Json[]} items */
export function carryOver(items) {
  const { editor } = state;
  const item = items.find((each) => each.previous_id === editor?.openedId);
  if (!editor || !item || !isEdited(editor)) return;
  editor.openedId = item.id;
  editor.stored = undefined;
  keepWork(editor);
  showInAddress(item.id);
}
