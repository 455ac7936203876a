// Finding the thickness that meets a limit.
import { conductivityOf, fold, isSolid, MOISTURE, partName, requestOf } from "../editor/parts.js";
import { errorsOf } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { drop, only, without } from "../lib/members.js";
import { bySystem, withUnit } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, grid, note, row } from "../lib/widgets.js";
import { drafted } from "./answering.js";
import { state } from "./design.js";

/** @type {WeakMap<Json, Json>} by design: the `layer`, `target` and `step`, and what was `said` `of` which request */
const sizings = new WeakMap();

/** @param {Json[]} layers @returns {Choice[]} */
const layerChoices = (layers, isOffered = isSolid) =>
  layers.flatMap((layer, at) => (isOffered(layer) ? [[at, `${at + 1}: ${partName(layer)}`]] : []));

/** A taper may solve to no thickness at its thinnest, which a request cannot give. @param {Json} record */
const thicknessIn = ({ result, inputs }) => result.solution.value || (inputs.step ?? 0.001);

/** @param {Json} record */
function inWords(record) {
  const { status, layer, value, exact_value: exact } = record.result.solution;
  const [name, size] = [`layer ${layer + 1}`, withUnit(thicknessIn(record), "thickness")];
  if (status !== "solved") return `That is met without ${name}, which is left as it was.`;
  if (!value)
    return `The taper of ${name} meets it from no thickness. A layer needs some, so it now has ${size}.`;
  return `The least that will do is ${withUnit(exact, "thickness")}, so ${name} now has ${size}.`;
}

/** @param {Json} design  a heat-flow request */
export function sizingPanel(design) {
  /** @type {Json[]} */
  const layers = design.assembly.layers;
  const sizing = sizings.get(state.design) ?? {};
  sizings.set(state.design, sizing);
  const likeliest = layers.filter(isSolid).sort((a, b) => conductivityOf(a) - conductivityOf(b))[0];
  const layer = layers.includes(sizing.layer) && isSolid(sizing.layer) ? sizing.layer : likeliest;
  const step = "step" in sizing ? sizing.step : bySystem("10 mm", "0.5 in");
  const limit = only(design, "requirement_id", "requirement");
  const hasLimit = Object.keys(limit).length > 0;
  async function find() {
    const before = JSON.stringify(design);
    // As a limit, so that it is held against the whole window, and at design values.
    const target = sizing.target
      ? { requirement: { name: "Target U", u_value: sizing.target } }
      : limit;
    const unknown = { layer: layers.indexOf(layer), property: "thickness" };
    const request = {
      ...without(requestOf(design), ...MOISTURE, "dynamic"),
      unknown,
      target,
      step,
    };
    const errors = await errorsOf(async () => {
      const { record } = await drafted("solve", request);
      if (JSON.stringify(design) !== before) return;
      if (record.result.solution.status === "solved") layer.thickness = thicknessIn(record);
      Object.assign(sizing, { said: inWords(record), id: record.id, of: JSON.stringify(design) });
    });
    if (errors.length) Object.assign(sizing, { said: errors[0].detail, id: undefined, of: before });
  }
  const form = formOf("sizing", sizing);
  return fold("sizing", "Find the thickness", false, () => [
    grid(
      form.field("/layer", "Layer to size", {
        choices: layerChoices(layers),
        wide: true,
        value: layer && layers.indexOf(layer),
        set: (at) => Object.assign(sizing, { layer: layers[at] }),
      }),
      form.field("/target", "Target U", {
        kind: "u_value",
        placeholder: hasLimit ? "the chosen limit" : "or choose a limit",
      }),
      form.field("/step", "Sold in steps of", {
        kind: "thickness",
        value: step,
        set: (given) => Object.assign(sizing, { step: given }),
      }),
      button("Find thickness", find, { disabled: !layer || !(hasLimit || sizing.target) }),
    ),
    h(
      "div",
      { class: "note said", role: "status" },
      sizing.of === JSON.stringify(design) && [
        sizing.said,
        sizing.id && [" ", h("a", { href: `/history#${sizing.id}` }, "Its record")],
      ],
    ),
  ]);
}

/** The fields of a reopened request to size a layer. @param {Form} form */
export function solveFields(form) {
  const request = form.get();
  const record = !state.isAnswering && !state.errors.length && state.answer?.record;
  const isThickness = request.unknown.property === "thickness";
  const solution = record ? record.result.solution : {};
  function adopt() {
    request.assembly.layers[solution.layer].thickness = thicknessIn(record || {});
    if (!request.requirement && !request.requirement_id)
      Object.assign(request, only(request.target, "requirement", "requirement_id"));
    drop(request, "unknown", "target", "step", "floor_space");
    state.design.kind = "heat_flow";
  }
  const [target] = Object.keys(request.target);
  /** @type {Record<string, [string, string]>} */
  const targets = {
    u_value: ["Target U", "u_value"],
    heat_flux: ["Target heat flux", "heat_flux"],
    heat_flow: ["Target heat flow", "heat_flow"],
    resistance_total: ["Target R, with films", "resistance"],
    inside_surface_temperature: ["Target inside surface", "temperature"],
  };
  const field = targets[target ?? "u_value"];
  /** @param {unknown} value */
  const set = (value) => form.set(`/target/${target ?? "u_value"}`, value ?? null);
  return [
    h("h2", {}, `Find the ${request.unknown.property}`),
    grid(
      request.assembly &&
        form.field("/unknown/layer", "Of the layer", {
          kind: "number",
          choices: layerChoices(request.assembly.layers, () => true),
          wide: true,
        }),
      field
        ? form.field(`/target/${target ?? "u_value"}`, field[0], { kind: field[1], set })
        : note("Its target is a limit or another build-up: see “Edit as text”."),
      isThickness && form.field("/step", "Sold in steps of", { kind: "thickness" }),
    ),
    isThickness &&
      row(
        button("Go on with the thickness found", adopt, {
          disabled: solution.status !== "solved" || !request.assembly,
        }),
      ),
  ];
}
