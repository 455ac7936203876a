// What passes through a layer: studs, joints, dabs and ties. Their first sizes are suggestions.
import { learn, materialOf, materialSearch, reference } from "../lib/materials.js";
import { drop } from "../lib/members.js";
import { dotted } from "../lib/text.js";
import { bySystem, inSi, shown, system, withUnit } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, grid, note, row } from "../lib/widgets.js";
import { partName } from "./parts.js";

export const DABS = { name: "Plaster dabs", material_id: "gypsum-1200", fraction: 0.2 };
/** The design thicknesses of framing steel (AISI S201). @type {Choice[]} */
const GAUGES = [
  ["0.0188 in", "25 gauge"],
  ["0.0346 in", "20 gauge"],
  ["0.0451 in", "18 gauge"],
  ["0.0566 in", "16 gauge"],
  ["0.0713 in", "14 gauge"],
  ["0.1017 in", "12 gauge"],
];

/** @param {Json} layer @returns {Record<string, Json>} */
function offered(layer) {
  const spacing = bySystem("400 mm", "16 in");
  const timber = { material_id: "timber-500", width: bySystem("38 mm", "1.5 in"), spacing };
  const profile = bySystem(
    { flange: "41 mm", gauge: "1 mm" },
    { flange: "1.625 in", gauge: "0.0451 in" },
  );
  const steel = { material_id: "steel", spacing, profile };
  if (layer.cavity) {
    return { Battens: timber, "Plaster dabs": { ...DABS }, "Steel studs": steel };
  }
  const framing = { name: "Framing", material_id: "timber-500", fraction: bySystem(0.15, 0.25) };
  return {
    "Timber studs": timber,
    "Steel studs": steel,
    "Framing allowance": framing,
    // 10 mm joints around blocks of 440 by 215 mm.
    "Mortar joints": { name: "Mortar joints", material_id: "mortar-1900", fraction: 0.067 },
  };
}

/** @param {Json} layer @returns {Json} */
function firstTies(layer) {
  const count = { per_m2: bySystem(2.5, inSi("0.25 per ft²", "per_area")) };
  if (layer.cavity) return { ...count, point_transmittance: 0 };
  return {
    ...count,
    material_id: "stainless-steel",
    cross_section: bySystem("12.5 mm²", "0.02 in²"),
  };
}

/** @param {Json} layer */
export function bridgesInWords({ bridges, fasteners }) {
  /** @param {Json} bridge */
  function size({ fraction, spacing }) {
    if (spacing) return ` at ${withUnit(spacing, "thickness")}`;
    return typeof fraction === "number" ? `, ${Number((fraction * 100).toPrecision(3))} %` : "";
  }
  return dotted(
    ...(bridges ?? []).map((/** @type {Json} */ each) => partName(each) + size(each)),
    fasteners && `Ties, ${withUnit(fasteners.per_m2, "per_area")}`,
  );
}

/** @param {Form} form  of the layer */
export function bridgeFields(form) {
  const layer = form.get();
  /** @type {Json[]} */
  const bridges = layer.bridges ?? [];
  /** @param {string} text @param {string} pointer @param {Json} part @param {Json | Json[]} value */
  function adder(text, pointer, part, value, disabled = false) {
    const add = () => learn(part).then(() => form.set(pointer, value));
    return button(`+ ${text}`, add, { class: "small", disabled });
  }
  /** @param {number} at */
  function remove(at) {
    bridges.splice(at, 1);
    if (!bridges.length) drop(layer, "bridges", "bridge_group");
  }
  const ties = firstTies(layer);
  return [
    row(
      Object.entries(offered(layer)).map(([text, bridge]) =>
        adder(text, "/bridges", bridge, [...bridges, bridge]),
      ),
      adder("Ties or screws", "/fasteners", ties, ties, Boolean(layer.fasteners)),
    ),
    bridges.map((_, at) => through(form.at(`/bridges/${at}`), sizeFields, () => remove(at))),
    bridges.some((each) => each.name === "Mortar joints") &&
      note("Add joints to a bare block's λ only. A figure for masonry or a leaf already has them."),
    bridges.length > 0 &&
      grid(
        form.field("/bridge_group", "In line with the layers of the group", {
          placeholder: "none: it crosses other layers' studs",
          wide: true,
        }),
      ),
    layer.fasteners && through(form.at("/fasteners"), tieFields, () => drop(layer, "fasteners")),
    layer.fasteners &&
      layer.cavity &&
      note(
        "ISO 6946 adds nothing for ties across an empty cavity. Give χ if their maker states one.",
      ),
  ];
}

/** @param {Form} form @param {(form: Form) => Child} fields @param {() => unknown} remove */
function through(form, fields, remove) {
  const part = form.get();
  const material = materialOf(part);
  const isTies = fields === tieFields;
  const title = dotted(isTies ? "Ties" : part.name, material && partName({ ...part, name: null }));
  /** @param {Json} found */
  function pick(found) {
    drop(part, "material", "material_id", "material_revision", "resistance");
    Object.assign(part, reference(found));
  }
  const placeholder =
    material && `now λ ${shown(material.conductivity, "conductivity")}; search for another`;
  return h(
    "div",
    { class: "part", id: form.id },
    row(
      h("strong", {}, title || "Known resistance"),
      button("Remove", remove, { class: "small", "aria-label": `Remove ${title}` }),
    ),
    grid(
      fields(form),
      material &&
        materialSearch({
          id: `${form.id}#of`,
          label: "Made of",
          placeholder,
          withProducts: true,
          pick,
        }),
    ),
    form.errors(),
  );
}

/** @param {Form} form  of a bridge */
function sizeFields(form) {
  const bridge = form.get();
  // A fetched bridge has its share beside its sizes, and the two must agree.
  const size = { kind: "thickness", after: () => drop(bridge, "fraction") };
  const hasSizes = bridge.profile || (bridge.spacing ?? bridge.width) != null;
  const gauge = GAUGES.find(([inches]) => inches === bridge.profile?.gauge)?.[0];
  return [
    !materialOf(bridge) && form.field("/resistance", "Its R", { kind: "resistance" }),
    !hasSizes && form.field("/fraction", "Share of the area", { kind: "percent" }),
    hasSizes && !bridge.profile && form.field("/width", "Width", size),
    hasSizes && form.field("/spacing", "Centres", size),
    bridge.profile && [
      form.field("/profile/flange", "Flange", size),
      form.field("/profile/lip", "Lip", { ...size, placeholder: "none" }),
      form.field("/profile/gauge", "Thickness of the steel", size),
      system === "ip" &&
        form.field("/profile/#number", "Gauge", {
          choices: [["", "Other"], ...GAUGES],
          value: gauge,
          set: (inches) => inches && form.set("/profile/gauge", inches),
          after: size.after,
        }),
    ],
  ];
}

/** @param {Form} form  of the fasteners */
function tieFields(form) {
  return [
    form.field("/per_m2", "How many", { kind: "per_area", asNumber: true }),
    materialOf(form.get())
      ? [
          form.field("/cross_section", "Section of each", { kind: "cross_section" }),
          form.field("/penetration", "Depth, if recessed", { kind: "thickness" }),
        ]
      : form.field("/point_transmittance", "χ of each", { kind: "conductance" }),
  ];
}
