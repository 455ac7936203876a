// What every page has around it: the choice of units, the caller's key, and a line for trouble.
import { json, Problem, send, storedKey } from "./api.js";
import { system, useSystem } from "./units.js";
import { h, mount, redraw } from "./view.js";
import { button, dialog, note, row } from "./widgets.js";

/** Who is using the page: `name` and `role`. @type {Json} */
export const caller = {};
let trouble = "";
let isAskingForKey = false;

/** @param {string} id */
const part = (id) => /** @type {Element} */ (document.getElementById(id));

/** Shows what has no better place. A refusal that nothing catches comes here. @param {string} text */
export function showTrouble(text) {
  trouble = text;
  redraw();
}

async function askForKey(error = "") {
  if (isAskingForKey) return;
  let key = "";
  /** @param {Json} event */
  async function onsubmit(event) {
    event.preventDefault();
    error = /^[!-~]+$/.test(key) ? "" : "A key has only plain letters, digits, - and _.";
    if (!error)
      error = await send("/v1/caller", null, { key }).then(
        () => "",
        (p) => p.message,
      );
    if (error) return;
    localStorage.setItem("wallflux-key", key);
    location.reload();
  }
  function forget() {
    localStorage.removeItem("wallflux-key");
    location.reload();
  }
  /** @param {Json} event */
  function oninput({ target }) {
    key = target.value.trim();
  }
  isAskingForKey = true;
  await dialog("Your key", (close) =>
    h(
      "form",
      { onsubmit },
      note("This browser keeps it until you forget it. An administrator can make you one."),
      h("label", { for: "key" }, "API key"),
      h("input", { id: "key", type: "password", autocomplete: "off", required: true, oninput }),
      h("p", { class: "error", role: "alert" }, error),
      row(
        h("button", { class: "primary" }, "Use this key"),
        button("Forget my key", forget),
        button("Cancel", () => close()),
      ),
    ),
  );
  isAskingForKey = false;
  if (!caller.role) showTrouble("This page needs a key. Press Key, above, to enter one.");
}

/** @param {() => unknown} unitsChanged */
function settings(unitsChanged) {
  /** @type {Handler} */
  function oninput({ target }) {
    useSystem(target.value);
    return caller.role && unitsChanged();
  }
  const units = [
    h("option", { value: "si" }, "SI units"),
    h("option", { value: "ip" }, "IP units"),
  ];
  return [
    h("select", { "aria-label": "Units", value: system, oninput }, units),
    button(storedKey() && caller.role ? `${caller.name} (${caller.role})` : "Key", () =>
      askForKey(),
    ),
  ];
}

/**
 * Signs the caller in, loads what the page needs, and draws it from then on.
 * @param {{view: () => Child, load?: () => unknown, unitsChanged?: () => unknown}} page
 */
export async function startPage({ view, load, unitsChanged = () => {} }) {
  addEventListener("keyrefused", (event) => {
    askForKey(storedKey() ? /** @type {CustomEvent} */ (event).detail.message : "");
  });
  addEventListener("storagefull", () => {
    const said = "This browser has no room to keep unsaved work. Save it before you close the tab.";
    if (trouble !== said) queueMicrotask(() => showTrouble(said));
  });
  addEventListener("unhandledrejection", (event) => {
    if (!(event.reason instanceof Problem)) return;
    event.preventDefault();
    if (!isAskingForKey) showTrouble(event.reason.errors.map((each) => each.detail).join(" "));
  });
  // It is about the last thing that was done, so doing another ends it.
  for (const type of ["click", "input"])
    addEventListener(type, () => trouble && showTrouble(""), true);
  mount(part("settings"), () => settings(unitsChanged));
  mount(part("trouble"), () => trouble && [trouble, button("Close", () => showTrouble(""))]);
  if (document.body.dataset.access === "keys" && !storedKey()) return askForKey();
  Object.assign(caller, await json("/v1/caller"));
  await load?.();
  mount(part("page"), view);
}
