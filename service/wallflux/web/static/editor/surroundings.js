// What is around a build-up or cut out of it: the ground, an unheated space, a frame and openings.
import { materialOf, materialSearch, reference } from "../lib/materials.js";
import { drop, only } from "../lib/members.js";
import { counted } from "../lib/text.js";
import { bySystem, shown } from "../lib/units.js";
import { focusOn, h } from "../lib/view.js";
import { button, grid, note, row } from "../lib/widgets.js";
import { elementOf, fold, partName } from "./parts.js";

/** Each type's name, and its members beside the soil and the walls. @type {Record<string, string[]>} */
const GROUNDS = {
  slab: ["Slab", "exposed_perimeter", "edge_insulation"],
  suspended: ["Suspended floor", "exposed_perimeter", "void"],
  basement_floor: ["Basement floor", "exposed_perimeter", "depth"],
  basement_wall: ["Basement wall", "depth", "floor_resistance"],
};
/** @type {WeakMap<Json, Json>} what a design's ground has had, so that passing over a type loses none */
const groundsOf = new WeakMap();

/** @param {number} value @param {string} kind */
const suchAs = (value, kind) => ({ kind, placeholder: `such as ${shown(value, kind, 2)}` });

/** @param {string[]} values @returns {Choice[]} */
const choicesOf = (...values) =>
  values.map((each) => [each, each[0].toUpperCase() + each.slice(1)]);

/** @param {Form} form @param {(element: string) => void} becomes */
export function surroundings(form, becomes) {
  const design = form.get();
  const { ground, unheated_space: space, frame, openings, junctions } = design;
  const element = elementOf(design);
  const isOpaque = element !== "window";
  /** @param {string} name @param {string} title @param {unknown} isUsed @param {boolean} isOffered @param {() => Child} content */
  const panel = (name, title, isUsed, isOffered, content) =>
    Boolean(isUsed || isOffered) && fold(`${form.id}/${name}`, title, isUsed, content);
  return [
    panel("frame", "The frame", frame, !isOpaque, () => frameFields(form)),
    panel("ground", "The ground", ground, isOpaque && element !== "roof" && !space, () =>
      groundFields(form, becomes),
    ),
    panel("unheated_space", "A garage, porch or store outside", space, isOpaque && !ground, () =>
      spaceFields(form),
    ),
    panel(
      "openings",
      "Windows, doors and junctions",
      openings?.length || junctions?.length,
      isOpaque,
      () => openingFields(form),
    ),
  ];
}

/** @param {Form} whole @param {(element: string) => void} becomes */
function groundFields(whole, becomes) {
  const design = whole.get();
  /** @type {Form} */
  const form = whole.at("/ground");
  const ground = design.ground;
  /** @param {string} [type] */
  function set(type) {
    const had = { ...groundsOf.get(design), ...ground };
    groundsOf.set(design, had);
    if (!type) return drop(design, "ground");
    const element = type === "basement_wall" ? "wall" : "floor";
    if (elementOf({ assembly: design.assembly }) !== element) becomes(element);
    const soil =
      had.soil || !had.soil_conductivity
        ? { soil: had.soil ?? "sand" }
        : only(had, "soil_conductivity");
    design.ground = { type, ...soil, ...only(had, "wall_thickness", ...GROUNDS[type]) };
  }
  /** @type {Choice[]} */
  const types = Object.entries(GROUNDS).map(([type, [text]]) => [type, text]);
  /** @param {string} member */
  const has = (member) => GROUNDS[ground.type]?.includes(member);
  return [
    grid(
      form.field("/type", "In the ground as", {
        choices: [["", "Not in the ground"], ...types],
        set,
      }),
      ground && [
        form.field("/soil", "Soil", {
          choices: [...choicesOf("clay", "sand", "rock"), ["", "Another"]],
          after: () => drop(ground, "soil_conductivity"),
        }),
        !ground.soil && form.field("/soil_conductivity", "Its λ", { kind: "conductivity" }),
        form.field("/wall_thickness", "Thickness of the walls", { kind: "thickness" }),
        has("exposed_perimeter") &&
          form.field("/exposed_perimeter", "Exposed perimeter", { kind: "length" }),
        has("depth") && form.field("/depth", "Depth", { kind: "length" }),
        has("floor_resistance") &&
          form.field("/floor_resistance", "R of the basement's floor", { kind: "resistance" }),
        has("void") && voidFields(form.at("/void")),
        has("edge_insulation") && edgeFields(form.at("/edge_insulation")),
      ],
    ),
    ground &&
      note(
        "Moisture and summer heat are not checked against the ground. Give the area under Conditions.",
      ),
    form.errors(),
  ];
}

/** @param {Form} form */
const voidFields = (form) => [
  form.field("/height", "Height above ground", { kind: "length" }),
  form.field("/wall_u_value", "U of the void's walls", { kind: "u_value" }),
  form.field("/vent_area", "Vents", { kind: "vent_area" }),
  form.field("/wind_speed", "Wind speed", { kind: "speed" }),
  form.field("/shielding", "Shielding", {
    choices: choicesOf("sheltered", "average", "exposed"),
    value: form.get("/shielding") ?? "average",
  }),
];

