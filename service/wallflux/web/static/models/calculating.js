// Calculating a model into a project.
import { download, errorsOf, everything, json, send, withFile, withQuery } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { findingsOf, headlines, recordPath } from "../lib/records.js";
import { counted } from "../lib/text.js";
import { h, redraw } from "../lib/view.js";
import { button, dialog, grid, note, notice, row, warningList } from "../lib/widgets.js";
import { completeOf, lackingOf, state, stemOf, uploadOf } from "./state.js";

/** @typedef {import("./state.js").Model} Model */
/** @typedef {import("./state.js").Stored} Stored */

const ROUTE = "/v1/calculations/model";
const BUILDING = "Whole building"; // the label that the server gives it
const OF_WRITING = ["elements_left_alone", "ground_contact", "more_warnings"];

/** @param {Model} model */
function signatureOf({ outcome }) {
  const assemblies = outcome?.assemblies.map((/** @type {Json} */ entry) => entry.assembly);
  return JSON.stringify([assemblies, outcome?.envelope, state.conditions]);
}

/** Returns the records of what is on show, if there are any. @param {Model} model */
export const storedOf = (model) =>
  model.stored?.signature === signatureOf(model) ? model.stored : undefined;

/** @param {Json} answer @returns {string[]} */
const idsOf = ({ assemblies, building }) =>
  [...assemblies.map((/** @type {Json} */ each) => each.record_id), building?.id].filter(Boolean);

/** @param {Json[]} earlier @param {string} project @returns {Promise<"replace" | "add" | undefined>} */
const askAbout = (earlier, project) =>
  dialog("Replace the earlier records?", (close) => [
    h("p", {}, `“${project}” already has ${counted(earlier.length, "record")} of the same name:`),
    h(
      "ul",
      { class: "earlier", tabindex: 0, "aria-label": "Earlier records" },
      earlier.map((each) => h("li", {}, `${each.sequence}. ${each.label} (${each.created_by})`)),
    ),
    note("Replacing withdraws them, with any changes made since. They stay in the history."),
    row(
      button("Cancel", () => close()),
      button("Keep both", () => close("add")),
      button("Replace them", () => close("replace"), { class: "primary" }),
    ),
  ]);

/** Returns the records that a new calculation would double. @param {Json[]} current @param {Json} outcome @param {boolean} withBuilding */
function doubled(current, outcome, withBuilding) {
  const names = new Set(completeOf(outcome).map((entry) => entry.name));
  return current.filter(({ kind, label }) =>
    kind === "building"
      ? withBuilding && label === BUILDING
      : kind === "heat_flow" && names.has(label),
  );
}

/** @param {Model} model @param {Pick<Stored, "key" | "options">} attempt */
async function writeIfc({ file }, { key, options }) {
  const body = withFile(file, { ...options, output: "ifc" });
  const response = await send(ROUTE, body, { headers: { "Idempotency-Key": key } });
  const name = encodeURI(`${stemOf(file)}-u-values.ifc`).replaceAll("%20", " ");
  const headers = { "Content-Disposition": `attachment; filename="${name}"` };
  await download(new Response(await response.blob(), { headers }));
  /** @type {Json[]} */
  const warnings = JSON.parse(response.headers.get("Wallflux-Warnings") ?? "[]");
  return warnings.filter((each) => OF_WRITING.includes(each.code));
}

/** @param {Model} model @param {Json} outcome @param {boolean} withIfc */
async function store(model, outcome, withIfc) {
  // All is taken now, since the page may be changed while this waits.
  const [signature, upload, before] = [signatureOf(model), uploadOf(model), storedOf(model)];
  const building = Boolean(state.conditions.building && outcome.envelope);
  /** @type {Json} */
  const options = { ...model.asked, ...state.conditions, building };
  const { project } = options;
  const current = await everything("/v1/calculations", { project, state: "current" });
  const ids = new Set(current.map((each) => each.id));
  if (withIfc && before && idsOf(before.answer).every((id) => ids.has(id))) {
    before.writing = await writeIfc(model, before); // so that it names the records on show
    return;
  }
  const earlier = doubled(current, outcome, building && !lackingOf(outcome).length);
  const wish = earlier.length ? await askAbout(earlier, project) : "add";
  if (!wish) return;
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const writing = withIfc ? await writeIfc(model, { key, options }) : [];
  const headers = { "Idempotency-Key": key };
  const answer = await json(ROUTE, withFile(upload, options), { headers });
  /** @type {Stored} */
  const stored = { signature, key, options, answer, writing, replaced: 0 };
  model.stored = stored;
  const reason = `Replaced by a new calculation of ${model.file.name}`.slice(0, 200);
  for (const [at, { id }] of (wish === "replace" ? earlier : []).entries()) {
    await json(`${recordPath(id)}/withdraw`, { reason });
    stored.replaced = at + 1;
  }
  await fetchBuilding(stored);
}

