// The small parts that every page is made of.
import { h, mount, redraw } from "./view.js";

/** @param {Child[]} text */
export const note = (...text) => h("div", { class: "note" }, text);

/** @param {Child[]} parts */
export const row = (...parts) => h("div", { class: "row" }, parts);

/** @param {Child[]} fields */
export const grid = (...fields) => h("div", { class: "fields" }, fields);

/** @param {"" | "good" | "doubt" | "bad"} mood @param {Child[]} text */
export const notice = (mood, ...text) => h("div", { class: `notice ${mood}` }, text);

/** @param {"" | "good" | "doubt" | "bad"} mood @param {string} text */
export const badge = (mood, text) => h("span", { class: `badge ${mood}` }, text);

/** @param {(Json | string)[]} [warnings] */
export function warningList(warnings = []) {
  const lines = new Set(warnings.map((each) => (typeof each === "string" ? each : each.message)));
  const items = [...lines].map((line) => h("li", {}, line));
  return lines.size > 0 && h("ul", { class: "warnings", "aria-label": "Warnings" }, items);
}

/**
 * A button that acts once: not on the second click of a double click, unless it `repeats`, nor
 * while its action is under way.
 * @param {Child} text @param {Handler} action @param {Attributes} [attributes]
 */
export function button(text, action, { repeats, ...attributes } = {}) {
  /** @type {Handler} */
  function onclick(event) {
    const pressed = event.currentTarget;
    if ((event.detail > 1 && !repeats) || pressed.ariaBusy || pressed.ariaDisabled === "true")
      return;
    const outcome = action(event);
    if (!(outcome instanceof Promise)) return;
    pressed.ariaBusy = "true"; // not `disabled`, which would lose the focus
    return outcome.finally(() => pressed.removeAttribute("aria-busy"));
  }
  return h("button", { type: "button", onclick, ...attributes }, text);
}

/** A table, whose headings that end in "#" are of numbers. @param {string} name @param {string[]} headings @param {Child[][]} rows */
export function table(name, headings, rows) {
  /** @param {number} column */
  const kind = (column) => ({ class: headings[column]?.endsWith("#") && "number" });
  const head = headings.map((text, at) =>
    h(text.replace("#", "") ? "th" : "td", kind(at), text.replace(/#$/, "")),
  );
  const body = rows.map((cells) =>
    h("tr", {}, ...cells.map((cell, at) => h("td", kind(at), cell))),
  );
  const hasHead = headings.some((text) => text.replace("#", ""));
  return h(
    "div",
    { class: "table", role: "group", "aria-label": name, tabindex: 0 }, // it may scroll
    h("table", {}, hasHead && h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)),
  );
}

/** Returns a figure that the server has drawn. Keep it in the state, to parse it once. @param {string} text */
export const parsedSvg = (text) =>
  document.adoptNode(new DOMParser().parseFromString(text, "image/svg+xml").documentElement);

/**
 * A place to drop or choose a file. The page keeps the file, and the chooser none, so cancelling
 * changes nothing, and choosing the same file again after mending it counts.
 * @param {{id: string, label: string, accept?: string, chosen?: File | null, take: (file: File) => unknown}} options
 */
export function fileField({ id, label, accept, chosen, take }) {
  /** @type {Handler} */
  function onchange({ target }) {
    const [file] = target.files;
    target.value = "";
    return file && take(file);
  }
  /** @type {Handler} */
  function ondrop(event) {
    event.preventDefault();
    return event.dataTransfer.files[0] && take(event.dataTransfer.files[0]);
  }
  return h(
    "label",
    { key: id, class: "drop", ondragover: (event) => event.preventDefault(), ondrop },
    h("span", {}, label),
    chosen && h("strong", {}, chosen.name),
    h("input", { id, class: "unseen", type: "file", accept, onchange }),
  );
}

/**
 * Shows a view in a dialog, until it calls `close` or the user cancels.
 * @param {string} title @param {(close: (value?: any) => void) => Child} view
 * @returns {Promise<any>} what `close` was given
 */
export function dialog(title, view, size = "") {
  const box = document.body.appendChild(document.createElement("dialog"));
  Object.assign(box, { className: size, ariaLabel: title });
  return new Promise((resolve) => {
    /** @param {unknown} [value] */
    function close(value) {
      box.close();
      mount(box, null);
      box.remove();
      resolve(value);
    }
    box.addEventListener("cancel", () => close());
    mount(box, () => [h("h2", {}, title), view(close)]);
    box.showModal();
  });
}

/** Asks first. @param {string} question @param {Child} detail @param {string} verb @returns {Promise<boolean>} */
export const confirmed = async (question, detail, verb) =>
  Boolean(
    await dialog(question, (close) => [
      h("p", {}, detail),
      row(
        button("Cancel", () => close()),
        button(verb, () => close(true), { class: "primary" }),
      ),
    ]),
  );

/** Draws, and brings a panel into view, which matters where the columns are stacked. @param {string} id */
export function reveal(id) {
  redraw();
  const panel = document.getElementById(id);
  const top = panel?.getBoundingClientRect().top ?? 0;
  if (top < 0 || top > innerHeight / 2) panel?.scrollIntoView();
}
