// The workbench: a design on the left, and its answer on the right.
import { editor } from "../editor/editor.js";
import { loadLists } from "../editor/parts.js";
import { errorsOf, everything, withQuery } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { caller, showTrouble, startPage } from "../lib/page.js";
import { KINDS } from "../lib/records.js";
import { keep, kept } from "../lib/storage.js";
import { h, redraw } from "../lib/view.js";
import { button, grid, notice, row } from "../lib/widgets.js";
import { keepAnswering } from "./answering.js";
import { curlPanel, formlessNotice, textEditor } from "./as-text.js";
import { comparison, startComparing } from "./comparing.js";
import {
  canRedo,
  canUndo,
  isUnsaved,
  lastDesign,
  noteChanges,
  open,
  redo,
  state,
  undo,
} from "./design.js";
import { firstExample, openFromGallery, started } from "./gallery.js";
import { libraryPanel } from "./library.js";
import { glance, results } from "./results.js";
import { hasNews, openRecord, replaced, save } from "./saving.js";
import { sizingPanel, solveFields } from "./sizing.js";

/** @type {Json[]} */
let projects = [];

/** Says what Save will do, or has done. */
function saveLine() {
  const { opened, request } = state.design;
  const over = replaced();
  if (!over) {
    const isEnded = opened && ["superseded", "withdrawn"].includes(opened.state);
    const successor =
      opened?.superseded_by &&
      h("a", { href: `/?record=${opened.superseded_by}` }, "Open the newer one.");
    return [
      isEnded && `Record ${opened.sequence} is ${opened.state}. `,
      "Save makes a new record. ",
      successor,
    ];
  }
  const record = `record ${over.sequence}${over.label ? `, “${over.label}”` : ""}`;
  if (isUnsaved()) return `Changes are not saved. Save replaces ${record}.`;
  if (over.outdated)
    return `A figure has been revised since. Save replaces ${record} with today's answer.`;
  const href = withQuery("/projects", { project: request.project });
  return [
    `Saved as record ${over.sequence}, in `,
    request.project ? h("a", { href }, request.project) : "no project",
    ".",
  ];
}

function toolbar() {
  const { kind, text } = state.design;
  /** @param {unknown} isOn */
  const when = (isOn) => ({ "aria-disabled": !isOn }); // not `disabled`, which would lose the focus
  return h(
    "div",
    { class: "toolbar" },
    row(
      button("Open…", openFromGallery),
      button("Undo", undo, { ...when(canUndo()), repeats: true }),
      button("Redo", redo, { ...when(canRedo()), repeats: true }),
      button("Compare", startComparing, when(kind === "heat_flow" && text === undefined)),
      h("span", { class: "gap" }),
      button("Save as new", () => save(true), when(replaced())),
      button("Save", () => save(false), { ...when(hasNews()), class: "primary" }),
    ),
    h("div", { id: "saved", class: "note", role: "status" }, saveLine()),
  );
}

function designForm() {
  const { kind, request } = state.design;
  const form = formOf("design", request, state.errors);
  const result = state.errors.length ? undefined : state.answer?.record.result;
  const element = kind === "compare" ? request[state.side] : request;
  const isPlain = ["heat_flow", "compare"].includes(kind);
  return [
    h(
      "div",
      { class: "editor naming" },
      grid(
        form.field("/label", "Name", { placeholder: KINDS[kind] }),
        form.field("/project", "Project", { list: "projects" }),
      ),
    ),
    h("datalist", { id: "projects" }, ...projects.map(({ name }) => h("option", { value: name }))),
    formlessNotice(),
    kind === "solve" && h("div", { class: "editor" }, solveFields(form)),
    kind === "compare"
      ? comparison(form, result)
      : editor(form, { result, isYear: kind === "condensation" }),
    element.assembly && isPlain && [sizingPanel(element), libraryPanel(element.assembly)],
  ];
}

function view() {
  noteChanges();
  keepAnswering();
  return [
    glance(),
    h(
      "div",
      { class: "columns" },
      h(
        "section",
        { id: "design", class: "card", "aria-label": "Design" },
        h("h1", { class: "unseen" }, "Workbench"),
        toolbar(),
        caller.role === "auditor" &&
          notice("doubt", "An auditor's key can read designs, but not calculate them."),
        state.design.text === undefined ? designForm() : textEditor(),
        curlPanel(),
      ),
      results(),
    ),
  ];
}

/** @param {KeyboardEvent} event */
function onkeydown(event) {
  const target = /** @type {Element} */ (event.target);
  if (!(event.ctrlKey || event.metaKey) || target.closest("dialog")) return;
  const key = event.key.toLowerCase();
  if (key === "s") save(false).finally(redraw);
  else if (key === "z" && !target.matches("textarea, [role=combobox]"))
    (event.shiftKey ? redo : undo)();
  else return;
  event.preventDefault();
  redraw();
}

/** @param {URLSearchParams} query */
async function openFirst(query) {
  const [id, project, handed] = [
    query.get("record"),
    query.get("project"),
    kept("handed", sessionStorage),
  ];
  if (id) {
    const [error] = await errorsOf(() => openRecord(id));
    if (!error) return;
    showTrouble(error.detail);
  }
  if (query.has("handed") && handed) {
    keep("handed", undefined, sessionStorage);
    const request = started({ assembly: handed.assembly });
    return open({ kind: "heat_flow", request, remarks: handed.warnings });
  }
  const last = !project && lastDesign();
  return open(
    last || { kind: "heat_flow", request: started({ ...(await firstExample()), project }) },
  );
}

async function load() {
  everything("/v1/projects").then((found) => {
    projects = found;
    redraw();
  });
  await loadLists();
  await openFirst(new URLSearchParams(location.search));
  history.replaceState(null, "", "/"); // so that reloading keeps later edits
  addEventListener("keydown", onkeydown);
}

await startPage({ view, load });
