// Words. Users' own must not reorder what is around them: display/text.py has the same rules.

const REORDERING = /[\u202a-\u202e\u2066-\u2069]/g;
const CONTROLS = /(?![\t\n\r])[\p{Cc}\u2028\u2029]/gu;
const RTL = "[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefe\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]";
const SEPARATOR = "[,:;·→] ";
const WHOLE_NAME = new RegExp(`^(?!.*${SEPARATOR})${RTL}`, "su");
const BETWEEN = `(?:\\P{L}{0,24}?|(?:(?!${SEPARATOR}).){1,24}?)`;
const STRETCH = new RegExp(`(${RTL}(?:${BETWEEN}${RTL})*(?: \\d+(?=$|${SEPARATOR}|'))?)`, "u");

/** Returns a text in runs, of which every second one reads from the right. @param {string} given */
export function runsOf(given) {
  if (/^[ -~]*$/.test(given)) return [given];
  const text = given.replace(REORDERING, "").replace(CONTROLS, " ");
  return WHOLE_NAME.test(text) ? ["", text] : text.split(STRETCH);
}

/** Returns JSON with no character that hides or reorders others. @param {unknown} value */
export function spelledOut(value) {
  /** @param {string} found */
  const escaped = (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, null, 2).replace(REORDERING, escaped).replace(CONTROLS, escaped);
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} moment */
export const when = (moment) => `${moment.slice(0, 10)} ${moment.slice(11, 16)} UTC`;

/** Joins the parts that there are. @param {unknown[]} parts */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");
