// The list of layers. People count them from 1, and pointers from 0.
import { figuresOf, materialOf, materialSearch, reference } from "../lib/materials.js";
import { dotted } from "../lib/text.js";
import { bySystem, shown, unitOf } from "../lib/units.js";
import { focusOn, h } from "../lib/view.js";
import { button, note, row } from "../lib/widgets.js";
import { DABS } from "./bridges.js";
import { layerOptions, setFigure } from "./layer-options.js";
import { folds, isSolid, lookOf, partName } from "./parts.js";

/** First thicknesses by category, in mm and inches. @type {Record<string, number[]>} */
const USUAL = {
  board: [12.5, 0.5],
  plaster: [15, 0.5],
  flooring: [20, 0.75],
  roofing: [10, 0.375],
  wood: [20, 0.75],
  glass: [4, 0.125],
  plastic: [2, 0.125],
  metal: [1, 0.04],
  gas: [25, 1],
};
/** @type {{after?: number}} where the next layer goes, counted from 1; by default inside */
const adding = {};
let dragged = -1;

/** Returns the thickness that a material arrives at. @param {Json} material @param {string} [asked] the search */
function firstThickness(material, asked = "") {
  const [, size, unit] = asked.match(/(?:^|\s)(\d+(?:\.\d+)?|\d\/\d+) ?(mm|cm|in)\b/) ?? [];
  if (size && !/\d \d\/\d/.test(asked)) return `${size} ${unit}`;
  const isBrick = /^brick/i.test(material.name ?? "");
  const [mm, inches] = isBrick ? [102.5, 3.625] : (USUAL[material.category] ?? [100, 4]);
  return material.nominal_thickness ?? bySystem(`${mm} mm`, `${inches} in`);
}

/**
 * Changes the list, and keeps all that names a layer by its place pointing at the same one.
 * @param {Form} form @param {(layers: Json[]) => unknown} change
 */
function rearrange(form, change) {
  const design = form.get();
  /** @type {Json[]} */
  const layers = design.assembly.layers;
  const before = [...layers];
  /** @param {number} index */
  const foldId = (index) => `${form.id}/assembly/layers/${index}#options`;
  const wasOpen = before.map((_, index) => folds.get(foldId(index)));
  change(layers);
  layers.forEach((layer, index) => {
    folds.set(foldId(index), wasOpen[before.indexOf(layer)] ?? false);
  });
  for (const named of [design.unknown, ...(design.vary ?? [])].filter(Boolean)) {
    const index = layers.indexOf(before[named.layer]);
    named.layer = index < 0 ? undefined : index; // which the server refuses
  }
}

/** @param {Form} form @param {Json} [result] */
export function layerList(form, result) {
  /** @type {Json[]} */
  const layers = form.get("/assembly/layers");
  const found = result?.layers?.length === layers.length ? result.layers : [];
  return [
    form.get("/assembly/name") != null && form.field("/assembly/name", "Name of the build-up"),
    adder(form),
    h(
      "div",
      { class: "layer heads" },
      h("span", { class: "side" }, "Outside"),
      h("span", {}, `λ, ${unitOf("conductivity")}`),
      h("span", {}, `Thickness, ${unitOf("thickness")}`),
    ),
    h("ol", { class: "layers" }, ...layers.map((_, at) => layerRow(form, at, found[at]))),
    h("div", { class: "side" }, "Inside"),
    form.errors("/assembly"),
  ];
}

/** It is above the list, so that it stays under the pointer as the list grows. @param {Form} form */
function adder(form) {
  /** @type {Json[]} */
  const layers = form.get("/assembly/layers");
  const place = Math.min(adding.after ?? layers.length, layers.length);
  /** @param {Json} layer @param {string} first  the member to type first */
  function add(layer, first = "thickness") {
    rearrange(form, () => layers.splice(place, 0, layer));
    adding.after = place + 1 < layers.length ? place + 1 : undefined;
    focusOn(`[id="${form.id}/assembly/layers/${place}/${first}"]`);
  }
  /** @param {Json} material @param {string} asked */
  function pick(material, asked) {
    const layer = reference(material);
    add(isSolid(layer) ? { ...layer, thickness: firstThickness(material, asked) } : layer);
  }
  const id = `${form.id}#add`;
  function findMembrane() {
    const search = /** @type {HTMLInputElement} */ (document.getElementById(id));
    search.focus();
    search.value = "membrane";
    search.dispatchEvent(new Event("input"));
  }
  const product = { name: "Own product", source: "The user's own figures" };
  /** @type {Choice[]} */
  const between = layers.slice(1).map((_, at) => [at + 1, `After layer ${at + 1}`]);
  const small = { class: "small" };
  return [
    h(
      "div",
      { class: "adder" },
      materialSearch({ id, label: "Add a layer", withProducts: true, pick }),
      form.field("/#place", "Where", {
        kind: "number",
        choices: [[0, "Outside"], ...between, ["", "Inside"]],
        value: place < layers.length ? place : undefined,
        set: (after) => Object.assign(adding, { after }),
      }),
    ),
    row(
      button("+ Cavity", () => add({ cavity: {}, thickness: bySystem("25 mm", "1 in") }), small),
      button(
        "+ Dabs",
        () => add({ cavity: {}, thickness: bySystem("15 mm", "0.625 in"), bridges: [{ ...DABS }] }),
        small,
      ),
      button("+ Membrane", findMembrane, small),
      button(
        "+ Own product",
        () => add({ material: product, thickness: firstThickness({}) }, "material/conductivity"),
        small,
      ),
      button("+ Known R", () => add({}, "resistance"), small),
      button("Flip order", () => rearrange(form, () => layers.reverse()), small),
    ),
  ];
}

