// What a design is checked against, and in what conditions.
import { climateFields } from "../lib/climates.js";
import { drop, only } from "../lib/members.js";
import { shown, withUnit } from "../lib/units.js";
import { button, grid, note } from "../lib/widgets.js";
import { elementOf, isInAir, lists } from "./parts.js";

/** @type {Choice[]} */
const ROOMS = [
  [1, "Store (class 1)"],
  [2, "Office (class 2)"],
  [3, "Dwelling (class 3)"],
  [4, "Kitchen or sports hall (class 4)"],
  [5, "Pool (class 5)"],
  ["normal", "Normal occupancy"],
  ["high", "High occupancy"],
  ["fixed", "Fixed air, as in a cold store"],
];
/** @type {Choice[]} */
const JUDGED = [
  ["element", "The whole element"],
  ["construction", "The construction alone"],
  ["glazing", "The glazing alone"],
];
/** @type {Choice[]} */
const MODES = [
  ["curve", "Curves where known"],
  ["estimated", "Estimated curves too"],
  ["design", "Design values"],
];
/** @type {Choice[]} */
const BRIDGING = [
  ["", "Automatic"],
  ["iso6946", "ISO 6946 mean"],
  ["numerical", "Numerical"],
  ["parallel_path", "Parallel paths"],
  ["isothermal_planes", "Isothermal planes"],
];

/** @param {Form} form */
export function limitFields(form) {
  const design = form.get();
  const element = elementOf(design);
  const limits = lists.limits.filter(
    (limit) =>
      limit.element === element ||
      limit.id === design.requirement_id ||
      (limit.element === "door" && element === "window") ||
      (limit.place === "ground_or_unheated" && !isInAir(design)),
  );
  /** @param {string | undefined} country @returns {Choice} */
  const group = (country) => [
    country ?? "Any country",
    limits
      .filter((limit) => limit.country === country)
      .map((limit) => [limit.id, `${limit.name} (${shown(limit.u_value, "u_value")})`]),
  ];
  const countries = [...new Set(limits.map((limit) => limit.country))].sort();
  /** @param {string | undefined} id */
  function set(id) {
    drop(design, "requirement", "requirement_id");
    if (id === "own") design.requirement = { name: "Own limit" };
    else if (id) design.requirement_id = id;
  }
  return [
    form.field("/requirement_id", "Limit to meet", {
      choices: [["", "None"], ["own", "My own"], ...countries.map(group)],
      value: design.requirement ? "own" : design.requirement_id,
      wide: true,
      set,
    }),
    design.requirement && [
      form.field("/requirement/name", "Name of the limit"),
      form.field("/requirement/u_value", "Highest U", { kind: "u_value" }),
      form.field("/requirement/applies_to", "It applies to", {
        choices: JUDGED,
        value: design.requirement.applies_to ?? "element",
      }),
    ],
  ];
}

/** @param {Form} whole @param {string} pointer  of the year within the request */
export function yearFields(whole, pointer) {
  /** @type {Form} */
  const form = whole.at(pointer);
  const year = form.get();
  function weatherChanged() {
    const now = form.get();
    if (!now.climate_id && !now.climate) return pointer && whole.set(pointer, undefined);
    drop(now, "months");
    now.indoor ??= { humidity_class: 3 };
  }
  const isRoof = elementOf(whole.get()) === "roof";
  return grid(
    climateFields(form, "Town, for moisture through the year", weatherChanged),
    year?.months && [
      note("The year has twelve months of its own, until you choose a town."),
      pointer && button("Remove the months", () => whole.set(pointer, undefined)),
    ],
    year?.indoor && roomFields(form, whole.get()),
    year &&
      (isRoof || year.sky_cooling != null) &&
      form.field("/sky_cooling", "Cooling by the night sky", {
        kind: "temperature_difference",
        placeholder: "automatic",
      }),
    pointer &&
      year?.conductivity_mode &&
      form.field("/conductivity_mode", "The year's conductivities", { choices: MODES }),
  );
}

/** @param {Form} form  of the year @param {Json} design */
function roomFields(form, design) {
  const indoor = form.get("/indoor");
  const room = indoor.occupancy ?? indoor.humidity_class ?? "fixed";
  /** @param {string} chosen */
  function set(chosen) {
    const winter = indoor.humidity_class && only(indoor, "temperature");
    const fixed = { temperature: design.inside_temperature, humidity: design.inside_humidity };
    const other = chosen === "fixed" ? fixed : { occupancy: chosen };
    form.set("/indoor", Number(chosen) ? { ...winter, humidity_class: Number(chosen) } : other);
  }
  const kind = "temperature";
  return [
    form.field("/indoor", "Room", { choices: ROOMS, value: room, set }),
    indoor.humidity_class &&
      form.field("/indoor/temperature", "Room in winter", { kind, placeholder: shown(20, kind) }),
    room === "fixed" && [
      form.field("/indoor/temperature", "Room all year", { kind }),
      form.field("/indoor/humidity", "Its humidity", { kind: "humidity" }),
    ],
  ];
}

/** @param {Form} form */
export function conditionFields(form) {
  const design = form.get();
  const placeholder = "for moisture";
  return [
    form.field("/outside_temperature", "Outside", { kind: "temperature" }),
    form.field("/inside_temperature", "Inside", { kind: "temperature" }),
    sizeFields(form),
    isInAir(design) && [
      form.field("/outside_humidity", "Outside humidity", { kind: "humidity", placeholder }),
      form.field("/inside_humidity", "Inside humidity", { kind: "humidity", placeholder }),
      form.field("/dynamic", "Check summer heat", { kind: "checkbox" }),
    ],
  ];
}

/** @param {Form} form */
function sizeFields(form) {
  const design = form.get();
  const shape = ["room", "rectangle"].find((name) => design[name]);
  if (!shape) {
    const placeholder = isInAir(design) ? "optional" : "";
    return form.field("/area", "Whole area", { kind: "area", placeholder });
  }
  const sides = shape === "room" ? ["Length", "Width", "Height"] : ["Width", "Height"];
  const of = shape === "room" ? " of the room" : "";
  const after = () => Object.keys(design[shape]).length || design.frame || drop(design, shape);
  return sides.map((side) =>
    form.field(`/${shape}/${side.toLowerCase()}`, side + of, { kind: "length", after }),
  );
}

/** @param {Json} design */
export const hasOwnMethod = ({ assembly = {}, conductivity_mode: mode = "curve", subdivide }) =>
  assembly.bridging_method || assembly.u_surcharge || mode !== "curve" || subdivide === false;

/** @param {Form} form */
export function methodFields(form) {
  const design = form.get();
  const value = design.conductivity_mode ?? "curve";
  return [
    form.field("/conductivity_mode", "Conductivities", { choices: MODES, value }),
    design.assembly && [
      form.field("/assembly/bridging_method", "Studs and joints", { choices: BRIDGING }),
      form.field("/assembly/u_surcharge", "Surcharge on U", { kind: "u_value" }),
    ],
    form.field("/subdivide", `Slice layers at R ${withUnit(0.25, "resistance", 2)} for moisture`, {
      kind: "checkbox",
      wide: true,
      value: design.subdivide ?? true,
      set: (isOn) => form.set("/subdivide", isOn ? undefined : false),
    }),
    note("Automatic is the ISO 6946 mean, or numerical where there are steel channels."),
  ];
}