/** @param {Form} form */
function edgeFields(form) {
  const edge = form.get();
  if (!edge) {
    /** @param {Json} material */
    const pick = (material) => form.set("", { orientation: "vertical", ...reference(material) });
    return materialSearch({
      id: form.id,
      label: "Add edge insulation of",
      withProducts: true,
      pick,
    });
  }
  return [
    form.field("/orientation", `Edge insulation of ${materialOf(edge) ? partName(edge) : "…"}`, {
      choices: choicesOf("vertical", "horizontal"),
      wide: true,
    }),
    form.field("/extent", "Its depth or width", { kind: "length" }),
    form.field("/thickness", "Its thickness", { kind: "thickness" }),
    button("Remove edge insulation", () => form.set("", undefined)),
  ];
}

/**
 * The rows of a list, each of which can be removed.
 * @param {Form} form @param {string} pointer @param {string} noun @param {(item: Form) => Child} fields
 */
function rows(form, pointer, noun, fields) {
  /** @type {Json[]} */
  const items = form.get(pointer) ?? [];
  /** @param {number} at */
  const remove = (at) => form.set(items.length > 1 ? `${pointer}/${at}` : pointer, undefined);
  return items.map((_, at) => {
    /** @type {Form} */
    const item = form.at(`${pointer}/${at}`);
    const removal = button(`Remove ${noun.toLowerCase()}`, () => remove(at));
    return h(
      "div",
      { class: "part", id: item.id },
      grid(item.field("/name", noun), fields(item), removal),
      item.errors(),
    );
  });
}

/** @param {Form} form @param {string} pointer @param {string} text */
function adder(form, pointer, text) {
  return button(text, () => {
    const items = form.get(pointer) ?? [];
    form.set(pointer, [...items, {}]);
    focusOn(`[id="${form.id}${pointer}/${items.length}/name"]`);
  });
}

/** @param {Form} whole */
function spaceFields(whole) {
  /** @type {Form} */
  const form = whole.at("/unheated_space");
  const isThere = Boolean(form.get());
  const set = (/** @type {unknown} */ isOn) => form.set("", isOn && { elements: [{}] });
  return [
    whole.field("/#space", "There is an unheated space on the outside", {
      kind: "checkbox",
      value: isThere,
      set,
    }),
    isThere && [
      note(
        "Give all that parts it from the outside air. Moisture and summer heat are then not checked.",
      ),
      grid(
        form.field("/volume", "Volume", { kind: "volume" }),
        form.field("/air_changes", "Air changes an hour", {
          kind: "number",
          placeholder: "0.1 sealed, 10 open",
        }),
        adder(form, "/elements", "+ Outer surface"),
      ),
      rows(form, "/elements", "Surface", (item) => [
        item.field("/area", "Its area", { kind: "area" }),
        item.field("/u_value", "Its U", { kind: "u_value" }),
      ]),
    ],
    form.errors(),
  ];
}

/** @param {Form} whole */
function frameFields(whole) {
  const design = whole.get();
  /** @type {Form} */
  const form = whole.at("/frame");
  /** @param {unknown} isOn */
  function set(isOn) {
    if (!isOn) return drop(design, "frame");
    drop(design, "area", "room");
    design.frame = {};
    // The standard test windows of EN 14351-1 and NFRC 100, the second in round feet.
    design.rectangle ??= bySystem(
      { width: "1.23 m", height: "1.48 m" },
      { width: "4 ft", height: "5 ft" },
    );
  }
  return [
    whole.field("/#frame", "It has a frame and a spacer", {
      kind: "checkbox",
      value: Boolean(design.frame),
      set,
    }),
    design.frame
      ? grid(
          form.field("/width", "Width of the frame", suchAs(0.1, "thickness")),
          form.field("/u_value", "U of the frame", suchAs(1.4, "u_value")),
          form.field(
            "/edge_transmittance",
            "ψ of the spacer",
            suchAs(0.08, "linear_transmittance"),
          ),
          form.field("/panes", "Panes side by side", { kind: "number", placeholder: "1" }),
          form.field("/mullion_width", "Width of the mullions", { kind: "thickness" }),
        )
      : note("Without a frame, the U-value is the glazing's alone, and flatters the window."),
    form.errors(),
  ];
}

/** @param {Form} form */
function openingFields(form) {
  /** @param {Form} item */
  function opening(item) {
    const { assembly, assembly_id: id, rectangle, frame } = item.get();
    const built = assembly
      ? `Built of ${counted(assembly.layers.length, "layer")}`
      : id && "Built as in the library";
    return [
      built
        ? note(`${built}${frame ? ", in a frame" : ""}: see “Edit as text”.`)
        : item.field("/u_value", "Rated U", { kind: "u_value" }),
      rectangle
        ? ["Width", "Height"].map((side) =>
            item.field(`/rectangle/${side.toLowerCase()}`, `${side} of each`, { kind: "length" }),
          )
        : item.field("/area", "Area of each", { kind: "area" }),
      item.field("/count", "How many", { kind: "number", placeholder: "1" }),
    ];
  }
  return [
    row(adder(form, "/openings", "+ Window or door"), adder(form, "/junctions", "+ Junction")),
    rows(form, "/openings", "Opening", opening),
    rows(form, "/junctions", "Junction", (item) => [
      item.field("/transmittance", "ψ", { kind: "linear_transmittance" }),
      item.field("/length", "Length", { kind: "length" }),
    ]),
    form.errors("/openings"),
    form.errors("/junctions"),
  ];
}
