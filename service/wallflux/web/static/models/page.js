// Model files: from a file's constructions to a project, and from saved assemblies to a file.
import { everything } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { caller, startPage } from "../lib/page.js";
import { h, redraw } from "../lib/view.js";
import { fileField, grid, note } from "../lib/widgets.js";
import { calculation, fetchBuilding } from "./calculating.js";
import { overrides, toIdentify } from "./choices.js";
import { constructions, filmChoices } from "./constructions.js";
import { library, listSaved } from "./library.js";
import { rememberedChoices } from "./remembered.js";
import { read, state, takeFile } from "./state.js";

/** @typedef {import("./state.js").Model} Model */

/** @param {string} id @param {Child[]} parts */
const card = (id, ...parts) => h("section", { id, class: "card" }, parts);

/** @param {Model} model */
function options(model) {
  const { field, errors } = formOf("option", model.options, model.faults);
  const tick = { kind: "checkbox", wide: true, after: read };
  const choices = filmChoices("By how the file uses each");
  return [
    grid(
      field("/air_film_id", "Air films of all", { choices, wide: true, after: read }),
      field("/reverse", "Flip the layer order of all", tick),
      field("/keep_still_air", "Keep the file's figures for still air", tick),
    ),
    errors(),
  ];
}

function upload() {
  const { model } = state;
  const label = "Drop or choose an IFC, ifcZIP, gbXML, IDF, epJSON or HBJSON file";
  return card(
    "upload",
    h("h1", {}, "From a model to a project"),
    fileField({ id: "model", label, chosen: model?.file, take: takeFile }),
    model && options(model),
    model && toIdentify(model),
    rememberedChoices(),
  );
}

function results() {
  const { model } = state;
  if (model?.outcome) {
    return [
      card("calculation", calculation(model, model.outcome), overrides(model)),
      card("constructions", constructions(model, model.outcome)),
    ];
  }
  const text = !model
    ? "Every construction in the file will be listed here, with its U-value or with what it lacks."
    : model.isReading
      ? `Reading ${model.file.name}…`
      : `${model.file.name} could not be read.`;
  return card("constructions", h("p", { class: "empty", role: "status" }, text));
}

function view() {
  if (caller.role === "auditor") {
    const why = note("An auditor's key can export assemblies, but cannot read a model.");
    return card("export", h("h1", {}, "Models"), why, library());
  }
  return h(
    "div",
    { class: "columns" },
    upload(),
    h("div", { class: "stack", "aria-busy": Boolean(state.model?.isReading) }, results()),
    card("export", library()),
  );
}

async function load() {
  addEventListener("storage", ({ key }) => key === "wallflux-map" && read().finally(redraw));
  everything("/v1/projects").then((projects) => {
    state.projects = projects.map((each) => each.name); // only to suggest, so nothing waits for it
    redraw();
  });
  [state.airFilms] = await Promise.all([everything("/v1/air-films"), listSaved(), read()]);
}

/** The server words its warnings in the units on show. */
function unitsChanged() {
  state.exporting.warnings = [];
  return Promise.all([read(), fetchBuilding(state.model?.stored)]);
}

await startPage({ view, load, unitsChanged });