/** @param {Stored} [stored] */
export async function fetchBuilding(stored) {
  if (stored?.answer.building) stored.building = await findingsOf(stored.answer.building.id);
}

/** @param {Model} model @param {boolean} withIfc */
async function calculate(model, withIfc) {
  const { outcome } = model;
  const needed = {
    project: "Name the project.",
    outside_temperature: "Give a temperature.",
    inside_temperature: "Give a temperature.",
  };
  state.calculationFaults = Object.entries(needed)
    .filter(([name]) => state.conditions[name] == null)
    .map(([name, detail]) => ({ pointer: `/${name}`, detail }));
  if (!outcome || state.calculationFaults.length) return;
  state.isCalculating = true;
  redraw();
  try {
    state.calculationFaults = await errorsOf(() => store(model, outcome, withIfc));
  } finally {
    state.isCalculating = false;
  }
}

/** @param {Stored} stored */
function result({ answer, replaced, writing, building }) {
  const { project } = answer;
  const count = idsOf(answer).length;
  const href = withQuery("/projects", { project });
  return [
    notice(
      count ? "good" : "doubt",
      `Stored as ${counted(count, "record")} in “${project}”. `,
      replaced ? `${counted(replaced, "earlier record")} withdrawn. ` : "",
      count > 0 && h("a", { href }, "Open the project"),
    ),
    warningList(answer.warnings.filter((/** @type {Json} */ each) => each.code === "no_building")),
    warningList(writing),
    building && [
      headlines(building),
      h(
        "details",
        {},
        h("summary", {}, `The building: ${counted(building.warnings.length, "warning")}`),
        note("What the model does not say is assumed. Change it in the project."),
        warningList(building.warnings),
      ),
    ],
  ];
}

/** @param {Model} model @param {Json} outcome */
export function calculation(model, outcome) {
  const form = formOf("calculation", state.conditions, state.calculationFaults);
  const withBuilding = Boolean(outcome.envelope && state.conditions.building);
  const lacks = new Set(lackingOf(outcome).map((part) => part.construction)).size;
  const hasWork = completeOf(outcome).length > 0 || (withBuilding && !lacks);
  const isWaiting = Boolean(!hasWork || model.isReading || state.isCalculating);
  const hasOwnFilms = !model.options.air_film_id && Object.keys(model.films).length > 0;
  const stored = storedOf(model);
  const after = () => {
    state.isProjectNamed = true;
  };
  return [
    h("h2", {}, "Calculate into a project"),
    grid(
      form.field("/project", "Project", { wide: true, list: "projects", after }),
      form.field("/outside_temperature", "Outside", { kind: "temperature" }),
      form.field("/inside_temperature", "Inside", { kind: "temperature" }),
      form.field("/building", "With the whole building's heat loss", {
        kind: "checkbox",
        wide: true,
        value: withBuilding,
        disabled: !outcome.envelope,
      }),
    ),
    h("datalist", { id: "projects" }, ...state.projects.map((value) => h("option", { value }))),
    row(
      button("Calculate all", () => calculate(model, false), {
        class: "primary",
        "aria-disabled": isWaiting,
      }),
      outcome.format === "ifc" &&
        button("Download the IFC with its U-values", () => calculate(model, true), {
          "aria-disabled": isWaiting || hasOwnFilms,
        }),
    ),
    form.errors(),
    !outcome.envelope && note("The file gives no areas, so there is no building to calculate."),
    withBuilding && lacks > 0 && note(`The building needs ${counted(lacks, "more U-value")}.`),
    outcome.format === "ifc" &&
      hasOwnFilms &&
      note("The IFC cannot be written while a single construction has films of your choice."),
    h("div", { role: "status" }, stored && result(stored)),
  ];
}
