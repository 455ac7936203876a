// A row's two long lists: what it is made of, and its limit.
import { drop } from "../lib/members.js";
import { counted } from "../lib/text.js";
import { shown, withUnit } from "../lib/units.js";
import { strayChoice } from "./parts.js";
import { state } from "./state.js";

const SOURCES = ["u_value", "calculation_id", "assembly", "assembly_id", "assembly_revision"];
/** Layers that a row had, so that passing over another choice loses nothing. @type {WeakMap<Json, Json>} */
const setAside = new WeakMap();

/** @param {Form} form @param {Choice[]} records @param {boolean} isWhole */
export function madeOf(form, records, isWhole) {
  const part = form.get();
  const layers = part.assembly ?? setAside.get(part);
  const savedAs = part.assembly_id && `saved ${part.assembly_id}`;
  const value = part.calculation_id ?? savedAs ?? (part.assembly ? "layers" : "typed");
  /** @type {Choice[]} */
  const saved = state.assemblies.map((each) => [`saved ${each.id}`, each.name]);
  if (savedAs && !saved.some(([id]) => id === savedAs))
    saved.push([savedAs, "An assembly that is no longer listed"]);
  /** @param {string} heading @param {Choice[]} all @returns {Choice[]} */
  function group(heading, all) {
    const listed = isWhole ? all : all.filter(([id]) => id === value);
    return listed.length ? [[heading, listed]] : [];
  }
  /** @type {Choice[]} */
  const choices = [
    ["typed", "A U-value, typed in"],
    ...strayChoice(part.calculation_id),
    ...group("This project's elements", records),
    ...group("Saved assemblies", saved),
  ];
  if (layers)
    choices.unshift(["layers", layers.name ?? `Its own ${counted(layers.layers.length, "layer")}`]);
  /** @param {string} chosen */
  function set(chosen) {
    if (layers) setAside.set(part, layers);
    drop(part, ...SOURCES);
    if (chosen === "layers") part.assembly = layers;
    else if (chosen.startsWith("saved ")) part.assembly_id = chosen.slice("saved ".length);
    else if (chosen !== "typed") part.calculation_id = chosen;
  }
  return form.field("/calculation_id", "Made of", { choices, value, set });
}

/** Its figure comes first, since a narrow list cuts off the end. @param {Json} limit */
function limitName({ name, u_value }) {
  const inUnits = name.replace(/\d+ °C/g, (/** @type {string} */ text) =>
    withUnit(text, "temperature"),
  );
  return `${shown(u_value, "u_value", 3)} · ${inUnits}`;
}

/** @param {Form} form @param {boolean} isWhole */
export function limitField(form, isWhole) {
  const element = form.get();
  const value = element.requirement ? "own" : element.requirement_id;
  const type = element.type === "rooflight" ? "window" : element.type;
  const fitting = state.limits.filter(
    (each) => each.id === value || (isWhole && each.element === type),
  );
  const countries = [...new Set(fitting.map((each) => each.country))].sort();
  /** @type {Choice[]} */
  const choices = [
    ["", element.calculation_id ? "As in its record" : "None"],
    ["own", "My own"],
  ];
  for (const country of countries) {
    choices.push([
      country,
      fitting.filter((each) => each.country === country).map((each) => [each.id, limitName(each)]),
    ]);
  }
  /** @param {string} [chosen] */
  function set(chosen) {
    drop(element, "requirement", "requirement_id");
    if (chosen === "own") element.requirement = { name: "Own limit" };
    else if (chosen) element.requirement_id = chosen;
  }
  return form.field("/requirement_id", "Limit", { choices, value, set });
}
