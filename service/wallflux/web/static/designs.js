// The workbench's design is a heat-flow request. These are the ways to start one.
import { json } from "./api.js";

const CONDITIONS = { outside_temperature: -5, inside_temperature: 20 };
const STUDS = [{ material_id: "timber-500", fraction: 0.12 }];
const EXAMPLE = {
  assembly: {
    name: "Timber frame behind brick",
    layers: [
      { material_id: "brick-solid-115mm-2170", thickness: 0.115 },
      { cavity: {}, thickness: 0.05 },
      { material_id: "fibreboard-250", thickness: 0.035 },
      { material_id: "mineral-wool-k031", thickness: 0.16, bridges: STUDS },
      { material_id: "polyethylene-250um" },
      { material_id: "plasterboard", thickness: 0.0125 },
    ],
    air_film_id: "iso6946-wall",
  },
  ...CONDITIONS,
  outside_humidity: 80,
  inside_humidity: 50,
  area: 20,
};

const only = (holder, ...names) =>
  Object.fromEntries(names.filter((name) => holder[name] != null).map((name) => [name, holder[name]]));

export const keepDraft = (design) => sessionStorage.setItem("wallflux-design", JSON.stringify(design));
export const draft = () => JSON.parse(sessionStorage.getItem("wallflux-design")) ?? structuredClone(EXAMPLE);

export function openInWorkbench(assembly, remarks) {
  keepDraft({ assembly, ...CONDITIONS });
  sessionStorage.setItem("wallflux-remarks", JSON.stringify(remarks));
  location.assign("/");
}

/** Returns, once, what the import had to say of the construction that was opened. */
export function takeRemarks() {
  const remarks = JSON.parse(sessionStorage.getItem("wallflux-remarks")) ?? [];
  sessionStorage.removeItem("wallflux-remarks");
  return remarks;
}

export const PART_TAKEN = {
  compare: "This is the comparison's alternative.",
  condensation: "This is the year's wall, in January's conditions.",
  sweep: "This is the sweep's first variant.",
};

export async function savedAssembly(id) {
  const saved = await json(`/v1/assemblies/${id}`);
  return only(saved, "name", "layers", "air_film_id", "air_film_revision", "air_film", "bridging_method");
}

/** Returns the design that a record of any kind was made of, with today's revisions of its materials. */
export function designOf({ kind, inputs, result, label, project }) {
  inputs = inputs.alternative ?? { ...inputs.months?.[0], ...inputs };
  const design = {
    ...only({ label: kind === "heat_flow" ? label : null, project }, "label", "project"),
    ...only(inputs, "outside_temperature", "inside_temperature", "outside_humidity", "inside_humidity"),
    ...only(inputs, "area", "conductivity_mode", "subdivide"),
    assembly: assemblyOf(inputs.assembly),
    openings: (inputs.openings ?? []).map((each) => (each.assembly ? { ...each, assembly: assemblyOf(each.assembly) } : each)),
  };
  for (const { layer, property, values, value } of result.axes ?? [result.solution].filter(Boolean)) {
    const changed = design.assembly.layers[layer];
    if (property !== "thickness") {
      const kept = only(inputs.assembly.layers[layer].material ?? {}, "name", "vapour_resistance_factor");
      delete changed.material_id;
      delete changed.material;
      Object.assign(changed, values ? { material_id: values[0] } : { material: { ...kept, conductivity: value } });
    } else if (value === 0) design.assembly.layers.splice(layer, 1);
    else changed.thickness = value ?? values[0];
  }
  return design;
}

function assemblyOf(resolved) {
  const film = resolved.air_film;
  return {
    ...only(resolved, "name", "bridging_method"),
    layers: resolved.layers.map(partOf),
    ...(film.id ? { air_film_id: film.id } : { air_film: only(film, "outside_resistance", "inside_resistance", "direction") }),
  };
}

function partOf({ material, bridges, ...rest }) {
  const made = material && (material.id ? { material_id: material.id } : { material });
  return { ...rest, ...made, ...(bridges && { bridges: bridges.map(partOf) }) };
}
