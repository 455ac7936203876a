// What a table would change, or has changed; or why it cannot be loaded, and what can be done.
import { counted, dotted } from "../lib/text.js";
import { shown, unitOf } from "../lib/units.js";
import { focusOn, h } from "../lib/view.js";
import { button, note, notice, row, table } from "../lib/widgets.js";
import { changeWarnings } from "./item.js";
import { causeIn, check, confirm, setHasHeadings } from "./loading.js";
import { labelOf, pointText, quantityOf, step } from "./members.js";
import { addressOf, isAdmin, state } from "./state.js";
import { RANGES } from "./table-form.js";

/** @typedef {import("./state.js").Loading} Loading */

const FIGURES = `conductivity density specific_heat vapour_resistance_factor vapour_thickness
  nominal_thickness`.split(/\s+/);

/** @param {Loading} loading @param {Json} refusal */
function remedies(loading, refusal) {
  /** @param {string} text @param {string} option @param {string | number} value */
  const setting = (text, option, value) =>
    button(
      text,
      () => {
        loading.options[option] = value;
        return check(loading);
      },
      { key: text },
    );
  /** @param {string} text @param {string} option */
  const asking = (text, option) =>
    button(text, () => focusOn(`[id="option/${option}"]`), { key: text });
  /** @type {string[]} */
  const sheets = causeIn(refusal, /several_sheets/)?.values.sheets ?? [];
  const ofWholeTable =
    /^table\.(column|option|file)\.|no_source|mentions_unit|another_table|above_h/;
  const canSkip = refusal.errors?.some((/** @type {Json} */ each) => each.row);
  return row(
    sheets.map((name) => setting(`Read the sheet “${name}”`, "sheet", name)),
    causeIn(refusal, /no_headings/) &&
      button("It has no heading row", () => setHasHeadings(loading, false)),
    causeIn(refusal, /cell\.(range|pair)/) &&
      RANGES.map(([end, text]) => setting(String(text), "ranges", end)),
    canSkip &&
      !loading.options.bad_rows &&
      !causeIn(refusal, ofWholeTable) &&
      setting("Skip the bad rows", "bad_rows", "skip"),
    // These go while the user types elsewhere, so they stand last and move no other.
    causeIn(refusal, /no_source/) && asking("Give a source for the whole table", "source"),
    causeIn(refusal, /code_page|encoding|not_text/) && asking("Name its encoding", "encoding"),
    !refusal.status && button("Try again", () => check(loading)),
  );
}

/** @param {Loading} loading @param {Json} refusal */
function refused(loading, refusal) {
  /** @type {string[]} */
  const details = (refusal.errors ?? []).map((/** @type {Fault} */ each) => each.detail);
  const others = details.filter((detail) => detail !== refusal.detail);
  return [
    notice("bad", refusal.detail),
    remedies(loading, refusal),
    others.length > 0 && h("ul", { class: "changes" }, ...others.map((text) => h("li", {}, text))),
  ];
}

/** @param {Json[]} changes @param {boolean} isStored */
function changeTable(changes, isStored) {
  const names = FIGURES.filter((name) => changes.some(({ material }) => material[name] != null));
  const headings = names.map((name) => `${labelOf(name)}\n${unitOf(quantityOf(name) ?? "")}#`);
  const rows = changes.map(({ id, name, action, fields, material }) => {
    const points = material.conductivity_curve.map((/** @type {Json} */ p) => note(pointText(p)));
    return [
      [
        isStored ? h("a", { href: addressOf("materials", id) }, name) : name,
        note(dotted(action === "create" ? "New" : "Revised", material.category, id)),
        fields.map((/** @type {Json} */ f) =>
          h("div", { class: "step" }, step(f.field, f.from, f.to)),
        ),
        points.length > 0 &&
          h("details", {}, h("summary", {}, `k(T), ${counted(points.length, "point")}`), points),
      ],
      ...names.map((figure) => shown(material[figure], quantityOf(figure) ?? "", 5)),
    ];
  });
  return table("Changes", ["Material", ...headings], rows);
}

/** @param {Json} outcome */
function described({ dry_run: isDry, created, revised, unchanged, changes, warnings }) {
  const counts = `${created} new, ${revised} revised, ${unchanged} unchanged.`;
  const lead = changes.length ? "Nothing is stored yet. This table makes" : "Nothing to store:";
  return [
    isDry ? notice("", `${lead} ${counts}`) : notice("good", `Stored: ${counts}`),
    changeWarnings(warnings),
    changes.length > 0 && changeTable(changes, !isDry),
    changes.length < created + revised && note(`Only the first ${changes.length} are listed.`),
  ];
}

export function tableOutcome() {
  const { loading } = state;
  if (!loading) {
    return h(
      "p",
      { class: "empty" },
      isAdmin()
        ? "Choose a table to see what it would change, before it does."
        : "A download opens in any spreadsheet.",
    );
  }
  const { stage, outcome, refusal } = loading;
  const isReady = stage === "checked" && outcome?.changes.length > 0;
  const titles = { checking: "Checking…", checked: "Dry run", storing: "Storing…", stored: "Done" };
  return [
    row(
      h("h2", {}, titles[stage]),
      button("Confirm and store", () => confirm(loading), {
        class: "primary",
        "aria-disabled": !isReady,
      }),
    ),
    h(
      "div",
      { id: "outcome", "aria-live": "polite", inert: stage === "checking" },
      loading.wasOvertaken &&
        notice(
          "bad",
          "Nothing was stored: the catalogue has changed since the dry run. Look at this new one.",
        ),
      refusal && refused(loading, refusal),
      outcome && described(outcome),
    ),
  ];
}
