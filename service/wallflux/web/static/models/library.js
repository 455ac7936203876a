// Saving constructions as assemblies, and exporting the saved ones.
import { download, errorsOf, everything, json, send, withQuery } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { caller } from "../lib/page.js";
import { h } from "../lib/view.js";
import { button, note, row, warningList } from "../lib/widgets.js";
import { state } from "./state.js";

/** @type {Choice[]} */
const FORMATS = [
  ["ifc", "IFC4"],
  ["gbxml", "gbXML"],
  ["idf", "EnergyPlus IDF"],
  ["epjson", "EnergyPlus epJSON"],
  ["honeybee-library", "Honeybee library"],
  ["hbjson", "Honeybee HBJSON"],
];
/** @type {Promise<unknown>} */
let saving = Promise.resolve();

export async function listSaved() {
  const saved = await everything("/v1/assemblies");
  state.saved = saved.sort((a, b) => (a.name ?? "").localeCompare(b.name ?? ""));
}

/** Returns whether all that was sent is in what is stored, which also has defaults. @param {any} sent @param {any} stored @returns {boolean} */
function isWithin(sent, stored) {
  if (sent === null || typeof sent !== "object") return sent === (stored ?? null);
  if (!stored || (Array.isArray(sent) && sent.length !== stored.length)) return false;
  return Object.keys(sent).every((name) => isWithin(sent[name], stored[name]));
}

/** The server's list decides, so it holds in any tab. The U-value shows what was added since. @param {Json} entry */
export const isSaved = ({ assembly, u_value }) =>
  state.saved.some(
    (each) =>
      each.owner === caller.name &&
      Math.abs(each.u_value / u_value - 1) < 1e-9 &&
      isWithin(assembly, each),
  );

/** Saves take turns, so that each knows what the one before it stored. @param {Json[]} entries */
export function save(entries) {
  async function saveWhatIsNew() {
    await listSaved();
    for (const entry of entries) {
      if (!isSaved(entry)) state.saved.push(await json("/v1/assemblies", entry.assembly));
    }
  }
  // Locks hold across tabs, but a browser has them only over HTTPS or on this computer.
  const turn =
    navigator.locks?.request("wallflux-save", saveWhatIsNew) ?? saving.then(saveWhatIsNew);
  saving = turn.catch(() => {});
  return turn;
}

/** @param {string[]} ids */
async function exportThem(ids) {
  const { exporting } = state;
  const query = { format: exporting.format, id: ids.length < state.saved.length ? ids : [] };
  const route = "/v1/assemblies/export";
  exporting.warnings = [];
  exporting.faults = await errorsOf(async () => {
    await download(await send(withQuery(route, query)));
    exporting.warnings = (await json(withQuery(route, { ...query, warnings_only: true }))).warnings;
  });
}

export function library() {
  const { exporting, saved } = state;
  const form = formOf("export", exporting, exporting.faults);
  const ids = saved.map((each) => each.id).filter((id) => !exporting.leftOut[id]);
  const ticks = saved.map(({ id, name }) =>
    form.field(`/leftOut/${id}`, name ?? "Unnamed", {
      kind: "checkbox",
      value: ids.includes(id),
      set: (isTicked) => form.set(`/leftOut/${id}`, !isTicked),
    }),
  );
  function tickAllOrNone() {
    exporting.leftOut = Object.fromEntries(saved.map(({ id }) => [id, ids.length > 0]));
  }
  return [
    h("h2", {}, "Saved assemblies to a file"),
    h(
      "div",
      { class: "figure" },
      form.field("/format", "Format", { choices: FORMATS }),
      button("Export", () => exportThem(ids), { disabled: !ids.length }),
    ),
    saved.length > 1 && row(button("All or none", tickAllOrNone, { class: "small" })),
    h("div", { id: "saved" }, saved.length ? ticks : note("None yet. Save one from a model.")),
    form.errors(),
    warningList(exporting.warnings),
  ];
}
