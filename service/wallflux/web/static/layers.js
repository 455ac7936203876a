// The list of layers in the workbench.
import { button, el, note } from "./dom.js";
import { field, withUnit } from "./fields.js";
import { figuresOf, known, picker } from "./picker.js";

const opened = new WeakSet(); // layers whose options are showing
const materialOf = (part) => part.material ?? known(part.material_id);

export const nameOf = (part) =>
  part.name ?? materialOf(part)?.name ?? (part.cavity ? "Air cavity" : materialOf(part) ? "Material" : "Known resistance");

export const isSolid = (layer) => materialOf(layer)?.conductivity != null;

export const likelyInsulation = (layers) =>
  layers.filter(isSolid).sort((a, b) => materialOf(a).conductivity - materialOf(b).conductivity)[0];

export function showOptions(layer) {
  opened.add(layer);
  return layer;
}

/** Returns the rows. `changed` redraws them, and then focuses what its selector names. */
export function layerRows(layers, changed) {
  return layers.map((layer, index) => {
    const pointer = `/assembly/layers/${index}`;
    const material = materialOf(layer);
    const tool = (symbol, verb, disabled, action) =>
      button(symbol, action, { class: "small", disabled, title: verb, "aria-label": `${verb}: layer ${index}`, "data-tool": symbol });
    const move = (to, symbol) => () => {
      layers.splice(to, 0, ...layers.splice(index, 1));
      const row = `#layers > :nth-child(${to + 1})`;
      changed(to === 0 || to === layers.length - 1 ? `${row} button:enabled` : `${row} [data-tool="${symbol}"]`);
    };
    const remove = () => {
      layers.splice(index, 1);
      changed("#add-material input");
    };
    const hasThickness = !material || isSolid(layer) || layer.thickness != null;
    return el("li", { "data-pointer": pointer },
      el("div", { class: "layer" },
        note(String(index)),
        el("div", { class: "title" }, nameOf(layer), material && note(figuresOf(material))),
        hasThickness && field(`Thickness of layer ${index}`, layer, "thickness", { kind: "thickness", pointer: `${pointer}/thickness`, compact: true }),
        el("div", { class: "tools" },
          tool("↑", "Move outwards", index === 0, move(index - 1, "↑")),
          tool("↓", "Move inwards", index === layers.length - 1, move(index + 1, "↓")),
          tool("✕", "Remove", false, remove))),
      hasThickness && options(layer, pointer, () => changed(`#layers > :nth-child(${index + 1}) summary`)));
  });
}

function options(layer, pointer, changed) {
  const bridges = layer.bridges ?? [];
  const number = (label, key) => field(label, layer.cavity, key, { kind: "number", pointer: `${pointer}/cavity/${key}` });
  const isResistance = !layer.cavity && !materialOf(layer);
  const summary = bridges.length ? `Bridged by ${bridges.map(nameOf).join(" and ")}`
    : layer.cavity ? "Foil, vents and battens" : isResistance ? "Resistance and studs" : "Studs, or another material";
  const ontoggle = (event) => (event.target.open ? opened.add(layer) : opened.delete(layer));

  function replace(material) {
    for (const key of ["material", "material_revision", "name"]) delete layer[key];
    layer.material_id = material.id;
    if (!isSolid(layer)) for (const key of ["thickness", "bridges", "bridge_group"]) delete layer[key];
    changed();
  }

  function bridge(material) {
    layer.bridges = [...bridges, { material_id: material.id, fraction: 0.15 }];
    changed();
  }

  function unbridge(at) {
    bridges.splice(at, 1);
    if (!bridges.length) delete layer.bridge_group;
    changed();
  }

  return el("details", { open: opened.has(layer), ontoggle }, el("summary", {}, summary),
    el("div", { class: "fields even" },
      layer.cavity && [number("Outer emissivity", "outside_emissivity"), number("Inner emissivity", "inside_emissivity"), number("Vents, mm² per m", "vent_area")],
      isResistance && [
        field("R", layer, "resistance", { kind: "resistance", pointer: `${pointer}/resistance` }),
        field("Vapour sd", layer, "vapour_thickness", { kind: "vapour_thickness", pointer: `${pointer}/vapour_thickness` }),
      ]),
    bridges.map((each, at) => el("div", { class: "fields even", "data-pointer": `${pointer}/bridges/${at}` },
      field(`Share of ${materialOf(each) ? nameOf(each) : `R ${withUnit(each.resistance, "resistance")}`}`, each, "fraction", { kind: "percent" }),
      button("Remove bridge", () => unbridge(at)))),
    el("div", { class: "fields" },
      bridges.length > 0 && field("In line with group (blank: crossing)", layer, "bridge_group", { wide: true }),
      picker("Add studs or battens of", bridge, "Search: timber, steel, …"),
      materialOf(layer) && picker("Replace the material with", replace)));
}
