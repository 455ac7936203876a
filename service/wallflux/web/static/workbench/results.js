// The right-hand side: the latest answer, or what stands in its way.
import { fold, folds } from "../editor/parts.js";
import { figures, headlines, notices, recordPath, reportLink, tables } from "../lib/records.js";
import { withUnit } from "../lib/units.js";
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

/** @param {Json} comparison */
function savings({
  energy_saved_per_year: energy,
  cost_saved_per_year: cost,
  ratio,
  thickness_change,
}) {
  /** @param {number | null} value @param {number} digits @param {string} unit */
  const rounded = (value, digits, unit) =>
    value == null ? "–" : value.toLocaleString("en", { maximumFractionDigits: digits }) + unit;
  const figures = {
    "Energy saved a year": rounded(energy, 0, " kWh"),
    "Money saved a year": rounded(cost, 2, ""),
    "Heat loss, of the first's": rounded(ratio && ratio * 100, 1, " %"),
    "Thicker by": withUnit(thickness_change, "thickness"),
  };
  const cards = Object.entries(figures).map(([name, value]) =>
    h("div", {}, h("dt", {}, name), h("dd", {}, h("strong", {}, value))),
  );
  return h("dl", { class: "headlines" }, cards);
}

/** @param {import("./answering.js").Answer} answer @param {string[]} sides  of a comparison */
function cards({ record: { kind, result, inputs, request, warnings }, findings, left }, sides) {
  if (kind === "compare") {
    const side = (/** @type {string} */ name) => [
      h("h3", {}, sideName(name, request)),
      verdicts(
        result[name],
        inputs[name],
        left,
        warnings.filter((/** @type {Json} */ each) => each.pointer.startsWith(`/${name}`)),
      ),
    ];
    return h("div", { class: "compared" }, savings(result.comparison), sides.map(side));
  }
  if (kind === "heat_flow") return verdicts(result, inputs, left, warnings);
  return [headlines(findings), kind === "solve" && verdicts(result, inputs, left, warnings)];
}

/** Says what makes a comparison unfair, beyond what the server does. @param {Json} record */
function unlike({ kind, inputs: { baseline, alternative } }) {
  if (kind !== "compare") return [];
  const areas = [baseline, alternative].map((each) => withUnit(each.area, "area"));
  const towns = [baseline, alternative].map((each) => each.year?.climate?.name ?? "no town");
  return [
    areas[0] !== areas[1] &&
      areas.every(Boolean) &&
      `The areas differ (${areas.join(" and ")}), so part of the saving is from size alone.`,
    towns[0] !== towns[1] && `Moisture is checked for different weather: ${towns.join(" and ")}.`,
  ].filter((each) => typeof each === "string");
}

/** Of a comparison's figures, the section of the design that is being edited. @param {import("./answering.js").Answer} answer */
function leadingFigure({ record, findings }) {
  if (record.kind !== "compare" || state.side === "baseline") return 0;
  const isSection = (/** @type {Element} */ svg) =>
    /^Section/.test(svg.firstChild?.textContent ?? "");
  return Math.max(findings.figures.findLastIndex(isSection), 0);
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
  const [drawn, first] = [figures(findings), leadingFigure(answer)];
  const remarks = (design.remarks ?? []).map((each) => `As imported: ${each.message}`);
  const warnings = [
    ...unlike(record),
    ...findings.warnings,
    ...(design.opened?.id === record.id ? [] : remarks),
  ];
  const lacks = Object.values(left).flat();
  const shownNotices = findings.notices.filter(({ word }) => word !== "Draft");
  return card(
    notices({ ...findings, notices: shownNotices }),
    h("div", { role: "status" }, cards(answer, SIDES)),
    warnings.length > 0 && h("div", { class: "brief", tabindex: 0 }, warningList(warnings)),
    drawn[first],
    lacks.length > 0 && notice("", h("ul", {}, lacks.map(faultLine))),
    row(
      reportLink(`${recordPath(record.id)}/report`),
      note(
        record.draft ? "This answer is a draft: " : "This answer is saved: ",
        h("a", { href: `/history#${record.id}` }, `record ${record.sequence}`),
      ),
    ),
    drawn.toSpliced(first, 1),
    fold("figures", "All the figures", false, () => tables(findings)),
  );
}

/** On a phone, what stays in view above the editor. The full result is below it. */
export function glance() {
  const { answer, errors } = state;
  const content = errors.length
    ? notice("bad", errors[0].detail)
    : answer && [
        h("figure", {}, answer.thumbnails[leadingFigure(answer)]),
        h("div", {}, cards(answer, [state.side])),
      ];
  const onclick = () => document.getElementById("result")?.scrollIntoView();
  return h("div", { class: `glance ${classOf()}`, "aria-hidden": true, onclick }, content);
}
