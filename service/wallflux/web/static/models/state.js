// The model on show, and reading it again whenever an option or a choice changes.
import { errorsOf, json, onlyLatest, withFile } from "../lib/api.js";
import { learn } from "../lib/materials.js";
import { keep, kept } from "../lib/storage.js";
import { redraw } from "../lib/view.js";
import { folded, withFilms } from "./reading.js";

/**
 * @typedef {object} Model
 * @property {File} file
 * @property {Json} options the import's, for all constructions
 * @property {Json} films their ids, by a construction's place
 * @property {Map<string, string[]>} unknown the layers met without figures, with suggested ids
 * @property {Map<string, Json>} lacking the parts of the envelope met without a U-value
 * @property {Json} [reading]
 * @property {Json} [outcome] the import's answer
 * @property {Json} [asked] the options that it answers
 * @property {boolean} [isReading]
 * @property {Fault[]} [faults]
 * @property {Stored} [stored]
 */

/**
 * @typedef {object} Stored
 * @property {string} signature of what was calculated
 * @property {string} key with the same `options`, it gives the same records
 * @property {Json} options
 * @property {Json} answer
 * @property {number} [replaced]
 * @property {Json[]} [writing] the warnings of writing the IFC file
 * @property {import("../lib/records.js").Findings} [building]
 */

const latest = onlyLatest();
const namedProject = new URLSearchParams(location.search).get("project");

export const state = {
  /** @type {Model | undefined} */
  model: undefined,
  /** A name in a file → a catalogue id, or {cavity}, {resistance}, {material} or {u_value}. @type {Map<string, any>} */
  choices: new Map(),
  /** @type {Json} */
  conditions: {
    project: namedProject,
    outside_temperature: 0,
    inside_temperature: 20,
    building: true,
  },
  isProjectNamed: Boolean(namedProject),
  isCalculating: false,
  /** @type {Fault[]} */
  calculationFaults: [],
  /** @type {Json[]} */
  airFilms: [],
  /** @type {string[]} */
  projects: [],
  /** @type {Json[]} */
  saved: [],
  /** @type {{format: string, leftOut: Json, warnings?: Json[], faults?: Fault[]}} */
  exporting: { format: "ifc", leftOut: {} },
};

const remembered = () => new Map(Object.entries(kept("map") ?? {}));

/** Changes the choices as they are stored now, since another tab may have added its own. @param {(choices: Map<string, any>) => unknown} change */
export function remember(change) {
  const choices = remembered();
  change(choices);
  keep("map", Object.fromEntries(choices));
  read().finally(redraw); // no button may wait for it: if overtaken, it never ends
}

/** One file's options are not the next one's. @param {File} file */
export function takeFile(file) {
  state.model = { file, options: {}, films: {}, unknown: new Map(), lacking: new Map() };
  state.calculationFaults = [];
  if (!state.isProjectNamed) state.conditions.project = stemOf(file).slice(0, 200);
  return read();
}

/** @param {File} file */
export const stemOf = (file) => file.name.replace(/(?<=.)\.\w+$/, "");

/** @param {Model} model */
export const uploadOf = ({ reading, films, file }) => (reading ? withFilms(reading, films) : file);

export async function read() {
  const { model } = state;
  state.choices = remembered();
  const ids = [...state.choices.values()].filter((each) => typeof each === "string");
  if (!model) return learnAll(ids);
  const material_map = JSON.stringify(Object.fromEntries(state.choices));
  const asked = { ...model.options, material_map };
  const body = withFile(uploadOf(model), { ...asked, with_reading: !model.reading });
  model.isReading = true;
  redraw();
  model.faults = await errorsOf(async () => {
    const { reading, ...outcome } = await latest(imported(body, ids));
    model.reading ??= JSON.parse(reading);
    Object.assign(model, { outcome, asked });
    for (const layer of unresolvedOf(outcome)) model.unknown.set(layer.name, suggested(layer));
    for (const part of lackingOf(outcome)) model.lacking.set(part.construction, part);
  });
  if (model.faults.length) model.outcome = undefined;
  model.isReading = false;
}

/** @param {FormData} body @param {string[]} chosen */
async function imported(body, chosen) {
  const outcome = await json("/v1/assemblies/import", body);
  await learnAll([...chosen, ...unresolvedOf(outcome).flatMap(suggested)]);
  return outcome;
}

/** @param {string[]} ids */
const learnAll = (ids) => learn(ids.map((material_id) => ({ material_id })));

/** @param {Json} layer @returns {string[]} */
const suggested = (layer) => layer.suggestions.slice(0, 3);

/** @param {Json} outcome @returns {Json[]} */
const unresolvedOf = (outcome) =>
  outcome.assemblies.flatMap((/** @type {Json} */ entry) => entry.unresolved);

/** @param {Json} outcome @returns {Json[]} */
export const completeOf = (outcome) =>
  outcome.assemblies.filter((/** @type {Json} */ entry) => entry.status === "complete");

/** @param {Json} entry */
const buildUpOf = ({ assembly }) =>
  JSON.stringify([assembly?.air_film, assembly?.layers.map(JSON.stringify).sort()]);

/** Returns the parts of the envelope that have no U-value, as exchange/building.py finds them. @param {Json} outcome @returns {Json[]} */
export function lackingOf(outcome) {
  /** @type {Json[]} */
  const entries = outcome.assemblies;
  /** @param {Json} part */
  function hasLayers({ source_id: id, construction }) {
    const withId = entries.filter((entry) => entry.source_id === id);
    const named = withId.filter((entry) => folded(entry.name) === folded(construction));
    const found = named.length || !id ? named : withId;
    const builds = new Set(found.map((entry) => buildUpOf(entry)));
    return builds.size === 1 && found[0].status === "complete";
  }
  return (outcome.envelope?.parts ?? []).filter(
    (/** @type {Json} */ part) => part.u_value == null && !hasLayers(part),
  );
}
