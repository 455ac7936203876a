// Building the page. Text only ever goes in as text: nothing here or elsewhere sets innerHTML.

export const $ = (selector) => document.querySelector(selector);

export function el(name, attributes = {}, ...children) {
  const node = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(key.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(key, value === true ? "" : value);
  }
  return fill(node, ...children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return node;
}

export const note = (...text) => el("div", { class: "note" }, ...text);

export const button = (text, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, text);

export const warningList = (warnings) =>
  warnings.length > 0 && el("ul", { class: "warnings" }, warnings.map((each) => el("li", {}, each.message)));

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** A table whose headings that end in "#" are of numbers. */
export function table(headings, rows) {
  const kind = (column) => ({ class: headings[column]?.endsWith("#") && "number" });
  const head = headings.map((text, at) => el("th", { scope: "col", ...kind(at) }, text.replace(/#$/, "")));
  const body = rows.map((row) => el("tr", {}, row.map((cell, at) => el("td", kind(at), cell))));
  return el("table", {}, head.length > 0 && el("thead", {}, el("tr", {}, head)), el("tbody", {}, body));
}

/** Returns a wrapper whose promise settles only if no later call has been made since. */
export function onlyLatest() {
  let newest;
  return (promise) => {
    newest = promise;
    return new Promise((resolve, reject) =>
      promise.then((value) => newest === promise && resolve(value), (error) => newest === promise && reject(error)));
  };
}

export function onFile(input, handle) {
  const zone = input.closest(".drop");
  input.addEventListener("change", () => input.files[0] && handle(input.files[0]));
  // Choosing the same file again, after mending it, must count as a change.
  input.addEventListener("click", () => (input.value = ""));
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) {
        input.files = event.dataTransfer.files;
        handle(input.files[0]);
      }
    });
  }
}

/** Brings a panel into view, which matters where the columns are stacked. */
export function reveal(panel) {
  const { top } = panel.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) panel.scrollIntoView();
}
