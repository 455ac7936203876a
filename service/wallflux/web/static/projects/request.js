// A building's request: making one from records, and what it still lacks.
import { only } from "../lib/members.js";

/** @type {Record<string, string>} */
const TYPE_BY_HEAT_FLOW = { up: "roof", down: "floor" };

/** A guess, which the row shows. @param {Json} record */
function typeOf({ inputs, label }) {
  const film = inputs.assembly.air_film;
  const limited = (inputs.requirement ?? inputs.target?.requirement)?.element;
  if (inputs.frame || film.id?.includes("glazing") || limited === "window") {
    return film.direction === "up" ? "rooflight" : "window";
  }
  if (inputs.ground) return inputs.ground.type === "basement_wall" ? "wall" : "floor";
  return (
    TYPE_BY_HEAT_FLOW[film.direction] ?? limited ?? (/\bdoors?$/i.test(label) ? "door" : "wall")
  );
}

/** Returns a building of these records, with their sizes, openings and junctions. @param {{record: Json, name: string}[]} chosen */
export function buildingOf(chosen) {
  const elements = chosen.map(({ record, name }) => ({
    name,
    type: typeOf(record),
    calculation_id: record.id,
    ...only(record.request, "area", "rectangle", "room", "openings"),
  }));
  const junctions = chosen.flatMap(({ record }) => record.request.junctions ?? []);
  return {
    elements: elements.length ? elements : [newElement()],
    ...(junctions.length > 0 && { junctions }),
  };
}

export const newElement = () => ({ type: "wall" });

/** Returns the fields that are still to be filled in, as errors that stand beside them. @param {Json} request */
export function gapsIn(request) {
  /** @type {import("./state.js").Editor["faults"]} */
  const gaps = [];
  /** @param {Json} holder @param {string} place @param {string} what @param {string[]} members */
  function need(holder, place, what, ...members) {
    if (members.some((member) => holder[member] != null)) return;
    const whose = holder.name ? ` for ${holder.name}` : "";
    gaps.push({ pointer: `${place}/${members[0]}`, detail: `Give ${what}${whose}.`, isGap: true });
  }
  /** @param {Json} part @param {string} place */
  function needFigures(part, place) {
    need(part, place, "a U-value", "u_value", "calculation_id", "assembly", "assembly_id");
    need(part, place, "an area", "area", "rectangle", "room");
  }
  for (const [at, element] of request.elements.entries()) {
    need(element, `/elements/${at}`, "a name", "name");
    needFigures(element, `/elements/${at}`);
    for (const [number, opening] of (element.openings ?? []).entries()) {
      needFigures(opening, `/elements/${at}/openings/${number}`);
    }
  }
  for (const [at, junction] of (request.junctions ?? []).entries()) {
    need(junction, `/junctions/${at}`, "a ψ", "transmittance", "calculation_id");
    need(junction, `/junctions/${at}`, "a length", "length");
  }
  if (request.ventilation) {
    need(request.ventilation, "/ventilation", "the heated volume", "volume");
    need(request.ventilation, "/ventilation", "the air changes", "air_changes");
  }
  if ((request.inside_temperature ?? request.outside_temperature) != null) {
    need(request, "", "both temperatures", "inside_temperature");
    need(request, "", "both temperatures", "outside_temperature");
  }
  return gaps;
}
