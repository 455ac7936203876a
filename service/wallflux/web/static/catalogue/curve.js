// A k(T) curve as rows, beside its plot.
import { counted } from "../lib/text.js";
import { inSi, unitOf, withUnit } from "../lib/units.js";
import { focusOn, h } from "../lib/view.js";
import { button, confirmed, note, notice, row } from "../lib/widgets.js";
import { pastedCurve } from "./pasting.js";
import { plot } from "./plot.js";

/** @typedef {import("./state.js").Edit} Edit */

/** @param {Json} point */
export const isPoint = (point) => point.temperature != null || point.conductivity != null;

/** Whether a figure is its base's. @param {Json} material @param {string} figure @returns {boolean} */
export const isLent = (material, figure) =>
  material.credits?.some((/** @type {Json} */ each) => each.figure === figure && each.material_id);

/** @param {Json} data */
const curveText = (data) => JSON.stringify(data.conductivity_curve.filter(isPoint));

/** @param {Edit} edit */
export const hasNewCurve = ({ data, start }) => curveText(data) !== curveText(start);

/** @param {Edit} edit */
const factorOf = ({ data, start }) => inSi(data.conductivity, "conductivity") / start.conductivity;

/** Says what storing will and will not change, where there is both a λ and a curve. @param {Edit} edit */
function consequence(edit) {
  const { data, start } = edit;
  const hadCurve = start.conductivity_curve.length > 0;
  if (!data.conductivity_curve.some(isPoint)) {
    return hadCurve && notice("doubt", "With no curve, λ will hold at every temperature.");
  }
  const isCurveNew = hasNewCurve(edit);
  const isBases = isLent(start, "conductivity_curve") && data.base_material_id;
  const isLambdaNew = data.conductivity != null && !(Math.abs(factorOf(edit) - 1) < 1e-9);
  if (isLambdaNew && !isCurveNew) {
    return notice(
      "doubt",
      isBases
        ? "This curve is the base's, and is lent only with its λ. Your λ will replace both."
        : `You have changed λ, but not the curve. What uses design values will change, such as a U-value
          held against a limit. The heat flow and temperatures follow the curve by default, and will
          not change. Scale or remove the curve too, if they should.`,
    );
  }
  if (isBases && !isCurveNew) return note("This curve follows the base's, until you change a row.");
  if (!isCurveNew || isLambdaNew || data.conductivity == null) return false;
  return notice(
    "doubt",
    `You have changed the curve, but λ stays ${withUnit(data.conductivity, "conductivity")}, `,
    "and so does what uses design values. Empty λ to have it read from the curve ",
    `at ${withUnit(10, "temperature")}.`,
  );
}

/** Puts pasted rows in place of those from one on. @param {Edit} edit @param {string} text @param {number} from */
function paste(edit, text, from) {
  const { points, units, fault } = pastedCurve(text);
  if (!points) {
    edit.paste = { text, fault };
    return;
  }
  const old = edit.data.conductivity_curve.splice(from, Number.POSITIVE_INFINITY, ...points);
  const replaced = old.some(isPoint) ? `, in place of ${old.filter(isPoint).length}` : "";
  edit.paste = { said: `Took ${counted(points.length, "row")}${replaced}, read in ${units}.` };
  edit.faults = [];
}

/** Takes any rows that wait in the box, and returns whether none is left. @param {Edit} edit */
export function takeWaitingRows(edit) {
  if (edit.paste.text?.trim()) paste(edit, edit.paste.text, 0);
  return !edit.paste.fault;
}

/** @param {Form} form @param {Edit} edit @param {number} at */
function pointRow(form, edit, at) {
  const point = form.at(`/conductivity_curve/${at}`);
  /** @param {Json} event */
  function onpaste(event) {
    const text = event.clipboardData.getData("text").trim();
    if (!/[\t\n;]/.test(text)) return;
    event.preventDefault();
    paste(edit, text, at);
  }
  function remove() {
    edit.data.conductivity_curve.splice(at, 1);
    edit.faults = []; // they would point at other rows
  }
  return h(
    "div",
    { class: "point", onpaste },
    point.field("/temperature", `Row ${at + 1}: temperature`, {
      kind: "temperature",
      compact: true,
    }),
    point.field("/conductivity", `Row ${at + 1}: k`, { kind: "conductivity", compact: true }),
    button("×", remove, { class: "small", "aria-label": `Remove row ${at + 1}` }),
  );
}

/** @param {Form} form @param {Edit} edit */
function tools(form, edit) {
  const { data, start } = edit;
  const factor = factorOf(edit);
  const isKept = start.conductivity_curve.length > 0 && !hasNewCurve(edit);
  function add() {
    const at = data.conductivity_curve.push({}) - 1;
    focusOn(`[id="${form.id}/conductivity_curve/${at}/temperature"]`);
  }
  function scale() {
    for (const point of data.conductivity_curve.filter(isPoint)) {
      point.conductivity = Number((point.conductivity * factor).toPrecision(6));
    }
  }
  async function clear() {
    const detail = "Its rows leave this form. Nothing is stored until you press Store.";
    if (await confirmed("Remove the curve?", detail, "Remove")) data.conductivity_curve = [];
  }
  const canScale = isKept && factor > 0 && Math.abs(factor - 1) > 1e-9;
  return row(
    button("Add a row", add, { class: "small" }),
    button("Scale to the new λ", scale, { class: "small", "aria-disabled": !canScale }),
    button("Remove the curve", clear, {
      class: "small",
      "aria-disabled": !data.conductivity_curve.length,
    }),
  );
}

/** @param {Edit} edit */
function pasteBox(edit) {
  const { text = "", said, fault } = edit.paste;
  /** @param {Json} event */
  function oninput({ target }) {
    edit.paste = { text: target.value };
  }
  const units = `${unitOf("temperature")} and ${unitOf("conductivity")}`;
  const placeholder = `Two columns, in ${units} unless a heading says otherwise`;
  return [
    h(
      "div",
      { class: "field" },
      h("label", { for: "paste" }, "Paste from a spreadsheet"),
      h("textarea", { id: "paste", rows: 2, value: text, placeholder, oninput }),
    ),
    row(
      button("Use these rows", () => paste(edit, text, 0), {
        class: "small",
        "aria-disabled": !text.trim(),
      }),
      h("span", { class: fault ? "error" : "note", role: "status" }, fault ?? said),
    ),
  ];
}

/** @param {Form} form @param {Edit} edit */
export function curveEditor(form, edit) {
  /** @type {Json[]} */
  const points = edit.data.conductivity_curve;
  const headings = h(
    "div",
    { class: "point note", "aria-hidden": true },
    h("span", {}, `T, ${unitOf("temperature")}`),
    h("span", {}, `k, ${unitOf("conductivity")}`),
  );
  const rows = points.length
    ? [headings, points.map((_, at) => pointRow(form, edit, at))]
    : note("It has none, so λ holds at every temperature.");
  // What comes and goes stands beside the rows, so that it moves none of them.
  return h(
    "section",
    { id: "curve", "aria-label": "k(T)" },
    h("h3", {}, "k(T) curve"),
    tools(form, edit),
    h(
      "div",
      { class: "curve" },
      h("div", {}, h("div", {}, rows), form.errors("/conductivity_curve")),
      h(
        "div",
        { class: "beside" },
        h("div", { id: "consequence", role: "status" }, consequence(edit)),
        plot(points.filter(isPoint), edit.data.conductivity),
      ),
    ),
    pasteBox(edit),
  );
}
