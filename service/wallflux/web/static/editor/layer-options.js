// What unfolds under a layer: its own figures, a cavity's gas and foils, voids, and a roof's falls.
import {
  keepProduct,
  known,
  materialOf,
  materialSearch,
  nameOf,
  productLike,
  reference,
} from "../lib/materials.js";
import { drop, only, without } from "../lib/members.js";
import { dotted } from "../lib/text.js";
import { bySystem, shown } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, grid, note, row } from "../lib/widgets.js";
import { bridgeFields, bridgesInWords } from "./bridges.js";
import { elementOf, fold, isSolid } from "./parts.js";

/** @type {Choice[]} */
const GASES = [
  ["", "Air, not sealed"],
  ["air", "Sealed air"],
  ["argon", "Argon"],
  ["krypton", "Krypton"],
  ["xenon", "Xenon"],
];
/** @type {Choice[]} */
const VOIDS = [
  ["", "Not given"],
  [0, "Level 0: none"],
  [1, "Level 1: gaps through it"],
  [2, "Level 2: gaps, air behind"],
];
const MATERIAL = ["material", "material_id", "material_revision"];
/** @type {WeakMap<Json, string>} a product, and how it was when it was kept */
const keptAs = new WeakMap();

/** @param {Json} base @returns {Json} */
const ownLike = (base) => ({
  ...productLike(base),
  ...only(base, "nominal_thickness"), // a base does not lend it beside another λ
  ...(base.basis === "textbook" && only(base, "basis")), // its warning lasts until λ is changed
});

/**
 * Sets a figure of a layer's material. The first makes it the user's own product, based on the
 * catalogue's, and taking the last away makes it the catalogue's again.
 * @param {Json} layer @param {string} name @param {unknown} value
 */
export function setFigure(layer, name, value) {
  const material = layer.material ?? ownLike(materialOf(layer) ?? {});
  const base = known(material.base_material_id);
  if (value === undefined) drop(material, name);
  else material[name] = value;
  if (name === "conductivity") drop(material, "basis");
  /** @param {Json} product */
  const figures = (product) => JSON.stringify(without(product, "basis", "name"));
  const isPlain =
    base &&
    figures(material) === figures(ownLike(base)) &&
    material.name?.startsWith("Own product, like");
  drop(layer, ...MATERIAL);
  Object.assign(layer, isPlain ? reference(base) : { material });
}

/** Says all that a layer's options hold, so that nothing counts unseen. @param {Json} layer */
function inWords(layer) {
  const { cavity = {}, material } = layer;
  const others = without(material ?? {}, "name", "source", "base_material_id", "conductivity");
  return dotted(
    bridgesInWords(layer),
    cavity?.gas && `Filled with ${cavity.gas}`,
    cavity?.vent_area && "Vented",
    (cavity?.outside_emissivity ?? cavity?.inside_emissivity) && "Own emissivity",
    Object.keys(others).length > 0 && "Own figures",
    layer.air_voids > 0 && `Air voids, level ${layer.air_voids}`,
    layer.rain && "Under rain",
    layer.taper && "Tapered",
    layer.pitch && "Sloping",
  );
}

/** @param {Form} form  of the layer @param {Json} design */
export function layerOptions(form, design) {
  const layer = form.get();
  const isThick = !materialOf(layer) || isSolid(layer);
  const isRoof = elementOf(design) === "roof";
  const offered = layer.cavity
    ? "Foil, vents, battens, dabs, ties"
    : isThick
      ? "Studs, joints, ties, other figures"
      : "Other figures";
  const held = inWords(layer);
  /** @param {Json} found */
  function replace(found) {
    drop(layer, ...MATERIAL, "name", "resistance", "vapour_thickness");
    Object.assign(
      layer,
      reference(found),
      found.nominal_thickness && { thickness: found.nominal_thickness },
    );
    if (!isSolid(layer))
      drop(
        layer,
        "thickness",
        "bridges",
        "bridge_group",
        "fasteners",
        "air_voids",
        "rain",
        "taper",
      );
  }
  const label = "Replace the material with";
  return fold(`${form.id}#options`, held ? h("em", {}, held) : offered, false, () => [
    isThick && bridgeFields(form),
    layer.cavity ? cavityFields(form.at("/cavity")) : figureFields(form),
    grid(
      isThick &&
        !layer.cavity &&
        form.field("/air_voids", "Air voids", { kind: "number", choices: VOIDS }),
      (isRoof || layer.rain || layer.taper || layer.pitch != null) && roofFields(form),
      form.field("/name", "Call this layer"),
      !layer.cavity &&
        materialSearch({ id: `${form.id}#replace`, label, withProducts: true, pick: replace }),
    ),
  ]);
}

