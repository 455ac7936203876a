// A material's form.
import { formOf } from "../lib/form.js";
import { known } from "../lib/materials.js";
import { shown } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, grid, note } from "../lib/widgets.js";
import { curveEditor, hasNewCurve, isLent, isPoint } from "./curve.js";
import { materialField, memberField, nameFields } from "./fields.js";
import { CATEGORIES, labelOf, quantityOf } from "./members.js";

/** @typedef {import("./state.js").Edit} Edit */

const FIGURES = ["density", "specific_heat", "vapour_resistance_factor", "vapour_thickness"];
const SOURCES = ["vapour_source", "vapour_source_seen_through", "specific_heat_source"];

/** @param {Json} material */
export const materialToEdit = (material) => ({ conductivity_curve: [], ...material });

/** Empty rows leave the form too, so that the server's errors find their rows. @param {Json} data */
export function materialBody(data) {
  data.conductivity_curve = data.conductivity_curve.filter(isPoint);
  return data;
}

/** A figure that the base lends is shown in grey, until one is typed over it. @param {Form} form @param {Edit} edit @param {string} name */
function figureField(form, edit, name) {
  const { data, start } = edit;
  const base = known(data.base_material_id);
  const isFromCurve = name === "conductivity" && data.conductivity_curve.some(isPoint);
  const isParted = name === "conductivity" && hasNewCurve(edit); // they are lent only together
  const lent = base && isLent(start, name) && !isParted ? start[name] : undefined;
  const ofBase = shown(base?.[name], quantityOf(name) ?? "");
  const blank = isFromCurve && lent === undefined ? "from the curve" : ofBase;
  return memberField(form, name, {
    value: data[name] === lent ? undefined : data[name],
    placeholder: blank,
    set: (value) => form.set(`/${name}`, value ?? lent),
  });
}

/** @param {Edit} edit @param {boolean} isNew */
export function materialFields(edit, isNew) {
  const { data } = edit;
  const form = formOf("material", data, edit.faults);
  /** @type {Choice[]} */
  const kinds = [["", "The base's, or other"]];
  for (const each of CATEGORIES) kinds.push([each, each]);
  const aliases = form.field("/aliases", `${labelOf("aliases")}, with ; between names`, {
    wide: true,
    value: data.aliases?.join("; "),
    set: (text = "") => form.set("/aliases", text.split(/\s*;\s*/).filter(Boolean)),
  });
  const clearing = { class: "small", "aria-disabled": !data.base_material_id };
  const parts = [
    grid(nameFields(form, isNew), memberField(form, "category", { choices: kinds })),
    h(
      "div",
      { class: "base" },
      materialField(form, "base_material_id", "Base, which lends the figures left empty"),
      button("No base", () => form.set("/base_material_id", undefined), clearing),
    ),
    h("h3", {}, "Figures"),
    grid(
      ["conductivity", ...FIGURES].map((name) => figureField(form, edit, name)),
      memberField(form, "nominal_thickness", { placeholder: "any thickness" }),
    ),
    grid(memberField(form, "source", { wide: true })),
    !isNew &&
      note("With a new figure, give its source. The others keep their credit to the old one."),
    curveEditor(form, edit),
    h("h3", {}, "More about it"),
    grid(
      memberField(form, "note", { wide: true }),
      aliases,
      memberField(form, "basis", { placeholder: "declared, measured, …" }),
      memberField(form, "vapour_basis", { placeholder: "dry cup, wet cup, …" }),
      memberField(form, "typical_for"),
      ["source_seen_through", ...SOURCES].map((name) => memberField(form, name, { wide: true })),
    ),
  ];
  return { form, parts };
}
