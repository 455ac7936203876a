// Finding a material or an air film.
import { errorsOf, everything, json, onlyLatest, withQuery } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { figuresOf, learn, nameOf } from "../lib/materials.js";
import { dotted } from "../lib/text.js";
import { h } from "../lib/view.js";
import { badge, button, grid, note, row } from "../lib/widgets.js";
import { filmSummary } from "./film.js";
import { CATEGORIES, readable } from "./members.js";
import { addressOf, isAdmin, NEW, pathOf, state } from "./state.js";

const [latestSearch, latestFilms] = [onlyLatest(), onlyLatest()];

/** @param {string} [cursor] continues the list on show */
export async function search(cursor) {
  const { filters } = state;
  /** @param {Json} query */
  const ask = (query) => json(withQuery(pathOf("materials"), { ...filters, ...query }));
  const asking = Promise.all([
    ask({ limit: 20, cursor }),
    filters.q && !filters.retired && ask({ limit: 1, retired: true }),
  ]);
  if (!cursor) state.found.cursor = undefined; // it belongs to the filters before
  const faults = await errorsOf(async () => {
    const [page, retired] = await latestSearch(asking);
    const items = [...(cursor ? state.found.items : []), ...page.items];
    const hasRetired = retired?.items?.length > 0;
    state.found = { items, cursor: page.next_cursor, faults: [], hasRetired };
  });
  if (faults.length) state.found = { items: [], faults };
}

export async function listFilms() {
  const lists = [false, true].map((retired) => everything(pathOf("films"), { retired }));
  state.films = (await latestFilms(Promise.all(lists))).flat();
  await learn(state.films.map((film) => ({ material_id: film.equivalent_material_id })));
}

/** @param {Json} item @param {Child} summary */
function entry(item, summary) {
  const href = addressOf(state.tab, item.id);
  return h(
    "li",
    { key: item.id },
    h("a", { href, "aria-current": item.id === state.id }, nameOf(item)),
    item.retired && badge("doubt", "Retired"),
    note(summary),
  );
}

/** @param {string} title @param {string} adding */
const heading = (title, adding) =>
  row(
    h("h2", {}, title),
    isAdmin() && h("a", { class: "button", href: addressOf(state.tab, NEW) }, adding),
  );

export function materialList() {
  const { items, cursor, faults, hasRetired } = state.found;
  const form = formOf("filter", state.filters, faults);
  const after = () => search();
  /** @param {string} pointer @param {string} label @param {Choice[]} choices */
  const choice = (pointer, label, ...choices) => form.field(pointer, label, { choices, after });
  /** @type {Choice[]} */
  const kinds = CATEGORIES.map((each) => [each, each]);
  function showRetired() {
    state.filters.retired = "true";
    return search();
  }
  /** @param {Json} each */
  const summary = (each) =>
    dotted(
      each.category,
      each.typical_for && `typical ${readable("typical_for", each.typical_for)}`,
      figuresOf(each),
    );
  const placeholder = "drywall, XPS, mineral wool, …";
  return [
    heading("Materials", "New material"),
    grid(
      form.field("/q", "Search", { kind: "search", wide: true, placeholder, after }),
      choice("/category", "Kind", ["", "All"], ...kinds),
      choice(
        "/has_curve",
        "k(T) curve",
        ["", "Either"],
        ["true", "Has one"],
        ["false", "Has none"],
      ),
      form.field("/max_conductivity", "Highest λ", { kind: "conductivity", after }),
      choice("/retired", "State", ["", "In use"], ["true", "Retired"]),
      form.errors(),
    ),
    h("ul", { id: "list", class: "entries" }, ...items.map((each) => entry(each, summary(each)))),
    !items.length && !faults.length && h("p", { class: "empty" }, "Nothing found."),
    row(
      cursor && button("Show more", () => search(cursor)),
      hasRetired && button("Show the retired ones that match", showRetired),
    ),
  ];
}

export const filmList = () => [
  heading("Air films", "New air film"),
  h("ul", { id: "list", class: "entries" }, ...state.films.map((f) => entry(f, filmSummary(f)))),
];
