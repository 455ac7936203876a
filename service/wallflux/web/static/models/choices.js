// What the user has said a file's names mean. The choices serve every model, so each is on show.
import { formOf } from "../lib/form.js";
import { figuresOf, known, materialSearch, nameOf } from "../lib/materials.js";
import { inSi, withUnit } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, dialog, note, notice, row } from "../lib/widgets.js";
import { folded, hasFigures, partsOf, statedU } from "./reading.js";
import { completeOf, lackingOf, remember, state } from "./state.js";

/** @typedef {import("./state.js").Model} Model */

/** @type {Record<string, string>} */
const PLACES = { outdoors: "outdoors", ground: "the ground", unheated: "an unheated space" };

/** @param {string} name */
export const choiceFor = (name) =>
  state.choices.get(name) ?? [...state.choices].find(([key]) => folded(key) === folded(name))?.[1];

/** Without a choice, it forgets. @param {string} name @param {unknown} [choice] */
const choose = (name, choice) =>
  remember((choices) => {
    for (const key of choices.keys()) if (folded(key) === folded(name)) choices.delete(key);
    if (choice) choices.set(name, choice);
  });

/** @param {any} choice */
export function inWords(choice) {
  if (typeof choice === "string") return nameOf(known(choice) ?? { name: choice });
  if (choice?.cavity) return "an air cavity";
  if (choice?.resistance) return `R ${withUnit(choice.resistance, "resistance")}`;
  if (choice?.u_value) return `U ${withUnit(choice.u_value, "u_value")}`;
  return "your own figures";
}

/** @param {string} name @param {string} [text] */
export const forgetButton = (name, text = "Forget") =>
  button(text, () => choose(name), { class: "small", "aria-label": `${text}: ${name}` });

/** A figure to type and use. @param {Json} typed @param {string} kind @param {string} label @param {Handler} close */
function figureForm(typed, kind, label, close) {
  /** @param {Json} event */
  function onsubmit(event) {
    event.preventDefault();
    if (inSi(typed[kind], kind) > 0) return close({ [kind]: typed[kind] });
    typed.faults = [{ pointer: `/${kind}`, detail: "Give a number above zero." }];
  }
  const field = formOf("choice", typed, typed.faults).field(`/${kind}`, label, { kind });
  return h("form", { class: "figure", onsubmit }, field, h("button", {}, "Use this figure"));
}

/** @param {string} name a layer's */
export async function askForLayer(name) {
  const typed = { resistance: choiceFor(name)?.resistance };
  const choice = await dialog(`What is “${name}”?`, (close) => [
    materialSearch({ id: "material", label: "A catalogue material", pick: ({ id }) => close(id) }),
    figureForm(typed, "resistance", "Or a known resistance", close),
    row(button("An air cavity", () => close({ cavity: {} }))),
    note("The file's thickness is kept. This browser remembers the choice for every model."),
    row(button("Cancel", () => close())),
  ]);
  if (choice) choose(name, choice);
}

/** @param {string} name a construction's */
async function askForU(name) {
  const typed = { u_value: choiceFor(name)?.u_value };
  const choice = await dialog(`The U-value of “${name}”`, (close) => [
    figureForm(typed, "u_value", "U-value", close),
    note("With its films, and without any ground. This browser remembers it for every model."),
    row(button("Cancel", () => close())),
  ]);
  if (choice) choose(name, choice);
}

/** @param {string} name @param {Child} lack @param {Child[]} controls */
function nameRow(name, lack, ...controls) {
  const choice = choiceFor(name);
  const marks = { class: "small", "aria-label": `Forget: ${name}`, disabled: !choice };
  return h(
    "li",
    { key: name },
    h("strong", {}, name),
    h("div", { class: choice ? "settled" : "lack" }, choice ? `Taken as ${inWords(choice)}` : lack),
    row(
      controls,
      button("Forget", () => choose(name), marks),
    ),
  );
}

