// Fields bound to the members of a request, in the units on show, each with its errors beside it.
import { assign, valueAt } from "./members.js";
import { inSi, isQuantity, shown, typed, unitOf } from "./units.js";
import { h } from "./view.js";

/**
 * @typedef {object} FieldOptions
 * @property {string} [kind] a quantity, a kind of number (see units.js), "date", "search", "checkbox" or "text"
 * @property {Choice[]} [choices] makes it a list, in which "" leaves the member out
 * @property {string} [placeholder]
 * @property {string} [list] the id of a datalist
 * @property {boolean} [wide] it takes a whole row
 * @property {boolean} [compact] its label is only for screen readers, as in a table
 * @property {boolean} [asNumber] the member takes no unit, so it is converted here
 * @property {boolean} [disabled]
 * @property {unknown} [value] what to show, if not the member
 * @property {(value: any) => unknown} [set] what to do, in place of setting the member
 * @property {(value: any) => unknown} [after] what to do once it is set
 */

/**
 * Returns the fields of `data`. Make one afresh in each drawing. An error is drawn at the
 * deepest field or `errors()` that holds its pointer, so draw `errors()` of the whole form too.
 * @param {string} name  begins its fields' ids
 * @param {Json} data
 * @param {Fault[]} [faults]
 */
export function formOf(name, data, faults = [], prefix = "", places = new Set([""])) {
  /** @param {string} place */
  function faultsAt(place) {
    /** @param {string} pointer @returns {string} */
    const nearest = (pointer) =>
      places.has(pointer) ? pointer : nearest(pointer.replace(/\/?[^/]*$/, ""));
    return faults.filter((fault) => nearest(fault.pointer) === place);
  }

  /** @param {string} pointer @returns {Child} */
  function errors(pointer = "") {
    const place = prefix + pointer;
    places.add(place);
    return () => {
      const lines = faultsAt(place).map((fault) => h("p", {}, fault.detail));
      const attributes = { id: `${name}${place}!`, class: "error", role: "alert" };
      return lines.length > 0 && h("div", attributes, lines);
    };
  }

  /** @param {string} pointer @param {string} label @param {FieldOptions} [options] @returns {Tag} */
  function field(pointer, label, options = {}) {
    const { kind = "text", compact, wide } = options;
    const [place, id] = [prefix + pointer, name + prefix + pointer];
    const unit = isQuantity(kind) ? unitOf(kind) : kind === "percent" ? "%" : "";
    const value = "value" in options ? options.value : valueAt(data, place);
    /** @param {unknown} given */
    function change(given) {
      const outcome = options.set ? options.set(given) : assign(data, place, given);
      return options.after ? options.after(given) : outcome;
    }
    function control() {
      const marks = faultsAt(place).length > 0 && {
        "aria-invalid": true,
        "aria-describedby": `${id}!`,
      };
      return controlOf({ id, disabled: options.disabled, ...marks }, value, change, options);
    }
    const classes = ["field", wide && "wide", compact && "compact", kind === "checkbox" && "tick"];
    return h(
      "div",
      { key: id, class: classes.filter(Boolean).join(" ") },
      h("label", { for: id, class: compact && "unseen" }, unit ? `${label}, ${unit}` : label),
      control,
      errors(pointer),
    );
  }

  return {
    field,
    errors,
    /** The id of its own place, to which a field's pointer is added. */
    id: name + prefix,
    /** @returns {any} */
    get: (pointer = "") => valueAt(data, prefix + pointer),
    /** @param {string} pointer @param {unknown} value */
    set: (pointer, value) => assign(data, prefix + pointer, value),
    /** Returns the form of a part. @param {string} pointer @returns {any} */
    at: (pointer) => formOf(name, data, faults, prefix + pointer, places),
  };
}

/**
 * @param {Attributes} attributes @param {any} value @param {(value: unknown) => unknown} change
 * @param {FieldOptions} options
 */
function controlOf(attributes, value, change, options) {
  const { kind = "text", choices, placeholder, list } = options;
  if (kind === "checkbox") {
    /** @type {Handler} */
    const oninput = ({ target }) => change(target.checked || undefined);
    return h("input", { ...attributes, type: "checkbox", checked: value === true, oninput });
  }
  /** @type {Handler} */
  function oninput({ target }) {
    const text = target.value.trim();
    const read = text ? typed(text, kind) : undefined;
    const number = options.asNumber ? inSi(read, kind) : Number.NaN;
    return change(Number.isNaN(number) ? read : Number(number.toPrecision(12)));
  }
  if (choices) {
    const isListed = valuesOf(choices).includes(String(value ?? ""));
    /** @type {Choice[]} */
    const all = isListed ? choices : [[value ?? "", String(value ?? "Choose…")], ...choices];
    const same = JSON.stringify(all);
    return h("select", { ...attributes, value: value ?? "", same, oninput }, () => optionsOf(all));
  }
  const isShare = kind === "percent" && typeof value === "number";
  const text = isQuantity(kind) ? shown(value, kind, kind === "conductivity" ? 4 : 5) : value;
  return h("input", {
    ...attributes,
    type: ["date", "search"].includes(kind) ? kind : "text",
    value: isShare ? Number((value * 100).toPrecision(10)) : text,
    autocomplete: "off",
    placeholder,
    list,
    oninput,
  });
}

/** @param {Choice[]} choices @returns {string[]} */
const valuesOf = (choices) =>
  choices.flatMap(([value, text]) => (Array.isArray(text) ? valuesOf(text) : [String(value)]));

/** @param {Choice[]} choices @returns {Tag[]} */
const optionsOf = (choices) =>
  choices.map(([value, text]) =>
    Array.isArray(text)
      ? h("optgroup", { label: value }, optionsOf(text))
      : h("option", { value }, text),
  );
