// The building's table: a row for each element, with its openings beneath it.

import { verdictBadge } from "../lib/records.js";

import { shown, unitOf } from "../lib/units.js";
import { focusOn, h } from "../lib/view.js";
import { button, confirmed, row } from "../lib/widgets.js";
import { limitField, madeOf } from "./choices.js";
import { changed } from "./editing.js";
import { doubtAbout, recordChoices, removeButton } from "./parts.js";
import { newElement } from "./request.js";
import { state } from "./state.js";

/** @typedef {import("./state.js").Editor} Editor */

/** @type {Choice[]} */
const TYPES = ["Wall", "Roof", "Floor", "Window", "Rooflight", "Door"].map((name) => [
  name.toLowerCase(),
  name,
]);
const WITHOUT_FIELDS = {
  ground: "the ground",
  frame: "a frame",
  unheated_space: "an unheated space",
};
const MANY_OPTIONS = 3000; // beyond which only the row in use has its whole lists, to keep typing quick
/** The U, area and count, of an element or an opening. @param {Form} form @param {Json} [found] */
function figureFields(form, found) {
  const part = form.get();
  const isTyped = !(part.calculation_id || part.assembly || part.assembly_id);
  const taken = { disabled: true, value: shown(found?.u_value, "u_value", 3) };
  const isBySides = Boolean(part.rectangle || part.room);
  return [
    isTyped
      ? form.field("/u_value", "U", { kind: "u_value" })
      : form.field("/u_value", `U, ${unitOf("u_value")}`, taken),
    form.field("/area", "Area", {
      kind: "area",
      disabled: isBySides,
      placeholder: isBySides ? "below" : "",
    }),
    form.field("/count", "Count", { kind: "number", placeholder: "1" }),
  ];
}

/** The line beneath a row, for all that it has beyond its columns. @param {Form} form */
function extras(form) {
  const part = form.get();
  /** @param {string} text @param {string} question @param {string} member */
  const dropButton = (text, question, member) =>
    button(
      text,
      async () => {
        if (await confirmed(question, "What is saved does not change until you save again.", text))
          delete part[member];
        changed();
      },
      { class: "small" },
    );
  const shape = ["rectangle", "room"].find((member) => part[member]);
  const sides = shape === "room" ? ["Length", "Width", "Height"] : ["Width", "Height"];
  const all = [
    doubtAbout(part.calculation_id),
    state.frameless.get(part.calculation_id) &&
      "This U is of the glazing alone. Add the frame to its record, or type in the whole window's U.",
    shape === "room" && "The four walls of a room:",
    shape &&
      sides.map((side) => form.field(`/${shape}/${side.toLowerCase()}`, side, { kind: "length" })),
    shape &&
      !part.frame &&
      dropButton("Use an area", "Use an area in place of these sides?", shape),
    part.requirement && [
      form.field("/requirement/u_value", "Limit on U", { kind: "u_value" }),
      form.field("/requirement/name", "Limit's name"),
    ],
    part.ground?.exposed_perimeter != null &&
      form.field("/ground/exposed_perimeter", "Exposed perimeter", { kind: "length" }),
    part.assembly_revision && `Kept at revision ${part.assembly_revision} of its assembly.`,
    ...Object.entries(WITHOUT_FIELDS).map(
      ([member, what]) =>
        part[member] && [
          `Its U allows for ${what}, which is kept as it was given.`,
          dropButton("Leave it out", `Leave out ${what}?`, member),
        ],
    ),
  ].filter(Boolean);
  return [all.length > 0 && h("div", { class: "extras" }, all), form.errors()];
}

/** @param {Form} form @param {Json} element @param {boolean} isWhole @param {Json} [found] */
function openingRow(form, element, isWhole, found) {
  const name = form.get("/name") ?? "this opening";
  return h(
    "div",
    {
      class: "line opening",
      role: "group",
      "aria-label": `Opening: ${form.get("/name") ?? "new"}`,
    },
    form.field("/name", "Opening", { placeholder: "Window or door" }),
    madeOf(form, [], isWhole),
    figureFields(form, found),
    h("div", { class: "note" }, "Cut out of the area above."),
    h("div", { class: "actions" }, removeButton(element, "openings", form.get(), name)),
    extras(form),
  );
}

/** @param {Form} form @param {Editor} editor @param {Choice[]} records */
function elementRow(form, editor, records) {
  const element = form.get();
  const { elements } = editor.request;
  const found = editor.answer?.rows.get(element);
  const options =
    elements.length * (records.length + state.assemblies.length + state.limits.length / 4);
  const isLazy = options > MANY_OPTIONS;
  const isWhole = !isLazy || editor.activeRow === element;
  /** @type {Handler} */
  function activate({ target }) {
    editor.activeRow = target.localName === "select" ? element : undefined;
  }
  function addOpening() {
    element.openings = [...(element.openings ?? []), {}];
    changed();
    focusOn(`[id="${form.id}/openings/${element.openings.length - 1}/name"]`);
  }
  const name = element.name ?? "this row";
  const loss = found && shown(found.conductance, "conductance", 3);
  return h(
    "div",
    {
      class: "element",
      role: "group",
      "aria-label": element.name ?? "New row",
      onfocusin: isLazy && activate,
      onpointerdown: isLazy && activate,
    },
    h(
      "div",
      { class: "line" },
      form.field("/name", "Name"),
      form.field("/type", "Type", { choices: TYPES }),
      madeOf(form, records, isWhole),
      figureFields(form, found),
      form.field("/reduction_factor", "Factor b", { kind: "number", placeholder: "1" }),
      limitField(form, isWhole),
      h(
        "div",
        { class: "loss figure" },
        loss && `${loss} ${unitOf("conductance")}`,
        " ",
        verdictBadge(found?.compliance?.meets),
      ),
      h(
        "div",
        { class: "actions" },
        button("+ Opening", addOpening, {
          class: "small",
          "aria-label": `Add an opening to ${name}`,
        }),
        removeButton(editor.request, "elements", element, name, elements.length === 1),
      ),
      extras(form),
    ),
    (element.openings ?? []).map((/** @type {Json} */ _, /** @type {number} */ at) =>
      openingRow(form.at(`/openings/${at}`), element, isWhole, found?.openings[at]),
    ),
  );
}

/** @param {Form} form @param {Editor} editor */
export function elementTable(form, editor) {
  /** @type {Json[]} */
  const elements = editor.request.elements;
  const records = recordChoices("heat_flow", "solve");
  function add() {
    elements.push(newElement());
    changed();
    focusOn(`[id="${form.id}/elements/${elements.length - 1}/name"]`);
  }
  const sized = [`U\n${unitOf("u_value")}`, `Area of one\n${unitOf("area")}`];
  const headings = ["Name", "Type", "Made of", ...sized, "Count", "Factor b", "Limit", "Heat loss"];
  return h(
    "div",
    { class: "envelope" },
    h(
      "div",
      { class: "line head", "aria-hidden": true },
      headings.map((text) => h("div", {}, text)),
    ),
    elements.map((_, at) => elementRow(form.at(`/elements/${at}`), editor, records)),
    row(
      button("Add a row", add),
      h(
        "span",
        { class: "note" },
        "An area includes its openings, but not a window that has its own row. b is 1 to the outside, about 0.5 to a cellar, and 0 for a party wall.",
      ),
    ),
  );
}
