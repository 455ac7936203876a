// What a user says about a table: what each column holds, and how to read the rest.
import { download, send } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { h } from "../lib/view.js";
import { button, fileField, grid, note, row } from "../lib/widgets.js";
import { check, checkSoon, forgetChoices, setHasHeadings, take } from "./loading.js";
import { labelOf } from "./members.js";
import { isAdmin, state } from "./state.js";

/** @typedef {import("./state.js").Loading} Loading */

/** The units that a file's figures may be in. The first is meant if it states none. @type {Record<string, string[]>} */
const UNITS = {
  conductivity: ["W/(m·K)", "mW/(m·K)", "Btu·in/(h·ft²·°F)", "Btu/(h·ft·°F)", "R/in", "m·K/W"],
  temperature: ["°C", "°F", "K"],
  density: ["kg/m³", "g/cm³", "lb/ft³"],
  specific_heat: ["J/(kg·K)", "kJ/(kg·K)", "Btu/(lb·°F)"],
  vapour_resistance_factor: ["μ", "MN·s/(g·m)", "perm-in"],
  vapour_thickness: ["m", "MN·s/g", "perms"],
  nominal_thickness: ["m", "cm", "mm", "in"],
};
const WORDS = `name id category source note aliases base_material_id basis source_seen_through
  vapour_source vapour_source_seen_through vapour_basis specific_heat_source typical_for
  second_sources credits retired`.split(/\s+/);

/** @type {Choice[]} */
export const RANGES = [
  ["low", "Take the lower end"],
  ["mean", "Take the middle"],
  ["high", "Take the upper end"],
];

/** @param {string[]} names @returns {Choice[]} */
const labelled = (names) => names.map((name) => [name, labelOf(name)]);

/** Whether another column was preferred for the same property. @param {Loading} loading @param {string} heading */
const isPassedOver = ({ outcome }, heading) =>
  outcome?.warnings.some(
    (/** @type {Json} */ { code, values }) =>
      code === "column_chosen" && values.others.values.headings.includes(heading),
  );

/** @param {Loading} loading @param {Json} taken @param {number} at */
function columnRow(loading, taken, at) {
  const { heading } = taken;
  const chosen = Object.hasOwn(loading.columns, heading) ? loading.columns[heading] : taken;
  // A list shows a value that is none of its choices as it is, and the property can be chosen again.
  const hasLost = chosen === taken && isPassedOver(loading, heading);
  const field = hasLost ? "Passed over" : (chosen.field ?? "");
  const unit = chosen.unit ?? (taken.field === field ? taken.unit : undefined);
  const form = formOf(`column-${at}`, {});
  const common = { compact: true, disabled: !heading || loading.stage === "storing" };
  /** @param {Json} choice */
  function choose(choice) {
    loading.columns[heading] = choice;
    return check(loading);
  }
  /** @type {Choice[]} */
  const units = (UNITS[field] ?? []).filter((each) => each !== "μ").map((each) => [each, each]);
  if (!unit && field in UNITS) units.unshift(["", `None stated: ${UNITS[field][0]}`]);
  const name = heading || `${at + 1}, with no heading`;
  const firstCell = loading.options.headings === false && loading.lacksHeadings;
  return h(
    "div",
    { class: "column" },
    h("div", {}, h("strong", {}, name), firstCell && note(loading.ownHeadings?.[at])),
    form.field("/field", `Column ${name}`, {
      ...common,
      value: field,
      choices: [
        ["", "Left out"],
        ["Figures", labelled(Object.keys(UNITS))],
        ["Words", labelled(WORDS)],
      ],
      set: (given) => choose({ field: given }),
    }),
    field in UNITS &&
      form.field("/unit", `Unit of ${name}`, {
        ...common,
        value: unit,
        choices: units,
        set: (given) => choose({ field, unit: given }),
      }),
  );
}

/** @param {Loading} loading */
function optionFields(loading) {
  const { options, file, refusal } = loading;
  /** @type {Fault[]} */
  const faults = (refusal?.errors ?? []).filter(
    (/** @type {Fault} */ f) => f.pointer.slice(1) in options,
  );
  const form = formOf("option", options, faults);
  const disabled = loading.stage === "storing";
  const typing = { disabled, after: () => checkSoon(loading) };
  /** @param {string} pointer @param {string} label @param {Choice[]} choices */
  const choice = (pointer, label, choices) =>
    form.field(pointer, label, { choices, disabled, after: () => check(loading) });
  return grid(
    form.field("/source", "Source, for rows that name none", { ...typing, wide: true }),
    choice("/bad_rows", "If some rows are bad", [
      ["", "Store nothing"],
      ["skip", "Skip them"],
    ]),
    choice("/ranges", "A range, such as 20–100", [["", "Is a bad row"], ...RANGES]),
    form.field("/id_prefix", "Put before every id", { ...typing, placeholder: "nothing" }),
    /\.xls[xm]$/i.test(file.name) || options.sheet
      ? form.field("/sheet", "Sheet", { ...typing, placeholder: "the one with λ" })
      : form.field("/encoding", "Encoding, such as cp1250", { ...typing, placeholder: "detected" }),
    form.field("/headings", "It has no heading row", {
      kind: "checkbox",
      wide: true,
      disabled,
      value: options.headings === false,
      set: (lacks) => setHasHeadings(loading, !lacks),
    }),
  );
}

/** @param {Loading} loading */
function choices(loading) {
  const { options, columns, headings, keptNote, stage } = loading;
  const canForget = Object.keys({ ...options, ...columns }).length > 0 && stage !== "storing";
  return [
    headings.length > 0 &&
      h(
        "section",
        { id: "columns", "aria-label": "Columns" },
        h("h3", {}, "What each column is taken for"),
        headings.map((taken, at) => columnRow(loading, taken, at)),
      ),
    h("h3", {}, "How to read it"),
    optionFields(loading),
    row(
      button("Forget my choices", () => forgetChoices(loading), {
        class: "small",
        "aria-disabled": !canForget,
      }),
      note(keptNote),
    ),
  ];
}

export function tableForm() {
  const { loading } = state;
  const label = "Drop a CSV, TSV, XLSX or JSON table here, or choose one";
  /** @param {string} format */
  const exporting = (format) =>
    button(
      format.toUpperCase(),
      async () => download(await send(`/v1/materials/export?format=${format}`)),
      {
        class: "small",
      },
    );
  return [
    row(h("h2", {}, "Property tables")),
    row("Download the catalogue:", ["xlsx", "csv", "json"].map(exporting)),
    isAdmin()
      ? fileField({ id: "table", label, chosen: loading?.file, take })
      : note("Loading a table needs an administrator's key."),
    // Choices wait for the first reading, by which the file is known again.
    loading?.ownHeadings && choices(loading),
  ];
}