/** @param {Form} form  of the cavity */
function cavityFields(form) {
  const cavity = form.get();
  /** @param {string} [gas] */
  const after = (gas) =>
    drop(cavity, ...(gas ? ["vent_area"] : []), ...(gas && gas !== "air" ? [] : ["fill"]));
  const face = {
    kind: "number",
    placeholder: cavity.gas ? "0.837, plain glass" : "0.9; foil 0.05",
  };
  return grid(
    form.field("/gas", "Filled with", { choices: GASES, after }),
    cavity.gas
      ? form.field("/fill", "Share of gas", { kind: "percent", placeholder: "90" })
      : form.field("/vent_area", "Vents", { kind: "vent_area", asNumber: true }),
    form.field("/outside_emissivity", "Outer emissivity", face),
    form.field("/inside_emissivity", "Inner emissivity", face),
  );
}

/** @param {Form} form  of the layer */
function figureFields(form) {
  const layer = form.get();
  const vapour = bySystem("Vapour sd", "Permeance");
  if (!materialOf(layer))
    return grid(form.field("/vapour_thickness", vapour, { kind: "vapour_thickness" }));
  const own = layer.material;
  const base = own ? known(own.base_material_id) : materialOf(layer);
  /** @param {string} name @param {string} label */
  const figure = (name, label, kind = name) =>
    form.field(`/material/${name}`, label, {
      kind,
      placeholder: shown(base?.[name], kind),
      set: (value) => setFigure(layer, name, value),
    });
  function keep() {
    keepProduct(own);
    keptAs.set(own, JSON.stringify(own));
  }
  function useBase() {
    drop(layer, ...MATERIAL);
    Object.assign(layer, base && reference(base));
  }
  const isKept = own && keptAs.get(own) === JSON.stringify(own);
  const link = base && h("a", { href: `/catalogue#${base.id}`, target: "_blank" }, nameOf(base));
  return [
    grid(
      isSolid(layer)
        ? [
            figure(
              "vapour_resistance_factor",
              bySystem("Vapour factor μ", "Permeability"),
              "vapour_factor",
            ),
            figure("density", "Density"),
            figure("specific_heat", "Specific heat"),
          ]
        : figure("vapour_thickness", vapour),
      own && [
        form.field("/material/name", "Product"),
        form.field("/material/source", "Source"),
        isSolid(layer) &&
          form.field("/material/nominal_thickness", "Figures hold only at", {
            kind: "thickness",
            placeholder: "any thickness",
          }),
      ],
    ),
    link && note("Figures that you do not give are those of ", link, "."),
    own?.conductivity_curve && note("It has a k(T) curve, which is used in place of λ."),
    own &&
      row(
        base && button("Use the catalogue's figures", useBase, { class: "small" }),
        button("Keep this product", keep, { class: "small", disabled: !own.name }),
        h(
          "span",
          { class: "note", role: "status" },
          isKept && "Kept in this browser: search for its name.",
        ),
      ),
  ];
}

/** @param {Form} form  of the layer */
function roofFields(form) {
  const layer = form.get();
  /** @param {string} name  a member that goes with its first figure @returns {(value: unknown) => unknown} */
  const emptied = (name) => (value) => value === undefined && drop(layer, name);
  /** @type {Choice[]} */
  const shapes = [
    ["rectangle", "Rectangle"],
    ["triangle", "Triangle"],
  ];
  return [
    form.field("/pitch", "Pitch over a flat ceiling, °", {
      kind: "number",
      placeholder: "level; or 30, 6/12",
    }),
    (isSolid(layer) || layer.taper) &&
      form.field("/taper/rise", "Taper: rise above its thinnest", {
        kind: "thickness",
        after: emptied("taper"),
      }),
    layer.taper &&
      form.field("/taper/shape", "Shape in plan", {
        choices: shapes,
        value: layer.taper.shape ?? "rectangle",
        after: () => drop(layer.taper, "middle_rise"),
      }),
    layer.taper?.shape === "triangle" &&
      form.field("/taper/middle_rise", "Rise of the third corner", {
        kind: "thickness",
        placeholder: "0",
      }),
    (isSolid(layer) || layer.rain) &&
      form.field("/rain/precipitation", "Rain on an inverted roof", {
        kind: "precipitation",
        after: emptied("rain"),
      }),
    layer.rain &&
      form.field("/rain/drainage_factor", "Drainage factor", {
        kind: "number",
        placeholder: "0.04",
      }),
  ];
}
