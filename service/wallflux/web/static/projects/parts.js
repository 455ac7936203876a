// What the project's lists and the building's rows share.
import { errorsOf, json, withQuery } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { recordPath } from "../lib/records.js";
import { counted } from "../lib/text.js";
import { bySystem, shown, unitOf } from "../lib/units.js";
import { h } from "../lib/view.js";
import { badge, button, confirmed, dialog, notice, row } from "../lib/widgets.js";
import { changed, refresh } from "./editing.js";
import { buildingsUsing } from "./loading.js";
import { currentRecord, named, nameOf, otherRecord, recordsOf, state } from "./state.js";

/** The label and quantity of each figure that a record may be quoted by. @type {Record<string, string[]>} */
const QUOTED = {
  u_value: ["U", "u_value"],
  thickness: ["thickness", "thickness"],
  conductivity: ["λ", "conductivity"],
  heat_loss_coefficient: ["Heat loss", "conductance"],
  linear_transmittance: ["ψ", "linear_transmittance"],
  point_transmittance: ["χ", "conductance"],
  coupling: ["Coupling", "conductance"],
};

/** @param {Json} quoted */
export function quotedText(quoted) {
  if (quoted.count != null) return counted(quoted.count, "variant");
  if (quoted.peak === 0) return "No water builds up";
  if (quoted.peak)
    return bySystem(
      `Holds up to ${Number(quoted.peak.toPrecision(3))} kg/m² of water`,
      "Holds water",
    );
  return Object.entries(QUOTED)
    .filter(([member]) => quoted[member] != null)
    .map(([member, [label, kind]]) => `${label} ${shown(quoted[member], kind, 3)} ${unitOf(kind)}`)
    .join(", ");
}

/** @param {string} id @param {string} text */
export const workbenchLink = (id, text) => h("a", { href: withQuery("/", { record: id }) }, text);

/** Returns the current records of these kinds, to choose from. @param {string[]} kinds @returns {Choice[]} */
export const recordChoices = (...kinds) =>
  named(recordsOf(...kinds)).map(({ record, name }) => [record.id, name]);

/** Returns a chosen record's own entry, if it is not among those. @param {string} [id] @returns {Choice[]} */
export function strayChoice(id) {
  if (!id || state.records.some((each) => each.id === id)) return [];
  const other = otherRecord(id);
  const why = other && (other.ids.length > 1 ? "as it was" : other.state);
  const place = why === "current" ? "from outside this project" : why;
  return [[id, nameOf(currentRecord(id) ?? other) + (place ? ` (${place})` : "")]];
}

/** Warns that a figure is taken from a record that cannot be relied on. @param {string} [id] */
export function doubtAbout(id) {
  if (currentRecord(id)?.outdated) return badge("doubt", "Its record is outdated");
  return id && otherRecord(id)?.state === "withdrawn" && badge("bad", "Its record is withdrawn");
}

/** Removes a row from a list of the request. @param {Json} holder @param {string} list @param {Json} item @param {string} name */
export function removeButton(holder, list, item, name, disabled = false) {
  async function remove() {
    const detail = "What is saved does not change until you save again.";
    if (!(await confirmed(`Remove ${name}?`, detail, "Remove"))) return;
    holder[list] = holder[list].filter((/** @type {Json} */ each) => each !== item);
    if (!holder[list].length) delete holder[list];
    changed();
  }
  return button("✕", remove, { class: "small remove", "aria-label": `Remove ${name}`, disabled });
}

/** Asks for a reason, and takes a record out of the project. @param {Json} record @param {string} name */
export async function withdraw(record, name) {
  /** @type {{body: Json, faults: Fault[], isSending?: boolean}} */
  const asked = { body: {}, faults: [] };
  const users = named(await buildingsUsing(record.id)).map((each) => `“${each.name}”`);
  await dialog(`Withdraw ${name}?`, (close) => {
    /** @param {Json} event */
    async function onsubmit(event) {
      event.preventDefault();
      if (asked.isSending) return;
      asked.isSending = true;
      asked.faults = asked.body.reason
        ? await errorsOf(() => json(`${recordPath(record.id)}/withdraw`, asked.body))
        : [{ pointer: "/reason", detail: "Give a reason." }];
      asked.isSending = false;
      if (!asked.faults.length) close();
    }
    const form = formOf("withdrawal", asked.body, asked.faults);
    return h(
      "form",
      { onsubmit },
      h("p", {}, "It leaves the project for good. It stays in History, with your reason."),
      users.length > 0 &&
        notice("doubt", `It is used by ${users.join(", ")}, which will be outdated.`),
      form.field("/reason", "Reason"),
      form.errors(),
      row(
        button("Cancel", () => close()),
        h("button", { class: "primary" }, "Withdraw"),
      ),
    );
  });
  await refresh();
}
