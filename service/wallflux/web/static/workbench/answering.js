// Answering as the user types. Each answer is a draft on record.
import { MOISTURE } from "../editor/parts.js";
import { json, onlyLatest, Problem } from "../lib/api.js";
import { known, learn } from "../lib/materials.js";
import { without } from "../lib/members.js";
import { findingsOf, recordPath, routeOf } from "../lib/records.js";
import { system } from "../lib/units.js";
import { redraw } from "../lib/view.js";
import { asked, isUnsaved, state, textFault } from "./design.js";

/**
 * @typedef {object} Answer
 * @property {Json} record
 * @property {import("../lib/records.js").Findings} findings
 * @property {Record<string, Fault[]>} left  the checks that the layers cannot give, and why
 * @property {Node[]} thumbnails  copies of its figures
 */

const SETTLING = 100; // ms without an edit
/** @type {Record<string, string[]>} */
const MEMBERS = { moisture: MOISTURE, summer: ["dynamic"] };
const latest = onlyLatest();
let [question, timer] = ["", 0];

/** Returns a request less some checks. @param {Json} request @param {Answer["left"]} left @returns {Json} */
export function lessChecks(request, left) {
  const members = Object.keys(left).flatMap((check) => MEMBERS[check]);
  const sides = ["baseline", "alternative"].filter((side) => request[side]);
  return {
    ...without(request, ...members),
    ...Object.fromEntries(sides.map((side) => [side, without(request[side], ...members)])),
  };
}

/** @param {Problem} problem @returns {string | undefined} */
function refusedCheck({ answer, errors }) {
  if (answer.code === "no_vapour_data") return "moisture";
  if (answer.code === "no_mass_data") return "summer";
  return errors.find((each) => each.message_id === "slightly_ventilated")?.values?.check;
}

/**
 * Posts a draft, and again without any check that the layers cannot give. A refusal stores nothing.
 * @param {string} kind @param {Json} request @param {Answer["left"]} [left]
 * @returns {Promise<{record: Json, left: Answer["left"]}>}
 */
export async function drafted(kind, request, left = {}) {
  try {
    const body = { ...without(lessChecks(request, left), "supersedes"), draft: true };
    return { record: await json(routeOf(kind), body), left };
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    const check = refusedCheck(problem);
    if (!check || left[check]) throw problem;
    return drafted(kind, request, { ...left, [check]: problem.errors });
  }
}

/** @returns {Promise<Answer>} */
async function answerOf() {
  const { kind, opened } = state.design;
  const request = structuredClone(asked());
  const fault = textFault();
  if (fault) throw new Problem({ detail: fault });
  const [{ record, left }] = await Promise.all([
    opened && !isUnsaved() ? stored(opened, kind, request) : drafted(kind, request),
    learn(request).then(redraw),
  ]);
  const [findings] = await Promise.all([findingsOf(record.id), learn(request, isRevised(record))]);
  return { record, findings, left, thumbnails: findings.figures.map((svg) => svg.cloneNode(true)) };
}

/** An unchanged design is answered by its own record, unless that is out of date. @param {Json} opened @param {string} kind @param {Json} request */
async function stored(opened, kind, request) {
  const path = recordPath(opened.id);
  const [record, status] = await Promise.all([json(path), json(`${path}/status`)]);
  Object.assign(opened, status);
  return status.outdated ? drafted(kind, request) : { record, left: {} };
}

/** Whether a record used a newer revision of some material than the rows show. @param {Json} record */
function isRevised({ inputs }) {
  let found = false;
  JSON.stringify(inputs, (_, part) => {
    found ||= part?.revision > (known(part?.id)?.revision ?? Number.POSITIVE_INFINITY);
    return part;
  });
  return found;
}

/** Asks again if the design has changed since the last call. */
export function keepAnswering() {
  const { id, kind, opened } = state.design;
  const now = JSON.stringify([
    id,
    kind,
    without(asked(), "project"),
    system,
    textFault(),
    opened?.id,
  ]);
  if (now === question) return;
  question = now;
  state.isAnswering = true;
  latest(new Promise(() => {})); // whatever is on its way is already late
  clearTimeout(timer);
  timer = setTimeout(answerNow, state.answer ? SETTLING : 0);
}

export async function answerNow() {
  try {
    state.answer = await latest(answerOf());
    state.errors = [];
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    state.errors = problem.errors;
  }
  state.isAnswering = false;
  redraw();
}
