// Quantities in the units on show. A request keeps what was typed, with its unit, and the server
// reads it. So switching units only changes how a value is shown, and never rounds it.

/** @typedef {[size: number, offset: number, power?: number]} Scale  the power is -1 for perms */
/** @type {Record<string, {si: string, ip: string, scales: Record<string, Scale>}>} */
const QUANTITIES = JSON.parse(document.body.dataset.units ?? "{}");
// Whatever names no unit. It must be given the field's, or the server would take it as SI.
const BARE = /^(?:[^\p{L}"'″′”“’°%]|(?<=[\d.])e(?=[-+]?\d))+$/iu;
const NUMBERS = ["number", "percent", "ratio", "money"]; // a ratio may be typed in %
const MEASURE = /^(?:(?:(\d+)[ -])?(\d+)\/(\d+)|(-?\d+,\d\d?|0,\d+|-?\d*\.?\d+)) ?(\D.*)$/;

/** @type {"si" | "ip"} */
export let system = localStorage.getItem("wallflux-units") === "ip" ? "ip" : "si";

/** @param {"si" | "ip"} chosen */
export function useSystem(chosen) {
  system = chosen;
  localStorage.setItem("wallflux-units", chosen);
}

/** @template T @param {T} si @param {T} ip */
export const bySystem = (si, ip) => (system === "ip" ? ip : si);

/** @param {string} kind */
export const isQuantity = (kind) => kind in QUANTITIES;

/** @param {string} quantity */
export const unitOf = (quantity) => QUANTITIES[quantity][system];

/**
 * Returns a value in SI, or NaN if it is written in a way that only the server can read.
 * @param {number | string | null | undefined} value @param {string} quantity
 */
export function inSi(value, quantity) {
  if (typeof value !== "string") return value ?? Number.NaN;
  const text = value.replace(/^R-(.*)/, `$1 ${QUANTITIES.resistance.ip}`);
  const [, whole = 0, over, under, decimal, unit] = text.match(MEASURE) ?? [];
  const [size, offset, power = 1] = QUANTITIES[quantity].scales[unit] ?? [Number.NaN, 0];
  const number = decimal ? Number(decimal.replace(",", ".")) : +whole + +over / +under;
  return number ** power * size + offset;
}

/**
 * Returns an SI number, or a text with a unit, as it should stand under the unit on show.
 * @param {number | string | null | undefined} value @param {string} quantity
 */
export function shown(value, quantity, digits = 4) {
  if (value == null) return "";
  const unit = unitOf(quantity);
  if (typeof value === "string" && value.endsWith(` ${unit}`)) {
    const number = value.slice(0, -unit.length - 1);
    if (BARE.test(number)) return number;
  }
  const [size, offset, power = 1] = QUANTITIES[quantity].scales[unit];
  const converted = ((inSi(value, quantity) - offset) / size) ** power;
  if (Number.isNaN(converted)) return String(value);
  return String(Number(Number(converted.toFixed(9)).toPrecision(digits)));
}

/** @param {number | string | null | undefined} value @param {string} quantity */
export function withUnit(value, quantity, digits = 4) {
  const text = shown(value, quantity, digits);
  return !text || Number.isNaN(Number(text)) ? text : `${text} ${unitOf(quantity)}`.trim();
}

/**
 * Returns what was typed as a request holds it. What is not plainly a number goes as text, and
 * the server says what is wrong with it.
 * @param {string} text @param {string} kind  a quantity, one of NUMBERS, or else text
 */
export function typed(text, kind) {
  if (isQuantity(kind) && unitOf(kind)) return BARE.test(text) ? `${text} ${unitOf(kind)}` : text;
  if (!isQuantity(kind) && !NUMBERS.includes(kind)) return text;
  const isPercent = kind === "percent" || (kind === "ratio" && text.endsWith("%"));
  const mark = isPercent ? /%$/ : kind === "money" ? /[$£€¥]/ : "";
  const number = text.replace(mark, "").trim();
  if (!/^-?(\d*\.?\d+|\d+\.|0,\d+|\d+,\d\d?)$/.test(number)) return text;
  return Number(`${number.replace(",", ".")}e${isPercent ? -2 : 0}`);
}
