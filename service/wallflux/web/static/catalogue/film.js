// An air film: what it is, and its form.
import { formOf } from "../lib/form.js";
import { known, nameOf } from "../lib/materials.js";
import { without } from "../lib/members.js";
import { dotted } from "../lib/text.js";
import { shown, withUnit } from "../lib/units.js";
import { grid, note, table } from "../lib/widgets.js";
import { materialField, memberField, nameFields } from "./fields.js";
import { DIRECTIONS, labelOf, readable } from "./members.js";

/** The ways to give a film, each with its members. @type {Record<string, string[]>} */
const WAYS = {
  "Two resistances": ["outside_resistance", "inside_resistance"],
  "Two coefficients": ["outside_coefficient", "inside_coefficient"],
  "An equivalent thickness": ["equivalent_material_id", "equivalent_thickness", "outside_share"],
};
const FIGURES = Object.values(WAYS).flat();
const EQUIVALENT =
  "Both films together resist like this layer, at the material's design conductivity.";

/** @param {Json} film */
const wayOf = (film) => Object.keys(WAYS).find((way) => film[WAYS[way][0]] != null);

/** @param {Json} film */
export const filmToEdit = (film) => ({
  direction: "horizontal",
  ...film,
  way: wayOf(film) ?? Object.keys(WAYS)[0],
});

/** Only the figures on show are sent. @param {Json} data */
export function filmBody(data) {
  const [first] = WAYS[data.way]; // sent even when it is empty, so that the refusal points at it
  const others = FIGURES.filter((name) => !WAYS[data.way].includes(name));
  return { ...without(data, "way", ...others), [first]: data[first] ?? "" };
}

/** @param {Json} film */
export function filmSummary(film) {
  const { equivalent_material_id: id, equivalent_thickness: thickness } = film;
  const [outside, inside] = WAYS[wayOf(film) ?? ""].map((name) => film[name]);
  const quantity = film.outside_resistance == null ? "u_value" : "resistance";
  const figures = id
    ? `like ${withUnit(thickness, "thickness")} of ${nameOf(known(id) ?? { name: id })}`
    : `outside ${shown(outside, quantity, 3)}, inside ${withUnit(inside, quantity, 3)}`;
  return dotted(DIRECTIONS[film.direction], figures);
}

/** @param {Json} film */
export function filmFacts(film) {
  const names = [...FIGURES, "direction", "source"].filter((name) => film[name] != null);
  const rows = names.map((name) => [labelOf(name), readable(name, film[name])]);
  return [table("Figures", [], rows), film.equivalent_material_id && note(EQUIVALENT)];
}

/** @param {import("./state.js").Edit} edit @param {boolean} isNew */
export function filmFields({ data, faults }, isNew) {
  const form = formOf("film", data, faults);
  /** @type {Choice[]} */
  const ways = Object.keys(WAYS).map((way) => [way, way]);
  const figures = WAYS[data.way].includes("outside_share")
    ? [
        materialField(form, "equivalent_material_id", "Equivalent material"),
        memberField(form, "equivalent_thickness"),
        memberField(form, "outside_share", { kind: "percent", placeholder: "50" }),
      ]
    : WAYS[data.way].map((name) => memberField(form, name));
  const parts = [
    grid(
      nameFields(form, isNew),
      memberField(form, "direction", { choices: Object.entries(DIRECTIONS) }),
      memberField(form, "source", { wide: true }),
    ),
    grid(form.field("/way", "Given as", { choices: ways, wide: true }), figures),
    WAYS[data.way].includes("outside_share") && note(EQUIVALENT),
  ];
  return { form, parts };
}
