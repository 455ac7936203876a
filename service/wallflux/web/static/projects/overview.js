// The list of projects, and the list of one project's elements.
import { withQuery } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { KINDS, reportLink, verdictBadge } from "../lib/records.js";
import { counted, dotted } from "../lib/text.js";
import { h } from "../lib/view.js";
import { badge, button, note, row, table } from "../lib/widgets.js";
import { quotedText, withdraw, workbenchLink } from "./parts.js";
import { mayEdit, named, state } from "./state.js";
import { unsavedWork } from "./unsaved.js";

const SHORT_LIST = 12;
const REPORTED = 500; // the most records that a project's report holds

/** @param {string} text */
const isWanted = (text) => text.toLowerCase().includes((state.typed.search ?? "").toLowerCase());

/** @param {string} label */
const searchField = (label) =>
  formOf("list", state.typed).field("/search", label, {
    kind: "search",
    compact: true,
    placeholder: label,
  });

export function projectList() {
  const unsaved = new Set(unsavedWork().map((work) => work.project));
  const unstored = [...unsaved].filter((name) => !state.projects.some((p) => p.name === name));
  const all = [...unstored.map((name) => ({ name, current: 0, outdated: 0 })), ...state.projects];
  const rows = all
    .filter(({ name }) => isWanted(name))
    .map(({ name, current, outdated }) => [
      [
        h("a", { href: withQuery("/projects", { project: name }) }, name),
        unsaved.has(name) && [" ", badge("", "Unsaved work")],
      ],
      current,
      outdated ? badge("doubt", String(outdated)) : "0",
    ]);
  /** @param {Json} event */
  function onsubmit(event) {
    event.preventDefault();
    if (state.typed.newName)
      location.assign(withQuery("/projects", { project: state.typed.newName }));
    else document.getElementById("list/newName")?.focus();
  }
  const nothing = all.length
    ? "No project has that name."
    : "There are no projects yet. A project holds a job's walls, roofs and floors, and its building.";
  return h(
    "section",
    { class: "card projects" },
    row(h("h1", {}, "Projects"), all.length > SHORT_LIST && searchField("Find a project")),
    rows.length
      ? table("Projects", ["Project", "Current records#", "Outdated#"], rows)
      : h("p", { class: "empty" }, nothing),
    mayEdit() &&
      h(
        "form",
        { class: "row start", onsubmit },
        formOf("list", state.typed).field("/newName", "Name of a new project"),
        h("button", { class: "primary" }, "Start it"),
      ),
  );
}

export function projectHeading() {
  const { project, records } = state;
  const failing = records.filter((each) => each.meets === false).length;
  const isLarge = records.length > REPORTED;
  return h(
    "header",
    { class: "row title" },
    h(
      "div",
      {},
      h("a", { href: "/projects" }, "All projects"),
      h("h1", {}, project),
      note(
        dotted(
          counted(records.length, "current record"),
          failing && `${failing} failing`,
          isLarge && `too many for one report, which holds ${REPORTED}`,
        ),
      ),
    ),
    records.length > 0 &&
      !isLarge &&
      reportLink("/v1/projects/report", { project }, "Project report"),
  );
}

/** @param {{record: Json, name: string}} element */
const elementRow = ({ record, name }) => [
  [workbenchLink(record.id, name), record.kind !== "heat_flow" && note(KINDS[record.kind])],
  quotedText(record.quoted),
  [
    verdictBadge(record.meets) ||
      (record.kind === "heat_flow" && h("span", { class: "note" }, "No limit")),
    record.outdated && [" ", badge("doubt", "Outdated")],
  ],
  mayEdit() &&
    button("Withdraw", () => withdraw(record, name), {
      class: "small",
      "aria-label": `Withdraw ${name}`,
    }),
];

export function elementList() {
  const all = named(state.records.filter((each) => each.kind !== "building"));
  const found = all.filter(({ name }) => isWanted(name));
  const isLong = all.length > SHORT_LIST;
  if (isLong) found.sort((a, b) => +(b.record.meets === false) - +(a.record.meets === false));
  const listed = state.showsAll ? found : found.slice(0, SHORT_LIST);
  const add = withQuery("/", { project: state.project });
  const toggle = () => {
    state.showsAll = !state.showsAll;
  };
  const nothing = all.length
    ? "No element has that name."
    : "No elements yet. Design a wall, roof, floor or window in the workbench, and save it here.";
  return h(
    "section",
    { id: "elements", class: "card" },
    row(
      h("h2", {}, "Elements"),
      (isLong || state.typed.search) && searchField("Find an element"),
      isLong && button(`Show all ${all.length}`, toggle, { "aria-pressed": state.showsAll }),
      mayEdit() && h("a", { class: "button", href: add }, "Add an element"),
    ),
    listed.length
      ? table("Elements", ["Element", "Figure", "Verdict", ""], listed.map(elementRow))
      : h("p", { class: "note" }, nothing),
    listed.length < found.length &&
      note(`These are ${listed.length} of ${found.length}. Those that fail come first.`),
  );
}
