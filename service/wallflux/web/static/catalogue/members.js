// The members of materials and air films, in people's words and the units on show.
import { known, nameOf } from "../lib/materials.js";
import { counted } from "../lib/text.js";
import { bySystem, withUnit } from "../lib/units.js";
import { h } from "../lib/view.js";
import { addressOf } from "./state.js";

export const CATEGORIES =
  `board concrete flooring gas glass ground insulation masonry membrane metal
  other plaster plastic refractory roofing stone water wood`.split(/\s+/);

/** @type {Record<string, string>} */
export const DIRECTIONS = { horizontal: "Horizontally", up: "Upwards", down: "Downwards" };

/** @type {Record<string, [label: string, quantity?: string, inchPoundLabel?: string]>} */
const MEMBERS = {
  category: ["Kind"],
  temperature: ["Temperature", "temperature"],
  conductivity: ["Conductivity λ", "conductivity"],
  conductivity_curve: ["k(T) curve"],
  density: ["Density", "density"],
  specific_heat: ["Specific heat", "specific_heat"],
  vapour_resistance_factor: ["Vapour factor μ", "vapour_factor", "Vapour permeability"],
  vapour_thickness: ["A membrane's sd", "vapour_thickness", "A membrane's permeance"],
  nominal_thickness: ["Figures hold only at", "thickness"],
  aliases: ["Also called"],
  base_material_id: ["Base"],
  source_seen_through: ["Source read through"],
  vapour_source_seen_through: ["Vapour source read through"],
  credits: ["Figures from elsewhere"],
  direction: ["Heat flows"],
  outside_resistance: ["Outside resistance", "resistance"],
  inside_resistance: ["Inside resistance", "resistance"],
  outside_coefficient: ["Outside coefficient", "u_value"],
  inside_coefficient: ["Inside coefficient", "u_value"],
  equivalent_material_id: ["Equivalent material"],
  equivalent_thickness: ["Equivalent thickness", "thickness"],
  outside_share: ["Outside share"],
};

/** @param {string} name */
export function labelOf(name) {
  const plain = name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
  const [label = plain, , inchPound = label] = MEMBERS[name] ?? [];
  return bySystem(label, inchPound);
}

/** @param {string} name */
export const quantityOf = (name) => MEMBERS[name]?.[1];

/** @param {string} id */
export const materialLink = (id) =>
  h("a", { href: addressOf("materials", id) }, nameOf(known(id) ?? { name: id }));

/** @param {Json} point */
export const pointText = ({ temperature, conductivity }) =>
  `${withUnit(conductivity, "conductivity")} at ${withUnit(temperature, "temperature")}`;

/** Returns a member's value to read, or "" if it has none. @param {string} name @param {any} value @returns {Child} */
export function readable(name, value) {
  const quantity = quantityOf(name);
  if (value == null || value.length === 0) return "";
  if (quantity) return withUnit(value, quantity, quantity.startsWith("vapour") ? 3 : 5);
  if (name.endsWith("material_id")) return materialLink(value);
  if (name === "outside_share") return `${Number((value * 100).toPrecision(4))} %`;
  if (name === "direction") return DIRECTIONS[value];
  if (name === "typical_for") return value.replaceAll("-", " ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (!Array.isArray(value)) return value;
  if (name === "conductivity_curve") return counted(value.length, "point");
  return value.map((each) => each.source ?? each).join("; ");
}

/** @param {string} name @param {unknown} from @param {unknown} to @returns {Child} */
export const step = (name, from, to) => [
  `${labelOf(name)}: `,
  readable(name, from) || "nothing",
  " → ",
  readable(name, to) || "nothing",
];

/** Returns a list of what differs between two revisions. @param {Json} before @param {Json} after @param {string[]} names */
export function changeList(before, after, names) {
  /** @param {Json} one @param {Json} other @returns {string[]} */
  function pointsOnlyIn(one, other) {
    const others = new Set(other.conductivity_curve.map(pointText));
    return one.conductivity_curve
      .map(pointText)
      .filter((/** @type {string} */ p) => !others.has(p));
  }
  const points = () => [
    pointsOnlyIn(before, after).map((text) => h("div", { class: "note" }, `Out: ${text}`)),
    pointsOnlyIn(after, before).map((text) => h("div", { class: "note" }, `In: ${text}`)),
  ];
  const items = names.map((name) =>
    h("li", {}, step(name, before[name], after[name]), name === "conductivity_curve" && points),
  );
  return h("ul", { class: "changes" }, items);
}
