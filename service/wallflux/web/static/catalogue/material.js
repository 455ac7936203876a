// What is known of a material, and from where.
import { dotted } from "../lib/text.js";
import { shown, system, unitOf } from "../lib/units.js";
import { h } from "../lib/view.js";
import { note, table } from "../lib/widgets.js";
import { labelOf, materialLink, readable } from "./members.js";
import { state } from "./state.js";

/** @param {string | undefined} through */
const readThrough = (through) => through && note(`Read through ${through}`);

/** @param {Json} credit */
const credited = ({ figure, material_id: base, source, source_seen_through: through }) =>
  h(
    "div",
    {},
    labelOf(figure),
    base && [" from ", materialLink(base)],
    `: ${source}`,
    readThrough(through),
  );

/** @param {Json[]} points */
function pointTable(points) {
  const names = ["temperature", "conductivity"];
  const rows = points.map((point) => names.map((name) => shown(point[name], name, 5)));
  return table("Points", [`T, ${unitOf(names[0])}`, `k, ${unitOf(names[1])}`], rows);
}

/** @param {Json} other */
function secondSource(other) {
  const figures = ["conductivity", "density", "vapour_resistance_factor"]
    .filter((name) => other[name] != null)
    .map((name) => `${labelOf(name)} ${readable(name, other[name])}`);
  const source = note(dotted(other.source, other.note));
  return h("li", {}, dotted(...figures), source, readThrough(other.source_seen_through));
}

/** @param {Json} material */
function curve({ conductivity, conductivity_curve: points, estimated_from: shape }) {
  if (!state.plot) return conductivity != null && note("No k(T) curve is known, so λ is constant.");
  return [
    h("figure", {}, state.plot),
    shape &&
      note(
        "This curve is an estimate: that of ",
        materialLink(shape),
        ", scaled to this λ. A calculation follows it only if you choose estimated curves.",
      ),
    points.length > 0 &&
      h("details", {}, h("summary", {}, "The curve's points"), pointTable(points)),
  ];
}

/** @param {Json} material */
export function materialFacts(material) {
  /** @type {{credits: Json[], second_sources: Json[]}} */
  const { credits, second_sources: others } = /** @type {any} */ (material);
  /** @param {string} start */
  const isCredited = (start) => credits.some(({ figure }) => figure.startsWith(start));
  /** @param {string} name @returns {Child[]} */
  const fact = (name) => [
    labelOf(name),
    readable(name, material[name]) && [
      readable(name, material[name]),
      readThrough(material[`${name}_seen_through`]),
    ],
  ];
  const perInch = 1 / Number(shown(material.conductivity, "conductivity", 9));
  const facts = [
    fact("conductivity"),
    ["R per inch", system === "ip" && material.conductivity && Number(perInch.toPrecision(3))],
    ...["nominal_thickness", "density", "specific_heat"].map(fact),
    ...["vapour_resistance_factor", "vapour_thickness", "vapour_basis"].map(fact),
    ...["aliases", "base_material_id", "basis", "source"].map(fact),
    [labelOf("credits"), credits.length > 0 && credits.map(credited)],
    isCredited("vapour") ? [] : fact("vapour_source"),
    isCredited("specific_heat") ? [] : fact("specific_heat_source"),
    fact("note"),
  ];
  return [
    table(
      "Figures",
      [],
      facts.filter(([, value]) => value),
    ),
    curve(material),
    others.length > 0 && [
      h("h3", {}, "Second sources, for a like material"),
      h("ul", { class: "changes" }, others.map(secondSource)),
    ],
  ];
}
