// The editor of one heat-flow request. It keeps no design of its own: give it a form of any
// request, or of a part of one, and draw what it returns anywhere. It needs editor.css.
import { json, withQuery } from "../lib/api.js";
import { drop, only } from "../lib/members.js";
import { system } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, grid, notice, row } from "../lib/widgets.js";
import { conditionFields, hasOwnMethod, limitFields, methodFields, yearFields } from "./checks.js";
import { layerList } from "./layers.js";
import { elementOf, fold, isInAir, lists } from "./parts.js";
import { surroundings } from "./surroundings.js";

const FILMS = ["air_film_id", "air_film_revision", "air_film"];
/** @type {WeakMap<Json, Json>} what a design had as each element, for when it is that again */
const asOtherElements = new WeakMap();
const ELEMENTS = { wall: "Wall", roof: "Roof", floor: "Floor", window: "Window" };

/** Returns the id of an element's usual films. @param {string} element @param {Json} design */
export function filmsFor(element, { assembly }) {
  if (element === "window") return "en673-glazing";
  const isUs = assembly?.air_film_id ? /^ashrae/.test(assembly.air_film_id) : system === "ip";
  return isUs ? `ashrae-${element}-winter` : `iso6946-${element}`;
}

/** Returns what a request needs of a saved assembly. @param {Json} saved */
export function buildUpOf(saved) {
  const assembly = only(saved, "layers", ...FILMS, "bridging_method", "u_surcharge");
  const hasChannels = saved.layers.some((/** @type {Json} */ layer) =>
    layer.bridges?.some((/** @type {Json} */ bridge) => bridge.profile),
  );
  if (saved.bridging_method === (hasChannels ? "numerical" : "iso6946"))
    drop(assembly, "bridging_method");
  return assembly;
}

/** Gives a design an element's films, and takes away what belongs to another. @param {Json} design @param {string} element */
function becomes(design, element) {
  if (design.assembly) {
    design.assembly.air_film_id = filmsFor(element, design);
    drop(design.assembly, "air_film", "air_film_revision");
  }
  const limit = lists.limits.find((each) => each.id === design.requirement_id);
  if (limit?.element !== element) drop(design, "requirement_id");
  if (element !== "window") drop(design, "frame");
}

/** @param {Json} design @returns {Json} */
const ofItsElement = (design) => ({
  films: only(design.assembly, ...FILMS),
  ...only(design, "ground", "frame", "requirement_id"),
});

/** @param {Form} form */
function elementChoice(form) {
  const design = form.get();
  const now = elementOf(design);
  /** @param {string} element */
  function choose(element) {
    if (element === now) return;
    const had = { ...asOtherElements.get(design), [now]: ofItsElement(design) };
    asOtherElements.set(design, had);
    drop(design, "ground");
    becomes(design, element);
    const { films, ...rest } = had[element] ?? {};
    if (films) drop(design.assembly, ...FILMS);
    Object.assign(design.assembly, films);
    Object.assign(design, rest);
    if (design.requirement) drop(design, "requirement_id");
    if (design.frame) drop(design, "area");
  }
  const choices = Object.entries(ELEMENTS).map(([element, text]) =>
    button(text, () => choose(element), { "aria-pressed": element === now }),
  );
  return h("div", { class: "segments", role: "group", "aria-label": "Element" }, choices);
}

/** @param {Form} form */
function filmField(form) {
  const assembly = form.get("/assembly");
  const offered = lists.films.filter(
    ({ id }) => !/^textbook/.test(id) || id === assembly.air_film_id,
  );
  /** @type {Choice[]} */
  const choices = offered.map((film) => [film.id, film.name]);
  if (assembly.air_film) choices.unshift(["", "As given in the request"]);
  const pinned = assembly.air_film_revision ? `, revision ${assembly.air_film_revision}` : "";
  const after = () => drop(assembly, "air_film", "air_film_revision");
  return form.field("/assembly/air_film_id", `Air films${pinned}`, { choices, wide: true, after });
}

/** @param {Form} form */
function fromLibrary(form) {
  const design = form.get();
  async function copy() {
    const path = `/v1/assemblies/${encodeURIComponent(design.assembly_id)}`;
    design.assembly = buildUpOf(
      await json(withQuery(path, { revision: design.assembly_revision })),
    );
    drop(design, "assembly_id", "assembly_revision");
  }
  const said = "Its layers are those of a build-up in the library. ";
  return [notice("", said, button("Edit a copy of them", copy)), form.errors("/assembly_id")];
}

/**
 * @param {Form} form  of the request
 * @param {{result?: Json, isYear?: boolean}} [options]  its latest result, to show by the layers;
 *   and whether it is a request for a year alone
 * @returns {Child}
 */
export function editor(form, { result, isYear } = {}) {
  const design = form.get();
  const hasLayers = Boolean(design.assembly);
  return h(
    "div",
    { class: "editor", key: form.id },
    row(h("h2", {}, "Build-up"), hasLayers && elementChoice(form)),
    hasLayers ? layerList(form, result) : fromLibrary(form),
    h("h2", {}, "Check against"),
    !isYear && grid(limitFields(form)),
    isYear ? yearFields(form, "") : isInAir(design) && yearFields(form, "/year"),
    h("h2", {}, "Conditions"),
    grid(hasLayers && filmField(form), !isYear && conditionFields(form)),
    !isYear && surroundings(form, (element) => becomes(design, element)),
    fold(`${form.id}#method`, "Method", hasOwnMethod(design), () => grid(methodFields(form))),
    form.errors(),
  );
}
