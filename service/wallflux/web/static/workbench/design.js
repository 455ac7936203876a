// The workbench's one state: the design, which is a request, and how it is kept and undone.
import { folds, requestOf } from "../editor/parts.js";
import { learn } from "../lib/materials.js";
import { keep, kept } from "../lib/storage.js";
import { spelledOut } from "../lib/text.js";

/**
 * @typedef {object} Design
 * @property {string} id  of this piece of work, in this browser
 * @property {string} kind
 * @property {Json} request
 * @property {string} clean  the request's JSON when there was nothing to lose
 * @property {string} [text]  the request as it is being typed, in place of the form
 * @property {Json} [opened]  the record that it is, or was opened from: id, sequence, kind, label, state
 * @property {Json} [library]  the saved assembly that it was opened from: id, name, tag
 * @property {Json[]} [remarks]  what a model's import said of it
 * @property {string} [keptAt]
 */

export const state = {
  design: /** @type {Design} */ ({}),
  side: "alternative", // of a comparison, the one in the editor
  /** @type {string[]} */
  past: [], // the last is the present
  /** @type {string[]} */
  future: [],
  /** @type {import("./answering.js").Answer | undefined} */
  answer: undefined,
  /** @type {Fault[]} */
  errors: [],
  isAnswering: false,
};

const UNSAVED = "unsaved:";
const newId = () => Math.random().toString(36).slice(2);
/** @type {Element | null} */
let typingIn = null;
let lastKept = "";

/** @param {Pick<Design, "kind" | "request">} design */
export const hasForm = ({ kind }) => !["junction", "building"].includes(kind);

export const isUnsaved = () =>
  JSON.stringify(state.design.request) !== state.design.clean || textFault() !== undefined;

/** Says why the text that is being typed is no request. @returns {string | undefined} */
export function textFault() {
  try {
    const { text = "{}" } = state.design;
    return JSON.parse(text)?.constructor === Object
      ? undefined
      : "A request is an object, in braces.";
  } catch (error) {
    return `This is not JSON yet. ${/** @type {Error} */ (error).message}`;
  }
}

/** Returns the request as it is sent. @returns {Json} */
export function asked() {
  const { kind, request, text } = state.design;
  if (text !== undefined) return request;
  if (kind !== "compare") return requestOf(request);
  return {
    ...request,
    baseline: requestOf(request.baseline),
    alternative: requestOf(request.alternative),
  };
}

/** Puts another design on the bench. Undo starts afresh, so it never changes what Save replaces. @param {Partial<Design> & Pick<Design, "kind" | "request">} given */
export async function open(given) {
  await learn(given.request);
  const text = hasForm(given) ? undefined : spelledOut(given.request);
  state.design = { id: newId(), clean: JSON.stringify(given.request), text, ...given };
  Object.assign(state, { past: [], future: [], answer: undefined, errors: [] });
  folds.clear();
  lastKept = "";
}

/** Notes whatever has changed since the last call, for Undo and for a closed tab. */
export function noteChanges() {
  const { design, past } = state;
  const now = JSON.stringify({ kind: design.kind, request: design.request });
  if (design.text === undefined && now !== past.at(-1)) {
    const field = document.activeElement?.matches("input[type=text]")
      ? document.activeElement
      : null;
    if (field && field === typingIn && past.length > 1) past.pop(); // a word is undone whole
    past.push(now);
    state.future = [];
    typingIn = field;
  }
  if (JSON.stringify(design) !== lastKept) store(design);
}

/** @param {Design} design */
function store(design) {
  const theirs = kept(UNSAVED + design.id);
  if (theirs && theirs.keptAt !== design.keptAt) design.id = newId(); // another tab has gone on with it
  if (lastKept || !theirs) design.keptAt = new Date().toISOString();
  keep(UNSAVED + design.id, isUnsaved() ? design : undefined);
  keep("bench", design, sessionStorage);
  keep("bench", design);
  lastKept = JSON.stringify(design);
}

/** What this tab had, or else the last design of any tab. @returns {Design | undefined} */
export const lastDesign = () => kept("bench", sessionStorage) ?? kept("bench");

/** Returns the designs that were changed and not saved, newest first. @returns {Design[]} */
export const unsavedDesigns = () =>
  Object.keys(localStorage)
    .filter((key) => key.startsWith(`wallflux-${UNSAVED}`))
    .map((key) => kept(key.slice("wallflux-".length)))
    .sort((a, b) => b.keptAt.localeCompare(a.keptAt));

/** @param {Design} design */
export const discard = (design) => keep(UNSAVED + design.id, undefined);

export const canUndo = () => state.design.text === undefined && state.past.length > 1;
export const canRedo = () => state.design.text === undefined && state.future.length > 0;

/** @param {string[]} from @param {string[]} to */
function step(from, to) {
  to.push(...from.splice(-1));
  Object.assign(state.design, JSON.parse(state.past[state.past.length - 1]));
  typingIn = null;
}
export const undo = () => canUndo() && step(state.past, state.future);
export const redo = () => canRedo() && step(state.future, state.past);
