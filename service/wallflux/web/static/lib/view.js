// Drawing a page from its state. A view is a function that returns tags. It runs again after
// every event, and only what differs is changed, so the focus and the caret stay where they are.
import { runsOf } from "./text.js";

/** @type {Map<Element, () => Child>} */
const views = new Map();
/** @type {WeakMap<Node, Attributes>} what each element that was made here was last given */
const drawn = new WeakMap();
/** @type {EventTarget | null} */
let typedIn = null;
let isDrawing = false;

/**
 * Returns a tag. Beside HTML's attributes it takes handlers (`onclick`), `style` as an object,
 * a `key`, which ties it to one element while its neighbours come and go, and `same`: while
 * that stays the same, so do its children.
 * @param {string} name
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 * @returns {Tag}
 */
export const h = (name, attributes = {}, ...children) => ({ name, attributes, children });

/** Draws a view in an element from now on; or no longer. @param {Element} root @param {(() => Child) | null} view */
export function mount(root, view) {
  if (view) views.set(root, view);
  else views.delete(root);
  redraw();
}

/** Needed only where the state changes outside a handler, or half way through one. */
export function redraw() {
  if (isDrawing) return; // removing the focused element fires events
  isDrawing = true;
  try {
    for (const [root, view] of views) patchChildren(root, [view()]);
  } finally {
    isDrawing = false;
  }
}

/** Draws, and then moves the focus. @param {string} selector */
export function focusOn(selector) {
  redraw();
  const found = document.querySelector(selector);
  if (found instanceof HTMLElement) found.focus();
  if (found instanceof HTMLInputElement) found.select();
}

/** @param {Child} child @param {boolean} isPlain @returns {(Tag | Node | string)[]} */
function flattened(child, isPlain) {
  if (Array.isArray(child)) return child.flatMap((each) => flattened(each, isPlain));
  if (typeof child === "function") return flattened(child(), isPlain);
  if (child == null || typeof child === "boolean" || child === "") return [];
  if (typeof child === "object") return [child];
  const runs = runsOf(String(child));
  if (runs.length === 1 || isPlain) return [runs.join("")];
  return [h("span", {}, ...runs.map((run, at) => (at % 2 ? h("bdi", {}, run) : run)))];
}

/** @param {Element} parent @param {Child[]} children */
function patchChildren(parent, children) {
  const spare = [...parent.childNodes];
  const isPlain = ["option", "bdi", "pre"].includes(parent.localName);
  const nodes = flattened(children, isPlain).map((child) => {
    const at = spare.findIndex((node) => fits(node, child));
    return patched(at < 0 ? undefined : spare.splice(at, 1)[0], child);
  });
  for (const node of spare) node.remove();
  nodes.forEach((node, at) => {
    if (parent.childNodes[at] !== node) parent.insertBefore(node, parent.childNodes[at] ?? null);
  });
}

/** @param {Node} node @param {Tag | Node | string} child */
function fits(node, child) {
  if (typeof child === "string") return node instanceof Text;
  if (child instanceof Node) return node === child;
  const before = drawn.get(node);
  if (!before || node.nodeName.toLowerCase() !== child.name) return false;
  return before.key === child.attributes.key && before.id === child.attributes.id;
}

/** @param {Node | undefined} node @param {Tag | Node | string} child @returns {Node} */
function patched(node, child) {
  if (child instanceof Node) return child;
  if (typeof child === "string") {
    if (node && node.nodeValue !== child) node.nodeValue = child;
    return node ?? new Text(child);
  }
  const element = /** @type {HTMLInputElement} */ (node ?? document.createElement(child.name));
  const [before, now] = [drawn.get(element) ?? {}, child.attributes];
  drawn.set(element, now);
  for (const name of Object.keys({ ...before, ...now })) {
    if (before[name] !== now[name]) setAttribute(element, name, now[name]);
  }
  if (!now.same || now.same !== before.same) patchChildren(element, child.children);
  if ("checked" in now) element.checked = Boolean(now.checked);
  if ("value" in now && element.value !== String(now.value ?? "")) {
    // What is being typed, such as "0.", may be shown otherwise once the focus has left.
    const isInUse = element === document.activeElement && element.localName !== "select";
    const isNews = before.value !== now.value && element !== typedIn;
    if (!isInUse || isNews) element.value = String(now.value ?? "");
  }
  return element;
}

/** @param {HTMLElement} element @param {string} name @param {Attributes[string]} value */
function setAttribute(element, name, value) {
  if (["key", "same", "checked"].includes(name)) return;
  if (name.startsWith("on")) element.addEventListener(name.slice(2), dispatch);
  else if (name === "style") Object.assign(element.style, value);
  else if (name === "value" && element.localName !== "option") return;
  else if (typeof value === "boolean" && name.startsWith("aria-")) {
    element.setAttribute(name, String(value));
  } else if (value == null || value === false) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : String(value));
}

/** @param {Event} event */
function dispatch(event) {
  const handler = drawn.get(/** @type {Node} */ (event.currentTarget))?.[`on${event.type}`];
  if (typeof handler !== "function") return;
  typedIn = event.type === "input" ? event.target : null;
  const outcome = handler(event);
  redraw();
  typedIn = null;
  if (outcome instanceof Promise) outcome.finally(redraw);
}