/** @param {string} name @param {string[]} ids */
function layerRow(name, ids) {
  const suggestions = ids.map((id) =>
    button(inWords(id), () => choose(name, id), {
      class: "small",
      title: figuresOf(known(id) ?? {}),
      "aria-pressed": choiceFor(name) === id,
    }),
  );
  const marks = { class: "small", "aria-label": `Choose for ${name}` };
  const other = button("Choose…", () => askForLayer(name), marks);
  return nameRow(name, "Not identified", suggestions, other);
}

/** @param {string} name @param {Json} [part] */
function partRow(name, part) {
  const place = part && PLACES[part.boundary];
  const marks = { class: "small", "aria-label": `Give a U-value to ${name}` };
  const give = button("Give a U-value…", () => askForU(name), marks);
  return nameRow(name, part ? `No U-value: ${part.type} to ${place}` : "As in the file", give);
}

/** Returns the choices that this file uses, each with any figure of the file's that it replaces. @param {Model} model */
function inUse({ reading, outcome }) {
  if (!reading || !outcome) return [];
  /** @type {Json[]} */
  const parts = reading.constructions.flatMap(partsOf);
  return [...state.choices].flatMap(([name, choice]) => {
    /** @param {Json} each */
    const isIt = (each) => folded(each.construction ?? each.name) === folded(name);
    if (choice?.u_value) {
      const own = statedU(reading, name) ?? completeOf(outcome).find(isIt)?.u_value;
      const replaced = own ? `U ${withUnit(own, "u_value", 3)}` : "";
      return outcome.envelope?.parts.some(isIt) ? [{ name, choice, replaced }] : [];
    }
    const own = parts.filter(isIt).find(hasFigures);
    return parts.some(isIt) ? [{ name, choice, replaced: own ? fileFigure(own) : "" }] : [];
  });
}

/** @param {Json} part */
function fileFigure({ resistance, conductivity }) {
  if (resistance) return `R ${withUnit(resistance, "resistance", 3)}`;
  return conductivity ? `conductivity of ${withUnit(conductivity, "conductivity", 3)}` : "air gap";
}

/** @param {Model} model */
export const overrides = (model) =>
  inUse(model)
    .filter((each) => each.replaced)
    .map(({ name, choice, replaced }) =>
      notice(
        "doubt",
        h("strong", {}, "A remembered choice overrides the file. "),
        `“${name}” is taken as ${inWords(choice)}, in place of the file's ${replaced}. `,
        forgetButton(name, "Use the file's figures"),
      ),
    );

/** @param {Model} model */
export function toIdentify(model) {
  const { unknown: layers, lacking: parts, outcome } = model;
  const stillLacking = new Set(outcome && lackingOf(outcome).map((part) => part.construction));
  const listed = new Set([...layers.keys(), ...parts.keys()].map(folded));
  const earlier = inUse(model).filter((each) => !each.replaced && !listed.has(folded(each.name)));
  /** @param {string} title @param {string} hint @param {Child[]} rows */
  const list = (title, hint, rows) =>
    rows.length > 0 &&
    h("div", { key: title }, h("h2", {}, title), note(hint), h("ul", { class: "names" }, rows));
  return [
    list(
      "Materials to identify",
      "Suggestions go by name alone. None is used until you choose it.",
      [...layers].map(([name, ids]) => layerRow(name, ids)),
    ),
    list(
      "Areas without a U-value",
      "The building's heat loss needs them all. Identify their layers, or give a figure.",
      [...parts]
        .filter(([name]) => choiceFor(name)?.u_value || stillLacking.has(name))
        .map(([name, part]) => partRow(name, part)),
    ),
    list(
      "Identified by your earlier choices",
      "The file has no figures for these.",
      earlier.map(({ name, choice }) => (choice?.u_value ? partRow(name) : layerRow(name, []))),
    ),
  ];
}
