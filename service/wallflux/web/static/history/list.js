// The filters, and the records that pass them.
import { withQuery } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { known, learn, materialSearch, nameOf } from "../lib/materials.js";
import { KINDS, verdictBadge } from "../lib/records.js";
import { counted, dotted, when } from "../lib/text.js";
import { withUnit } from "../lib/units.js";
import { h, redraw } from "../lib/view.js";
import { badge, button, grid, note, row, table } from "../lib/widgets.js";
import { search, showMore, state } from "./state.js";

/** @type {Record<string, string>} */
const STATES = {
  current: "Current",
  draft: "Draft",
  superseded: "Superseded",
  withdrawn: "Withdrawn",
};
const QUOTED = [
  ["u_value", "U", "u_value"],
  ["thickness", "Thickness", "thickness"],
  ["conductivity", "λ", "conductivity"],
  ["heat_loss_coefficient", "Heat loss", "conductance"],
  ["linear_transmittance", "ψ", "linear_transmittance"],
  ["point_transmittance", "χ", "conductance"],
  ["coupling", "Coupling", "conductance"],
];

/** Puts the filters in the address. Typing on in one field is one step back. @param {string} [typedIn] */
function filtersChanged(typedIn) {
  const address = withQuery("/history", state.filters) + location.hash;
  if (typedIn && history.state?.typedIn === typedIn) history.replaceState({ typedIn }, "", address);
  else history.pushState({ typedIn }, "", address);
  return search();
}

/** @param {string} name @param {string} [value] */
function setFilter(name, value) {
  state.filters[name] = value;
  return Promise.all([filtersChanged(), learn(state.filters)]);
}

function clear() {
  state.filters = {};
  filtersChanged().finally(redraw); // its button must not wait: if overtaken, it never ends
}

export function filters() {
  const { material_id: material, assembly_id: assembly, state: wanted } = state.filters;
  const form = formOf("filter", state.filters, state.faults);
  /** @param {string} name @param {string} label @param {import("../lib/form.js").FieldOptions} [options] */
  function field(name, label, options = {}) {
    const isTyped = !options.choices && options.kind !== "checkbox";
    const after = () => filtersChanged(isTyped ? name : undefined);
    return form.field(`/${name}`, label, { ...options, after });
  }
  /** @param {string} name @param {string} text */
  const chip = (name, text) =>
    button(`${text} ×`, () => setFilter(name), { class: "small", "aria-label": `Remove: ${text}` });
  const placeholder = "Label, project, number or id";
  const drafts = wanted && { disabled: true, value: wanted === "draft" };
  return h(
    "div",
    { role: "search" },
    grid(
      field("q", "Search", { kind: "search", wide: true, placeholder }),
      field("state", "State", { choices: [["", "Any"], ...Object.entries(STATES)] }),
      field("kind", "Kind", { choices: [["", "Any"], ...Object.entries(KINDS)] }),
      field("project", "Project", { placeholder: "Its whole name" }),
      field("created_by", "Made by"),
      field("since", "From", { kind: "date" }),
      field("until", "To", { kind: "date" }),
      materialSearch({
        id: "material",
        label: "Uses the material",
        pick: ({ id }) => setFilter("material_id", id),
      }),
      field("outdated", "Only outdated", { kind: "checkbox" }),
      field("drafts", "Show drafts", { kind: "checkbox", ...drafts }),
    ),
    row(
      button("Clear the filters", clear, {
        class: "small",
        "aria-disabled": !Object.values(state.filters).some(Boolean),
      }),
      material && chip("material_id", `Uses ${nameOf(known(material) ?? { name: material })}`),
      assembly && chip("assembly_id", "Uses one saved assembly"),
    ),
    form.errors(),
  );
}

/** @param {Json} item */
function result({ quoted, summary, meets }) {
  const figures = QUOTED.filter(([member]) => member in quoted).map(
    ([member, name, quantity]) => `${name} ${withUnit(quoted[member], quantity, 3)}`,
  );
  const words = quoted.count ? counted(quoted.count, "variant") : summary.verdict;
  return [
    (figures.length ? figures : [words]).map((text) => h("div", {}, text)),
    verdictBadge(meets),
    summary.warnings > 0 && note(counted(summary.warnings, "warning")),
  ];
}

/** @param {Json} item */
export const titleOf = (item) => `${item.sequence}. ${item.label || KINDS[item.kind]}`;

/** @param {Json} item */
const itemRow = (item) => [
  [
    h("a", { href: `#${item.id}`, "aria-current": item.id === state.chosen?.id }, titleOf(item)),
    note(dotted(item.project, when(item.created_at), item.created_by)),
  ],
  [
    item.state in STATES && h("div", {}, STATES[item.state]),
    item.outdated && badge("doubt", "Outdated"),
  ],
  result(item),
];

function whyEmpty() {
  const { q = "", drafts, state: wanted, ...others } = state.filters;
  const isAlone = !wanted && !Object.values(others).some(Boolean);
  if (isAlone && /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(q)) {
    return "No record that you may see has this id.";
  }
  const said = isAlone && !q ? "Nothing has been saved yet." : "No record fits.";
  return drafts || wanted ? said : `${said} Drafts are hidden.`;
}

export function records() {
  if (!state.list || (state.faults.length && !state.list.items.length)) return;
  const { items, cursor } = state.list;
  if (!items.length) return h("p", { class: "empty", role: "status" }, whyEmpty());
  return [
    table("Records", ["Record", "State", "Result#"], items.map(itemRow)),
    cursor && row(button("Show more", showMore, { key: JSON.stringify(state.list.query) })),
  ];
}
