// What is outdated and why, recalculating it, and what that turned.
import { errorsOf, json } from "../lib/api.js";
import { verdictBadge } from "../lib/records.js";
import { counted } from "../lib/text.js";
import { h } from "../lib/view.js";
import { button, note, notice, row, table } from "../lib/widgets.js";
import { answer, carryOver, refresh } from "./editing.js";
import { quotedText } from "./parts.js";
import { currentRecord, mayEdit, nameById, named, nameOf, otherRecord, state } from "./state.js";

const AT_ONCE = 1000; // the most that one request recalculates

/** @param {Json} change */
const isWithdrawal = ({ type, id }) =>
  type === "calculation" && otherRecord(id)?.state === "withdrawn";

/** @param {Json} change */
function reason(change) {
  const { type, id, figures } = change;
  if (type === "method") return "Wallflux has since corrected a method that it used.";
  if (isWithdrawal(change)) {
    return `“${nameById(id)}” was withdrawn. Choose something else in its place, and save.`;
  }
  if (type === "calculation") {
    return `“${nameById(id)}” ${figures[0] === "outdated" ? "is outdated" : "has a newer version"}.`;
  }
  const name = state.names.get(`${type} ${id}`) ?? id;
  return `“${name}” has changed: ${figures.join(", ").replaceAll("_", " ")}.`;
}

/** Recalculating is all or none, so one that rests on a withdrawn record would stop the rest. */
const recalculable = () =>
  state.records.filter((each) => each.outdated && !each.changes.some(isWithdrawal)).slice(-AT_ONCE);

async function recalculate() {
  let items = /** @type {Json[]} */ ([]);
  const faults = await errorsOf(async () => {
    const ids = recalculable().map((each) => each.id);
    ({ items } = await json("/v1/calculations/recalculate", { ids }));
  });
  carryOver(items);
  await refresh();
  state.recalculated = { items, faults };
  answer();
}

export function outdatedList() {
  const outdated = named(state.records.filter((each) => each.outdated));
  if (!outdated.length) return null;
  const count = recalculable().length;
  const rows = outdated.map(({ record, name }) => [
    name,
    [...new Set(record.changes.map(reason))].join(" "),
  ]);
  return h(
    "section",
    { id: "outdated", class: "card" },
    row(
      h("h2", {}, counted(outdated.length, "outdated record")),
      mayEdit() && count > 0 && button(`Recalculate ${count}`, recalculate, { class: "primary" }),
    ),
    count > 0 &&
      note("Recalculating does each again with today's figures. The old records stay in History."),
    table("Outdated records", ["Record", "Why"], rows),
  );
}

export function whatTurned() {
  if (!state.recalculated) return null;
  /** @type {Json[]} */
  const items = state.recalculated.items;
  const [fault] = state.recalculated.faults;
  const turned = items.filter((each) => each.turned);
  const mood = turned.some((each) => each.after.meets === false) ? "bad" : "good";
  const verdicts = turned.length ? counted(turned.length, "verdict") : "No verdict";
  /** @param {Json} side */
  const outcome = (side) => [quotedText(side), " ", verdictBadge(side.meets)];
  const rows = items.map((each) => [
    [nameOf(currentRecord(each.id) ?? each), each.turned && h("strong", {}, " (turned)")],
    outcome(each.before),
    outcome(each.after),
  ]);
  const close = () => {
    state.recalculated = undefined;
  };
  return h(
    "section",
    { id: "recalculated", class: "card", role: "status" },
    row(h("h2", {}, fault ? "Nothing was recalculated" : "Recalculated"), button("Close", close)),
    fault
      ? notice("bad", fault.detail)
      : notice(mood, `${counted(items.length, "record")} done again. ${verdicts} turned.`),
    rows.length > 0 && table("Recalculated records", ["Record", "Before", "After"], rows),
  );
}
