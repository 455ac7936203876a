// Two designs side by side, with the energy and money that the second saves.
import { editor } from "../editor/editor.js";
import { climateFields } from "../lib/climates.js";
import { drop, only, without } from "../lib/members.js";
import { bySystem } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, grid, note, row } from "../lib/widgets.js";
import { state } from "./design.js";
import { elementFromGallery } from "./gallery.js";

export const SIDES = ["baseline", "alternative"];
const SIZES = ["area", "rectangle", "room"];
const CONDITIONS = ["outside_temperature", "inside_temperature"];

/** @param {string} side @param {Json} [request] @returns {string} */
export const sideName = (side, request = state.design.request) =>
  request[side]?.label ??
  request[side]?.assembly?.name ??
  (side === "baseline" ? "Baseline" : "Alternative");

/** Makes the design a comparison of itself with a copy, which is the one to change. */
export function startComparing() {
  const { design } = state;
  const { label = "This design", project, ...element } = design.request;
  if (!SIZES.some((name) => element[name])) element.area = bySystem("100 m²", "1000 ft²");
  design.kind = "compare";
  design.request = {
    label: `${label}: two options`,
    project,
    baseline: { label, ...element },
    alternative: { label: `${label}, changed`, ...structuredClone(element) },
    ...only(element.year ?? {}, "climate_id", "climate"),
  };
  state.side = "alternative";
}

/** @param {string} side */
function goOnWith(side) {
  const { design } = state;
  design.request = { ...design.request[side], ...only(design.request, "project") };
  design.kind = "heat_flow";
  if (
    design.opened?.kind === "heat_flow" &&
    design.request.label === `${design.opened.label}, changed`
  ) {
    design.request.label = design.opened.label;
  }
}

/** The other side's size and temperatures stay, or the saving would mean nothing. @param {Json} request @param {string} side */
async function replace(request, side) {
  const chosen = await elementFromGallery(`In place of “${sideName(side)}”`);
  if (!chosen) return;
  const hasOwnSize = chosen.frame || chosen.ground;
  const kept = only(request[side], ...CONDITIONS, ...(hasOwnSize ? [] : SIZES));
  const limit = only(request[side], "requirement_id", "requirement");
  const own = without(chosen, "project", ...(hasOwnSize ? [] : SIZES));
  request[side] = { ...(!chosen.requirement && !chosen.requirement_id && limit), ...own, ...kept };
}

/** @param {Form} form  of the comparison */
function heatingFields(form) {
  const request = form.get();
  const hasClimate = Boolean(request.climate_id ?? request.climate);
  const after = () => Object.keys(request.heating ?? {}).length || drop(request, "heating");
  function weatherChanged() {
    drop(
      request.heating ?? {},
      request.climate_id || request.climate ? "degree_days" : "base_temperature",
    );
    after();
  }
  const areaOnly = SIDES.every((side) => !request[side].rectangle && !request[side].room);
  const areas = new Set(SIDES.map((side) => request[side].area));
  /** @param {unknown} area */
  const setAreas = (area) => SIDES.map((side) => form.set(`/${side}/area`, area));
  return grid(
    climateFields(form, "Town, for the energy saved", weatherChanged),
    areaOnly &&
      areas.size === 1 &&
      form.field("/#area", "Area of each", { kind: "area", value: [...areas][0], set: setAreas }),
    hasClimate
      ? form.field("/heating/base_temperature", "Heated below", {
          kind: "temperature",
          placeholder: bySystem("15.5", "59.9"),
          after,
        })
      : form.field("/heating/degree_days", "Or degree days", { kind: "degree_days", after }),
    form.field("/heating/efficiency", "Efficiency of the heating", {
      kind: "ratio",
      placeholder: "1; heat pump 3",
      after,
    }),
    form.field("/heating/price_per_kwh", "Price of a kWh", { kind: "money", after }),
    form.errors("/heating"),
  );
}

/** @param {Form} form  of the comparison @param {Json} [result] */
export function comparison(form, result) {
  const { side } = state;
  const tabs = SIDES.map((each) =>
    button(sideName(each), () => Object.assign(state, { side: each }), {
      "aria-pressed": each === side,
    }),
  );
  return [
    h("h2", {}, "What the second design saves"),
    h("div", { class: "editor" }, heatingFields(form)),
    h("h2", {}, "The two designs"),
    h("div", { class: "segments sides", role: "group", "aria-label": "Design to edit" }, tabs),
    grid(form.field(`/${side}/label`, "Name of this design", { wide: true })),
    row(
      button("Replace it with…", () => replace(form.get(), side)),
      button("Go on with this one alone", () => goOnWith(side)),
    ),
    note("Changes below are to this design only."),
    editor(form.at(`/${side}`), { result: result?.[side] }),
  ];
}
