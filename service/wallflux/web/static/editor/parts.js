// What the parts of a design are, for the modules that list, edit and draw them.
import { everything } from "../lib/api.js";
import { materialOf, nameOf } from "../lib/materials.js";
import { without } from "../lib/members.js";
import { inSi } from "../lib/units.js";
import { h } from "../lib/view.js";

/** @type {{films: Json[], limits: Json[]}} */
export const lists = { films: [], limits: [] };

/** Call it once before an editor is drawn. */
export async function loadLists() {
  [lists.films, lists.limits] = await Promise.all(
    ["/v1/air-films", "/v1/requirements"].map((path) => everything(path)),
  );
}

/** @param {Json} part @returns {string} */
export function partName(part) {
  const material = materialOf(part);
  if (part.name || material) return part.name || nameOf(material ?? {});
  if (part.cavity) return part.cavity.gas ? "Sealed gap" : "Air cavity";
  return "Known resistance";
}

/** @param {Json} layer */
export function isSolid(layer) {
  const material = materialOf(layer);
  return material !== undefined && material.vapour_thickness == null;
}

/** @param {Json} part */
export const conductivityOf = (part) => inSi(materialOf(part)?.conductivity, "conductivity");

/** Returns how a layer is hatched. @param {Json} layer @returns {string} */
export function lookOf(layer) {
  if (layer.cavity) return "gas";
  if (!materialOf(layer)) return "other";
  if (!isSolid(layer)) return "membrane";
  return materialOf(layer)?.category ?? (conductivityOf(layer) < 0.065 ? "insulation" : "other");
}

/** @param {Json} design @returns {"wall" | "roof" | "floor" | "window"} */
export function elementOf({ assembly, frame, ground }) {
  const id = assembly?.air_film_id ?? "";
  if (frame || /^(en673|iso10077)/.test(id)) return "window";
  if (ground) return ground.type === "basement_wall" ? "wall" : "floor";
  const film = assembly?.air_film ?? lists.films.find((each) => each.id === id);
  return film?.direction === "up" ? "roof" : film?.direction === "down" ? "floor" : "wall";
}

/** Moisture and summer have no method against the ground or an unheated space. @param {Json} design */
export const isInAir = (design) => !design.ground && !design.unheated_space;

export const MOISTURE = ["outside_humidity", "inside_humidity", "year"];

/** Returns a design's request. Checks that it has no fields for rest until it has them again. @param {Json} design */
export const requestOf = (design) =>
  isInAir(design) ? design : without(design, ...MOISTURE, ...(design.dynamic ? ["dynamic"] : []));

/** Which folds the user has opened or closed, by id. @type {Map<string, boolean>} */
export const folds = new Map();

/**
 * A part that folds away. One that holds something starts open, and says so when it is closed.
 * @param {string} id @param {Child} title @param {unknown} isUsed @param {() => Child} content
 */
export function fold(id, title, isUsed, content) {
  const open = folds.get(id) ?? Boolean(isUsed);
  /** @type {Handler} */
  function onclick(event) {
    event.preventDefault();
    folds.set(id, !open);
  }
  if (open) folds.set(id, true); // so that emptying it does not close it under the pointer
  const mark = Boolean(isUsed) && h("span", { class: "badge" }, "in use");
  return h(
    "details",
    { key: id, id, open },
    h("summary", { onclick }, title, " ", mark),
    open && content(),
  );
}

/** A sketch of the layers, outside on the left. It is no result: the server draws those. @param {Json[]} layers */
export function sketch(layers) {
  const strips = layers.map((layer) => {
    const style = { flexGrow: 1000 * inSi(layer.thickness, "thickness") || 0 };
    return h("span", { "data-look": lookOf(layer), style });
  });
  return h("span", { class: "sketch", "aria-hidden": true }, strips);
}
