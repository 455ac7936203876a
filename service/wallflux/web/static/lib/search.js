// A search box with a list of what it finds, for mouse and keyboard.
import { onlyLatest } from "./api.js";
import { h, redraw } from "./view.js";

/**
 * @typedef {object} SearchBox
 * @property {string} id
 * @property {string} label
 * @property {string} [placeholder]
 * @property {(text: string) => Promise<Json[]>} find
 * @property {(item: Json, index: number) => Child} describe
 * @property {(item: Json, text: string) => unknown} pick
 */

const latest = onlyLatest();
/** @type {{id?: string, text: string, found?: Json[], active: number, done?: Promise<void>}} */
let search = { text: "", active: 0 }; // only the box with the focus has one

/** @param {SearchBox} box */
export function searchBox({ id, label, placeholder, find, describe, pick }) {
  const { text = "", found = undefined, active = 0 } = search.id === id ? search : {};
  const close = () => {
    search = { text: "", active: 0 };
  };
  /** @param {Json} item */
  function choose(item) {
    const asked = search.text;
    close();
    return pick(item, asked);
  }
  /** @type {Handler} */
  function oninput({ target }) {
    /** @type {typeof search} */
    const mine = { id, text: target.value, found, active: 0 };
    const finding = mine.text.trim() ? find(mine.text.trim()) : Promise.resolve(undefined);
    mine.done = latest(finding).then((items) => {
      mine.found = items;
    });
    search = mine;
    return mine.done;
  }
  /** @param {Json} event */
  async function onkeydown(event) {
    if (event.key === "Escape" && found) event.preventDefault(); // and not the dialog around it
    if (event.key === "Escape") return close();
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[/** @type {string} */ (event.key)];
    if (step === undefined) return;
    event.preventDefault();
    await search.done; // never pick from the results of an earlier text
    if (search.id !== id || !search.found?.length) return;
    if (!step) return choose(search.found[search.active]);
    search.active = (search.active + step + search.found.length) % search.found.length;
    redraw();
    document.getElementById(`${id}-${search.active}`)?.scrollIntoView({ block: "nearest" });
  }
  const options = found?.map((item, at) => {
    const marks = { id: `${id}-${at}`, role: "option", "aria-selected": at === active };
    return h("li", { ...marks, onclick: () => choose(item) }, describe(item, at));
  });
  return h(
    "div",
    { key: id, class: "field picker wide" },
    h("label", { for: id }, label),
    h("input", {
      id,
      placeholder,
      value: text,
      role: "combobox",
      autocomplete: "off",
      "aria-controls": `${id}-list`,
      "aria-expanded": Boolean(found),
      "aria-activedescendant": found?.length ? `${id}-${active}` : undefined,
      oninput,
      onkeydown,
      onblur: close,
    }),
    h(
      "ul",
      {
        id: `${id}-list`,
        role: "listbox",
        "aria-label": "Found",
        tabindex: -1,
        hidden: !found,
        onmousedown: (event) => event.preventDefault(), // or losing the focus would close it
      },
      options,
      found?.length === 0 && h("li", { role: "option", "aria-disabled": true }, "Nothing found."),
    ),
  );
}
