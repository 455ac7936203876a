// The project's buildings: choosing or starting one, its form and findings, and saving it.
import { json } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { figures, headlines, notices, recordPath, reportLink, tables } from "../lib/records.js";
import { dotted, when } from "../lib/text.js";
import { h } from "../lib/view.js";
import { button, confirmed, dialog, note, notice, row, warningList } from "../lib/widgets.js";
import { conditions } from "./conditions.js";
import { changed, discard, open, openBuilding, save } from "./editing.js";
import { quotedText, withdraw } from "./parts.js";
import { buildingOf } from "./request.js";
import { elementTable } from "./rows.js";
import {
  currentRecord,
  isEdited,
  isSaved,
  mayEdit,
  named,
  nameOf,
  otherRecord,
  recordsOf,
  state,
} from "./state.js";
import { unsavedWork } from "./unsaved.js";

/** @typedef {import("./state.js").Editor} Editor */

const ALL_TICKED = 20; // more elements than this are unlikely to be of one building

async function start() {
  const all = named(recordsOf("heat_flow", "solve"));
  /** @type {Json} */
  const ticked = Object.fromEntries(all.map(({ record }) => [record.id, all.length <= ALL_TICKED]));
  /** @param {(value?: boolean) => void} close */
  function view(close) {
    const form = formOf("start", ticked);
    const ticks = all.map(({ record, name }) =>
      form.field(`/${record.id}`, dotted(name, quotedText(record.quoted)), { kind: "checkbox" }),
    );
    return [
      note("Each becomes a row. You can add others later, such as windows by their U-value."),
      h("div", { class: "ticks" }, ticks),
      row(
        button("Cancel", () => close()),
        button("Start", () => close(true), { class: "primary" }),
      ),
    ];
  }
  if (all.length && !(await dialog("Which elements is it made of?", view))) return;
  const chosen = all
    .filter(({ record }) => ticked[record.id])
    .map(async ({ record, name }) => ({ name, record: await json(recordPath(record.id)) }));
  await open({ request: { label: state.project, ...buildingOf(await Promise.all(chosen)) } });
}

/** @param {Editor} editor */
function copy({ request, openedId }) {
  const label = `${request.label ?? state.project}, improved`;
  return open({ request: { ...structuredClone(request), label, baseline_id: openedId } });
}

/** The saved buildings, and then any unsaved work that opening one of them would not show. */
function chooser() {
  const { editor } = state;
  const works = mayEdit() ? unsavedWork(state.project) : [];
  /** @param {string} id */
  const workOn = (id) => works.find((work) => work.openedId === id);
  const saved = named(recordsOf("building")).map(({ record, name }) =>
    button(name, () => openBuilding(record.id), {
      key: record.id,
      "aria-pressed": editor?.openedId === record.id,
    }),
  );
  const unsaved = works.flatMap((work) => {
    const isOpen = work.stamp === editor?.stamp;
    const isBehindItsOwn = editor?.openedId !== work.openedId && workOn(work.openedId) === work;
    if (currentRecord(work.openedId) && (isOpen || isBehindItsOwn)) return [];
    const text = `${work.request.label ?? "Building"} (unsaved${isOpen ? "" : `, ${when(work.at)}`})`;
    return [button(text, () => open(work), { "aria-pressed": isOpen })];
  });
  return h(
    "div",
    { class: "row chooser", role: "group", "aria-label": "Buildings" },
    saved,
    unsaved,
  );
}

/** Says that the opened record is no longer current, with the ways on. @param {Editor} editor */
function conflict(editor) {
  const fate = editor.openedId && otherRecord(editor.openedId);
  if (!fate || (fate.ids.length === 1 && fate.state === "current")) return null;
  const newest = currentRecord(fate.ids.at(-1));
  async function replace() {
    const detail = "Their changes are not merged with yours. Their version stays in History.";
    if (await confirmed("Save yours in its place?", detail, "Save mine"))
      await save(editor, newest?.id);
  }
  const gone = fate.state === "withdrawn" ? "was withdrawn" : "was moved to another project";
  const what = newest ? `was saved by ${newest.created_by} at ${when(newest.created_at)}` : gone;
  return notice(
    "doubt",
    h(
      "p",
      { role: "alert" },
      `Since you opened it, this building ${what}. Your work is still here.`,
    ),
    row(
      newest && button("Save mine in its place", replace),
      button("Save as another building", () => save(editor)),
    ),
  );
}

