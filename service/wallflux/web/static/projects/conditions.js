// All of a building but its elements: junctions, air, temperatures, heating and comparisons.
import { climateFields } from "../lib/climates.js";
import { drop } from "../lib/members.js";
import { shown } from "../lib/units.js";
import { focusOn, h } from "../lib/view.js";
import { button, grid, note, row } from "../lib/widgets.js";
import { changed } from "./editing.js";
import { doubtAbout, recordChoices, removeButton, strayChoice } from "./parts.js";

/** @typedef {import("./state.js").Editor} Editor */

/** @param {Form} form @param {Json} request @param {Choice[]} records */
function junctionRow(form, request, records) {
  const junction = form.get();
  const id = junction.calculation_id;
  /** @type {Choice[]} */
  const choices = [["", "Typed in"], ...strayChoice(id), ...records];
  const after = () => drop(junction, "transmittance");
  return h(
    "div",
    { class: "junction", role: "group", "aria-label": `Junction: ${junction.name ?? "new"}` },
    form.field("/name", "Junction"),
    form.field("/calculation_id", "Its ψ is", { choices, after }),
    form.field("/transmittance", "ψ", {
      kind: "linear_transmittance",
      disabled: Boolean(id),
      placeholder: id && "its own",
    }),
    form.field("/length", "Length", { kind: "length" }),
    removeButton(request, "junctions", junction, junction.name ?? "this junction"),
    doubtAbout(id),
    form.errors(),
  );
}

/** @param {Form} form */
function bridges(form) {
  const request = form.get();
  /** @type {Json[]} */
  const junctions = request.junctions ?? [];
  const records = recordChoices("junction");
  function add() {
    request.junctions = [...junctions, {}];
    changed();
    focusOn(`[id="${form.id}/junctions/${junctions.length}/name"]`);
  }
  const [usual, good] = [0.1, 0.05].map((value) => shown(value, "u_value", 2));
  return [
    h("h3", {}, "Thermal bridges"),
    note(`List the junctions, or add a surcharge: usually ${usual}, or ${good} for good details.`),
    grid(form.field("/bridge_surcharge", "Surcharge", { kind: "u_value" })),
    junctions.map((_, at) => junctionRow(form.at(`/junctions/${at}`), request, records)),
    row(button("Add a junction", add)),
  ];
}

/** A field of a part that is left out of the request once it is empty. @param {Form} form @param {string} part */
function fieldsOf(form, part) {
  const after = () => Object.keys(form.get(part) ?? {}).length || form.set(part, undefined);
  /** @param {string} member @param {string} label @param {string} kind @param {string} [placeholder] */
  return (member, label, kind, placeholder) =>
    form.field(`${part}/${member}`, label, { kind, placeholder, after });
}

/** @param {Form} form */
function air(form) {
  const field = fieldsOf(form, "/ventilation");
  return [
    h("h3", {}, "Ventilation"),
    note("A dwelling usually has 0.5 air changes an hour. Left empty, ventilation is not counted."),
    grid(
      field("volume", "Heated volume", "volume"),
      field("air_changes", "Air changes an hour", "number"),
      field("heat_recovery", "Heat recovery", "percent", "0"),
      field("infiltration", "Infiltration an hour", "number", "0"),
      form.errors("/ventilation"),
    ),
    h("h3", {}, "The heat load"),
    grid(
      form.field("/inside_temperature", "Inside", { kind: "temperature" }),
      form.field("/outside_temperature", "Coldest outside", { kind: "temperature" }),
    ),
  ];
}

/** @param {Form} form */
function heating(form) {
  const field = fieldsOf(form, "/heating");
  return [
    h("h3", {}, "A year's heating"),
    note("A boiler's efficiency is about 0.9, and a heat pump's about 3."),
    grid(
      climateFields(form, "Town", changed),
      field("degree_days", "Or degree days", "degree_days"),
      field("base_temperature", "Base temperature", "temperature", shown(15.5, "temperature")),
      field("efficiency", "Efficiency or COP", "ratio", "1"),
      field("price_per_kwh", "Price of a kWh", "money"),
      form.errors("/heating"),
    ),
  ];
}

/** @param {Form} form @param {Editor} editor */
function comparisons(form, { request, openedId }) {
  /** @param {unknown} value */
  function set(value) {
    form.set(
      "/requirement",
      value === undefined ? value : { name: "Own limit", ...request.requirement, u_value: value },
    );
  }
  /** @type {Choice[]} */
  const buildings = recordChoices("building").map(([id, name]) => [
    id,
    id === openedId ? `${name}, as last saved` : name,
  ]);
  /** @type {Choice[]} */
  const choices = [["", "Nothing"], ...strayChoice(request.baseline_id), ...buildings];
  return [
    h("h3", {}, "To judge it by"),
    grid(
      form.field("/floor_area", "Floor area", { kind: "area" }),
      form.field("/requirement/u_value", "Mean U limit", { kind: "u_value", set }),
      request.requirement && form.field("/requirement/name", "That limit's name"),
      form.errors("/requirement"),
      form.field("/baseline_id", "Compare with", { choices, wide: true }),
    ),
    doubtAbout(request.baseline_id),
  ];
}

/** @param {Form} form @param {Editor} editor */
export const conditions = (form, editor) => [
  bridges(form),
  air(form),
  heating(form),
  comparisons(form, editor),
];