/** @param {Form} whole @param {number} index @param {Json} [result] */
function layerRow(whole, index, result) {
  /** @type {Form} */
  const form = whole.at(`/assembly/layers/${index}`);
  const [layer, count] = [form.get(), whole.get("/assembly/layers").length];
  const material = materialOf(layer);
  /** @param {number} from @param {number} to */
  const move = (from, to) => rearrange(whole, (all) => all.splice(to, 0, ...all.splice(from, 1)));
  /** @param {string} symbol @param {string} verb @param {() => unknown} action */
  const tool = (symbol, verb, action, isOff = false) =>
    button(symbol, action, {
      class: "small",
      title: verb,
      "aria-label": `${verb}: layer ${index + 1}`,
      "aria-disabled": isOff,
    });
  /** @param {string} symbol @param {string} verb @param {number} to */
  function arrow(symbol, verb, to) {
    function step() {
      move(index, to);
      focusOn(`[aria-label="${verb}: layer ${to + 1}"]`);
    }
    return tool(symbol, verb, step, to < 0 || to >= count);
  }
  /** @param {number} count @param {Json[]} added */
  const splice = (count, ...added) =>
    rearrange(whole, (all) => all.splice(index + 1 - count, count, ...added));
  /** @param {DragEvent} event */
  function ondragstart(event) {
    dragged = index;
    event.dataTransfer?.setData("text/plain", partName(layer));
  }
  const ondragend = () => {
    dragged = -1;
  };
  /** @type {Handler} */
  function ondrop(event) {
    event.preventDefault();
    if (dragged >= 0) move(dragged, index);
  }
  const resistance = result?.resistance_bridged ?? result?.resistance;
  const figures = dotted(
    resistance > 0 && `R ${shown(resistance, "resistance", 3)}`,
    material && figuresOf({ ...material, conductivity: undefined }),
    layer.material_revision && `revision ${layer.material_revision}`,
  );
  const hasThickness = !material || isSolid(layer) || layer.thickness != null;
  return h(
    "li",
    { id: form.id, ondragover: (event) => dragged >= 0 && event.preventDefault(), ondrop },
    h(
      "div",
      { class: "layer" },
      h(
        "div",
        { class: "title", draggable: "true", title: "Drag to reorder", ondragstart, ondragend },
        h("span", { class: "swatch", "data-look": lookOf(layer) }, h("b", {}, index + 1)),
        h("div", {}, partName(layer), note(figures)),
      ),
      h("div", { class: layer.material?.conductivity ? "own" : "" }, mainFigure(form, index)),
      h(
        "div",
        {},
        hasThickness &&
          form.field("/thickness", `Thickness of layer ${index + 1}`, {
            kind: "thickness",
            compact: true,
          }),
      ),
      h(
        "div",
        { class: "tools" },
        arrow("↑", "Move outwards", index - 1),
        arrow("↓", "Move inwards", index + 1),
        tool("❐", "Duplicate", () => splice(0, structuredClone(layer))),
        tool("✕", "Remove", () => splice(1)),
      ),
    ),
    layerOptions(form, whole.get()),
    form.errors(),
  );
}

/** A solid's λ, which a data sheet's may be typed over; or a known resistance. @param {Form} form @param {number} index */
function mainFigure(form, index) {
  const layer = form.get();
  if (isSolid(layer)) {
    return form.field("/material/conductivity", `λ of layer ${index + 1}`, {
      kind: "conductivity",
      compact: true,
      value: materialOf(layer)?.conductivity,
      set: (given) => setFigure(layer, "conductivity", given),
    });
  }
  if (layer.cavity || materialOf(layer)) return null;
  const field = form.field("/resistance", `R of layer ${index + 1}`, {
    kind: "resistance",
    compact: true,
  });
  return h("div", { class: "resistance", title: unitOf("resistance") }, field);
}
