// The catalogue: materials, air films, and tables to load.
import { learn } from "../lib/materials.js";
import { startPage } from "../lib/page.js";
import { keep } from "../lib/storage.js";
import { h, redraw } from "../lib/view.js";
import { reveal } from "../lib/widgets.js";
import { isChanged, startEditing } from "./editing.js";
import { itemPanel } from "./item.js";
import { filmList, listFilms, materialList, search } from "./lists.js";
import { check } from "./loading.js";
import { open } from "./opening.js";
import { addressOf, here, isAdmin, NEW, readAddress, state } from "./state.js";
import { tableForm } from "./table-form.js";
import { tableOutcome } from "./table-outcome.js";

const TABS = {
  materials: { title: "Materials", left: materialList, right: itemPanel },
  films: { title: "Air films", left: filmList, right: itemPanel },
  tables: { title: "Tables", left: tableForm, right: tableOutcome },
};

/** Links to the forms that were left with something typed in them. */
function unstored() {
  const left = Object.entries(state.edits).filter(([at, edit]) => at !== here() && isChanged(edit));
  const links = left.map(([href, { data }]) => h("a", { href }, data.name ?? "a new one"));
  return isAdmin() && links.length > 0 && h("div", { class: "unstored" }, "Not stored yet:", links);
}

function view() {
  const { left, right } = TABS[state.tab];
  const tabs = Object.entries(TABS).map(([tab, { title }]) =>
    h("a", { href: addressOf(tab), "aria-current": tab === state.tab }, title),
  );
  return [
    h(
      "div",
      { class: "heading" },
      h("h1", {}, "Catalogue"),
      h("nav", { "aria-label": "Catalogue" }, tabs),
      unstored(),
    ),
    h(
      "div",
      { key: state.tab, class: `columns ${state.tab}` },
      h("div", { class: "card" }, left),
      h("section", { id: "item", class: "card", "aria-label": "Details" }, right),
    ),
  ];
}

async function follow() {
  readAddress();
  Object.assign(state, { revisions: [], plot: undefined, faults: [], done: undefined });
  if (state.id === NEW && isAdmin() && !state.edits[here()]) startEditing({});
  redraw();
  await open();
  if (state.id) reveal("item");
  redraw();
}

async function load() {
  const forms = Object.values(state.edits).map(({ data }) => data);
  const named = [forms, forms.map((data) => ({ material_id: data.equivalent_material_id }))];
  await Promise.all([search(), listFilms(), follow(), learn(named)]);
  addEventListener("hashchange", follow);
  addEventListener("pagehide", () => keep("catalogue-edits", state.edits, sessionStorage));
  requestAnimationFrame(() => state.id && reveal("item"));
}

// The server words warnings, and draws curves, in the units on show.
function unitsChanged() {
  const { loading } = state;
  const isUndecided = loading && ["checking", "checked"].includes(loading.stage);
  return Promise.all([open(), search(), isUndecided && check(loading)]);
}

await startPage({ view, load, unitsChanged });
