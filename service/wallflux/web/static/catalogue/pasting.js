// Reading a curve from cells that were copied in a spreadsheet.
import { bySystem, unitOf } from "../lib/units.js";

const FIGURE = /^[-+]?[.,]?\d/;
const BARE = /^[-+]?[\d.,]+(e[-+]?\d+)?$/i;
const DECIMAL_COMMA = /^[-+]?(0,\d+|\d+,(\d\d?|\d{4,}))(e.*)?$/i; // but 1,130 may be a thousand
const THOUSANDS_POINT = /^[-+]?[1-9]\d{0,2}\.\d{3}(,\d+)?$/;
const CONDUCTIVITY = /λ|lambda|conduct|leitf|W ?\/|Btu|^k\b/i;

/** @param {string} text @returns {string[][]} */
function cellsOf(text) {
  const separator = [/\t/, /;/, /, +/, / +/].find((each) => each.test(text.trim())) ?? /,/;
  const lines = text.replaceAll("−", "-").split(/[\r\n]+/);
  const rows = lines
    .map((line) => line.split(separator).map((cell) => cell.trim()))
    .map((cells) => cells.filter(Boolean))
    .filter((cells) => cells.length);
  const runsAcross = rows.length === 2 && rows[0].length > 2 && rows[0].length === rows[1].length;
  const isAcross = runsAcross && rows.every((cells) => FIGURE.test(cells.at(-1) ?? ""));
  return isAcross ? rows[0].map((cell, at) => [cell, rows[1][at]]) : rows;
}

/** @param {string} heading */
function temperatureUnit(heading) {
  if (/\b(deg ?)?F\b|fahrenheit/i.test(heading.replaceAll(/[_º]/g, " "))) return "°F";
  if (/\b(deg ?)?C\b|celsius/i.test(heading.replaceAll(/[_º]/g, " "))) return "°C";
  return /\bK\b|kelvin/i.test(heading.replaceAll("_", " ")) ? "K" : undefined;
}

/** Whatever may be a unit is passed on, for the server to read or refuse. @param {string} heading */
function conductivityUnit(heading) {
  const bracketed = heading.match(/^[^/]*?[([](.{2,})[)\]]$/)?.[1];
  const named = heading.match(/(?<!\p{L})(m?W(?!(?!m)\p{L})|Btu|R(?!\p{L})|\S+\/).*/iu)?.[0];
  return bracketed ?? named;
}

/** Whether a unit is of the system that is not on show. @param {string} [unit] */
const isForeign = (unit = "") => bySystem(/°F|Btu|^R/i, /°C|^K$|^m?W/).test(unit);

/** @param {string} text @returns {{points?: Json[], units?: string, fault?: string}} */
export function pastedCurve(text) {
  const lines = cellsOf(text);
  const first = lines.findIndex((cells) => FIGURE.test(cells[0]));
  if (first < 0) return { fault: "No row begins with a number. Copy two columns: T, and then k." };
  const odd = lines.find(
    (cells, at) => cells.length !== 2 || (at >= first && !cells.every((cell) => FIGURE.test(cell))),
  );
  if (odd) {
    return { fault: `Nothing was taken: “${odd.join(" | ")}” is not a temperature and a k.` };
  }
  const rows = lines.slice(first);
  const hasCommas = rows.flat().some((cell) => DECIMAL_COMMA.test(cell));
  const unclear = rows.flat().find((cell) => hasCommas && THOUSANDS_POINT.test(cell));
  if (unclear) return { fault: `Nothing was taken: “${unclear}” is unclear among decimal commas.` };

  const headings = [0, 1].map((at) =>
    lines
      .slice(0, first)
      .map((cells) => cells[at])
      .join(" "),
  );
  const [t, k] =
    CONDUCTIVITY.test(headings[0]) && !CONDUCTIVITY.test(headings[1]) ? [1, 0] : [0, 1];
  const stated = [temperatureUnit(headings[t]), conductivityUnit(headings[k])];
  const units = [stated[0] ?? unitOf("temperature"), stated[1] ?? unitOf("conductivity")];
  // Beside °F a bare k is seldom in W/(m·K), and a wrong guess is out by a factor of seven.
  const bare = [t, k].findIndex(
    (column, at) => !stated[at] && rows.some((cells) => BARE.test(cells[column])),
  );
  if (bare >= 0 && stated.some(isForeign)) {
    const [lacking, other] = [["the temperature", "k"][bare], stated[1 - bare]];
    return {
      fault: `Nothing was taken: one column is in ${other}, but ${lacking} has no unit. Add it to the heading.`,
    };
  }
  /** @param {string} cell @param {string} unit */
  function measure(cell, unit) {
    if (!BARE.test(cell)) return cell;
    const number = Number(hasCommas ? cell.replace(",", ".") : cell);
    return `${Number.isNaN(number) ? cell : number} ${unit}`;
  }
  const points = rows.map((cells) => ({
    temperature: measure(cells[t], units[0]),
    conductivity: measure(cells[k], units[1]),
  }));
  return { points, units: units.join(" and ") };
}
