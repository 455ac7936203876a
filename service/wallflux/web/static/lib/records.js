// Showing a stored record. Its figures are rounded and drawn by the server, as in its report.
import { json, send, storedKey, withQuery } from "./api.js";
import { system } from "./units.js";
import { h } from "./view.js";
import { badge, notice, parsedSvg, table } from "./widgets.js";

/** @type {Record<string, string>} */
export const KINDS = {
  heat_flow: "Heat flow",
  solve: "Sizing",
  compare: "Comparison",
  condensation: "Condensation",
  sweep: "Sweep",
  junction: "Junction",
  building: "Building",
  withdrawal: "Withdrawal",
};

/** Returns where a kind of request is posted. @param {string} kind */
export const routeOf = (kind) => `/v1/calculations${kind === "heat_flow" ? "" : `/${kind}`}`;

/** @param {string} id */
export const recordPath = (id) => `/v1/calculations/${encodeURIComponent(id)}`;

/**
 * @typedef {object} Findings
 * @property {string} heading
 * @property {{word: string, sentence: string}[]} notices
 * @property {{name: string, value: string, unit: string}[]} headlines
 * @property {string[]} warnings
 * @property {Element[]} figures
 * @property {{title: string, headings: string[], rows: {cells: string[]}[], numbers: number[], note: string}[]} tables
 */

/** @param {string} id @returns {Promise<Findings>} */
export async function findingsOf(id) {
  const found = await json(withQuery(`${recordPath(id)}/findings`, { units: system }));
  return /** @type {Findings} */ ({
    ...found,
    warnings: found.warning_lines,
    figures: found.figures.map(parsedSvg),
  });
}

/** Says that it is altered, a draft, superseded, withdrawn or outdated. @param {Findings} findings */
export const notices = (findings) =>
  findings.notices.map(({ word, sentence }) =>
    notice(word === "Altered" ? "bad" : "doubt", h("strong", {}, `${word}. `), sentence),
  );

/** @param {Findings} findings */
export const headlines = (findings) =>
  h(
    "dl",
    { class: "headlines" },
    findings.headlines.map(({ name, value, unit }) =>
      h("div", {}, h("dt", {}, name), h("dd", {}, h("strong", {}, value), ` ${unit}`)),
    ),
  );

/** @param {Findings} findings */
export const figures = (findings) => findings.figures.map((svg) => h("figure", {}, svg));

/** @param {Findings} findings */
export const tables = (findings) =>
  findings.tables.map(({ title, headings, rows, numbers, note }) => {
    const marked = headings.map((text, at) => (numbers.includes(at) ? `${text}#` : text));
    return [
      h("h3", {}, title),
      table(
        title,
        marked,
        rows.map((row) => row.cells),
      ),
      note && h("p", { class: "note" }, note),
    ];
  });

/** @param {boolean | null | undefined} meets */
export const verdictBadge = (meets) =>
  meets != null && (meets ? badge("good", "Meets") : badge("bad", "Fails"));

/** A link to a report, which opens in a new tab. @param {string} route @param {Json} [query] */
export function reportLink(route, query = {}, text = "Report to print") {
  const href = withQuery(route, { ...query, units: system });
  /** @param {Json} event */
  async function onclick(event) {
    if (!storedKey()) return;
    event.preventDefault(); // a link cannot carry the key
    const tab = open();
    const report = await send(href).catch((problem) => {
      tab?.close();
      throw problem;
    });
    tab?.location.assign(URL.createObjectURL(await report.blob()));
  }
  return h("a", { href, target: "_blank", class: "button", onclick }, text);
}