/** @param {Editor} editor */
function standing(editor) {
  if (!editor.openedId) return "Not saved yet";
  if (isEdited(editor)) return "Unsaved changes";
  if (!isSaved(editor)) return "Unsaved: it takes newer records";
  return currentRecord(editor.openedId)?.outdated ? "Saved, but outdated" : "Saved";
}

/** It stays in view, so that an edit's effect is seen wherever it is made. @param {Editor} editor */
function saveBar(editor) {
  async function askToDiscard() {
    const detail = editor.openedId
      ? "The building goes back to what is saved."
      : "This building has never been saved.";
    if (await confirmed("Discard your work?", detail, "Discard")) await discard(editor);
  }
  const [first] = editor.answer?.findings.headlines ?? [];
  const figure = first
    ? `${first.name} ${first.value} ${first.unit}`
    : (editor.faults[0]?.detail ?? "Calculating…");
  const inTheWay = !editor.isSaving && conflict(editor);
  return h(
    "div",
    { class: "bar" },
    inTheWay,
    row(
      h(
        "div",
        { role: "status" },
        h("strong", { class: "figure" }, figure),
        note(standing(editor)),
      ),
      button("Discard", askToDiscard, { "aria-disabled": !isEdited(editor) }),
      button("Save", () => save(editor, editor.openedId), {
        class: "primary",
        "aria-disabled": isSaved(editor) || Boolean(inTheWay),
      }),
    ),
  );
}

/** @param {Editor} editor @param {Form} form */
function findings({ answer, faults }, form) {
  if (!answer) {
    const why = faults.length
      ? "The figures appear once what is marked is mended."
      : "Calculating…";
    return [form.errors(), h("p", { class: "empty" }, why)];
  }
  const found = answer.findings;
  // The page tells of the other states in its own place, and by name.
  const altered = found.notices.filter((each) => each.word === "Altered");
  return [
    form.errors(),
    notices({ ...found, notices: altered }),
    headlines(found),
    warningList(found.warnings),
    figures(found),
    h("details", {}, h("summary", {}, "All its figures"), tables(found)),
  ];
}

/** @param {Editor} editor */
function editorView(editor) {
  const form = formOf("building", editor.request, editor.faults);
  const record = currentRecord(editor.openedId);
  const hasGaps = editor.faults.some((fault) => fault.isGap);
  const fields = { disabled: !mayEdit(), oninput: changed };
  return h(
    "div",
    { class: [editor.isWaiting && "waiting", hasGaps && "gaps"].filter(Boolean).join(" ") },
    h(
      "div",
      { class: "row start naming" },
      h("fieldset", fields, form.field("/label", "Building's name")),
      record && reportLink(`${recordPath(record.id)}/report`, {}, "Report, as saved"),
      record &&
        mayEdit() && [
          button("Copy, to compare", () => copy(editor)),
          button("Withdraw it", () => withdraw(record, nameOf(record))),
        ],
    ),
    h("fieldset", fields, elementTable(form, editor)),
    h(
      "div",
      { class: "columns" },
      h("fieldset", fields, conditions(form, editor)),
      h("div", { id: "findings" }, findings(editor, form)),
    ),
    mayEdit() && saveBar(editor),
  );
}

export function buildingCard() {
  const { editor } = state;
  return h(
    "section",
    { id: "building", class: "card" },
    row(
      h("h2", {}, "The building"),
      mayEdit() && button(editor ? "Start another" : "Start a building", start),
    ),
    editor
      ? [chooser(), editorView(editor)]
      : note(
          "A building adds up elements by their areas, to give its heat loss and a year's heating.",
        ),
  );
}
