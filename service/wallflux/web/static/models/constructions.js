// The file's constructions, each with its U-value or with what it lacks.
import { formOf } from "../lib/form.js";
import { recordPath, reportLink } from "../lib/records.js";
import { keep } from "../lib/storage.js";
import { counted, dotted } from "../lib/text.js";
import { shown, unitOf, withUnit } from "../lib/units.js";
import { h } from "../lib/view.js";
import { badge, button, note, row, table, warningList } from "../lib/widgets.js";
import { storedOf } from "./calculating.js";
import { askForLayer, choiceFor, inWords } from "./choices.js";
import { isSaved, save } from "./library.js";
import { hasFigures, partsOf } from "./reading.js";
import { completeOf, read, state } from "./state.js";

/** @typedef {import("./state.js").Model} Model */

/** @param {string} otherwise @returns {Choice[]} */
export const filmChoices = (otherwise) => [
  ["", otherwise],
  ...state.airFilms.map(({ id, name }) => /** @type {Choice} */ ([id, name])),
];

/** Returns an entry as it is saved or opened. @param {Model} model @param {Json} entry @returns {Json} */
function named({ asked }, entry) {
  const name = asked?.reverse ? `${entry.name.slice(0, 190)} (flipped)` : entry.assembly.name;
  return { ...entry, assembly: { ...entry.assembly, name } };
}

/** @param {Json} entry */
function openInWorkbench({ assembly, warnings }) {
  keep("handed", { assembly, warnings }, sessionStorage);
  location.assign("/?handed");
}

/** @param {Json} entry */
const layersOf = (entry) =>
  entry.layers.map((/** @type {Json} */ { name, thickness }, /** @type {number} */ at) => {
    const lack = entry.unresolved.find((/** @type {Json} */ each) => each.layer === at);
    const choice = choiceFor(name);
    return h(
      "li",
      {},
      dotted(name, thickness > 0 && withUnit(thickness, "thickness")),
      " ",
      button("Change", () => askForLayer(name), { class: "small", "aria-label": `Change ${name}` }),
      choice && !choice.u_value && note(`Taken as ${inWords(choice)}`),
      lack && h("div", { class: "lack" }, lack.reason),
    );
  });

/** @param {Model} model @param {number} at */
function filmField(model, at) {
  const forAll = model.options.air_film_id;
  return formOf("film", model.films).field(`/${at}`, "Air films", {
    choices: filmChoices("By how the file uses it"),
    after: read,
    ...(forAll && { disabled: true, value: forAll }),
  });
}

/** @param {Model} model @param {Json} entry @param {string} [recordId] */
function actions(model, entry, recordId) {
  const own = named(model, entry);
  const isKept = isSaved(own);
  return row(
    button("Open in workbench", () => openInWorkbench(own), { class: "small" }),
    button(isKept ? "Saved" : "Save", () => save([own]), {
      class: "small save",
      "aria-disabled": Boolean(isKept || model.isReading),
    }),
    recordId && reportLink(`${recordPath(recordId)}/report`, {}, "Report"),
  );
}

/** @param {Model} model @param {Json} entry @param {number} at */
function constructionRow(model, entry, at) {
  const recorded = storedOf(model)?.answer.assemblies[at];
  const { u_value: u, resistance_without_films: r, stated_u_value: stated } = recorded ?? entry;
  const isSkipped = entry.status === "skipped";
  const film = state.airFilms.find((each) => each.id === entry.air_film_id)?.name;
  const isChosen = model.films[at] || model.options.air_film_id;
  const isOverridden = partsOf(model.reading?.constructions[at]).some(
    (part) => hasFigures(part) && choiceFor(part.name) && !choiceFor(part.name).u_value,
  );
  const differs = entry.warnings.some((/** @type {Json} */ w) => w.code === "stated_u_differs");
  const warned = entry.warnings.length > 0 && counted(entry.warnings.length, "warning");
  const inside = h(
    "details",
    {},
    h("summary", {}, dotted(isSkipped ? "Layers" : "Layers and films", warned)),
    !isSkipped && filmField(model, at),
    !isSkipped && note(isChosen ? "Your choice, for its own record." : entry.air_film_reason),
    h("ol", {}, layersOf(entry)),
    warningList(entry.warnings),
  );
  return [
    [
      h("strong", {}, entry.name),
      " ",
      entry.status === "incomplete" && badge("doubt", "Incomplete"),
      isSkipped && badge("", "Skipped"),
      isOverridden && badge("doubt", "File overridden"),
      note(entry.reason ?? (entry.assembly.air_film ? "With the file's outside film" : film)),
      entry.assembly && actions(model, entry, recorded?.record_id),
      entry.layers.length > 0 && inside,
    ],
    shown(r, "resistance", 3),
    [
      h("strong", {}, shown(u, "u_value", 3)),
      stated && note(`file: ${shown(stated, "u_value", 3)}`),
      differs && h("div", { class: "lack" }, "far from ours"),
    ],
  ];
}

/** @param {Model} model @param {Json} outcome */
export function constructions(model, outcome) {
  /** @type {Json[]} */
  const entries = outcome.assemblies;
  const complete = completeOf(outcome).map((entry) => named(model, entry));
  const headings = [
    "Construction",
    `R\u00a0layers\n${unitOf("resistance")}#`,
    `U\n${unitOf("u_value")}#`,
  ];
  const unused = ["unused_mapping", "unused_u_value"]; // remembered from other models
  return [
    row(
      h("h2", {}, `${complete.length} of ${counted(entries.length, "construction")} complete`),
      button("Save all that are complete", () => save(complete), {
        "aria-disabled": Boolean(model.isReading || complete.every(isSaved)),
      }),
    ),
    note(storedOf(model) ? "These figures are on record." : "A preview, until you calculate."),
    warningList(outcome.warnings.filter((/** @type {Json} */ w) => !unused.includes(w.code))),
    table(
      "Constructions",
      headings,
      entries.map((entry, at) => constructionRow(model, entry, at)),
    ),
  ];
}
