// The right-hand side: the latest answer, or what stands in its way.
import { fold, folds } from "../editor/parts.js";
import { figures, headlines, notices, recordPath, reportLink, tables } from "../lib/records.js";
import { h, redraw } from "../lib/view.js";
import { button, note, notice, row, warningList } from "../lib/widgets.js";
import { answerNow } from "./answering.js";
import { SIDES, sideName } from "./comparing.js";
import { state } from "./design.js";
import { verdicts } from "./verdicts.js";

/** Returns the nearest element to what an error points at. @param {string} pointer @returns {HTMLElement | null} */
const placeOf = (pointer) =>
  pointer
    ? (document.getElementById(`design${pointer}`) ?? placeOf(pointer.replace(/\/?[^/]*$/, "")))
    : null;

/** Unfolds the way to a field, and goes there. @param {string} pointer */
function goTo(pointer) {
  const side = SIDES.find((each) => pointer.startsWith(`/${each}/`));
  state.side = side ?? state.side;
  const layer = pointer.match(/^.*?\/layers\/\d+/)?.[0];
  const root = `design${side ? `/${side}` : ""}`;
  for (const id of ["/ground", "/frame", "/unheated_space", "/openings"]) {
    if (pointer.includes(id)) folds.set(root + id, true);
  }
  if (/bridging_method|u_surcharge/.test(pointer)) folds.set(`${root}#method`, true);
  if (layer && !placeOf(pointer)?.matches("input")) folds.set(`design${layer}#options`, true);
  redraw();
  const place = placeOf(pointer);
  place?.scrollIntoView({ block: "center" });
  (place?.matches("input, select") ? place : place?.querySelector("input"))?.focus({
    preventScroll: true,
  });
}

/** @param {Fault} fault */
function faultLine({ pointer, detail }) {
  const isText = state.design.text !== undefined;
  const label = document.querySelector(
    `label[for="${CSS.escape(`design${pointer}`)}"]`,
  )?.textContent;
  const layer =
    !label?.includes("layer") && !/^Layer/.test(detail) && pointer.match(/\/layers\/(\d+)/);
  const side = SIDES.find((each) => pointer.startsWith(`/${each}/`));
  const place = [side && sideName(side), layer && `Layer ${+layer[1] + 1}`, label]
    .filter(Boolean)
    .join(", ");
  const lead = isText ? pointer : place;
  const link = pointer && !isText && button("Show", () => goTo(pointer), { class: "small" });
  return h("li", {}, lead && h("strong", {}, `${lead}: `), detail, " ", link);
}

function trouble() {
  const { errors, design } = state;
  if (design.text === undefined && design.request.assembly?.layers.length === 0) {
    return notice("", "Add the first layer. They run from outside to inside.");
  }
  const isPassing = errors.every((each) => !each.pointer) && design.text === undefined;
  return notice(
    "bad",
    h("strong", {}, "No answer yet"),
    h("ul", {}, errors.map(faultLine)),
    isPassing && button("Try again", answerNow, { class: "small" }),
  );
}

/** @param {import("./answering.js").Answer} answer @param {string[]} sides  of a comparison */
function cards({ record: { kind, result, inputs, request }, findings, left }, sides) {
  if (kind === "compare") {
    const side = (/** @type {string} */ name) => [
      h("h3", {}, sideName(name, request)),
      verdicts(result[name], inputs[name], left),
    ];
    return [headlines(findings), sides.map(side)];
  }
  if (kind === "heat_flow") return verdicts(result, inputs, left);
  return [headlines(findings), kind === "solve" && verdicts(result, inputs, left)];
}

/** An answer to another design fades at once, and is not shown at all beside an error. */
const classOf = () => (state.isAnswering ? "stale" : "");

export function results() {
  const { answer, errors, design } = state;
  const attributes = {
    id: "result",
    "aria-label": "Result",
    "aria-busy": state.isAnswering,
    tabindex: 0,
  };
  /** @param {Child[]} content */
  const card = (...content) => h("section", { ...attributes, class: `card ${classOf()}` }, content);
  if (errors.length) return card(trouble());
  if (!answer) return card(h("p", { class: "empty" }, "Calculating…"));
  const { record, findings, left } = answer;
  const lacks = Object.values(left).flat();
  const shownNotices = findings.notices.filter(({ word }) => word !== "Draft");
  return card(
    notices({ ...findings, notices: shownNotices }),
    h("div", { role: "status" }, cards(answer, SIDES)),
    figures(findings)[0],
    warningList([...(design.remarks ?? []), ...findings.warnings]),
    lacks.length > 0 && notice("", h("ul", {}, lacks.map(faultLine))),
    row(
      reportLink(`${recordPath(record.id)}/report`),
      note(
        record.draft ? "This answer is a draft: " : "This answer is saved: ",
        h("a", { href: `/history#${record.id}` }, `record ${record.sequence}`),
      ),
    ),
    figures(findings).slice(1),
    fold("figures", "All the figures", false, () => tables(findings)),
  );
}

/** On a phone, what stays in view above the editor. The full result is below it. */
export function glance() {
  const { answer, errors } = state;
  const content = errors.length
    ? notice("bad", errors[0].detail)
    : answer && [h("figure", {}, answer.thumbnail), h("div", {}, cards(answer, [state.side]))];
  const onclick = () => document.getElementById("result")?.scrollIntoView();
  return h("div", { class: `glance ${classOf()}`, "aria-hidden": true, onclick }, content);
}
