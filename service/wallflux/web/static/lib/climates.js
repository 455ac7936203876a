// Choosing the weather of a request: a station near a town, or an EPW file.
import { json, withFile, withQuery } from "./api.js";
import { drop, without } from "./members.js";
import { searchBox } from "./search.js";
import { bySystem, withUnit } from "./units.js";
import { h, redraw } from "./view.js";
import { button, fileField, note, warningList } from "./widgets.js";

/** @type {Map<string, {name: string, warnings: Json[], place?: string}>} by a station's id, or a file's name */
const climates = new Map();

/** @param {string} q */
async function find(q) {
  const { items, warnings } = await json(withQuery("/v1/climates", { q, limit: 12 }));
  return items.map((/** @type {Json} */ station) => ({
    ...station,
    warnings: warnings.filter((/** @type {Json} */ each) => each.values.station === station.name),
  }));
}

/** @param {Json} station */
function placeOf({ country, town, distance, elevation }) {
  const far = bySystem(`${Math.round(distance)} km`, `${Math.round(distance / 1.609344)} mi`);
  const place = town ? `${far} from ${town.name} (GeoNames)` : country;
  return `${place}; height ${withUnit(elevation, "length", 3)}`;
}

/** @param {Json} station */
const describe = (station) => [station.name, note(placeOf(station))];

/** @param {string} id */
function station(id) {
  if (!climates.has(id)) {
    climates.set(id, { name: id, warnings: [] });
    json(`/v1/climates/${encodeURIComponent(id)}`)
      .then(({ name }) => climates.set(id, { name, warnings: [] }))
      .then(redraw, () => {}); // the calculation says that the id is unknown
  }
  return climates.get(id);
}

/**
 * The fields for `climate_id` or `climate`.
 * @param {Form} form  of the object that holds them
 * @param {string} label
 * @param {() => unknown} [after]  what to do once one is chosen or removed
 */
export function climateFields(form, label, after) {
  const { climate_id: id, climate } = form.get() ?? {};
  /** @param {string} member @param {unknown} value */
  function choose(member, value) {
    drop(form.get() ?? {}, "climate_id", "climate");
    form.set(member, value);
    return after?.();
  }
  /** @param {Json} found */
  function pick(found) {
    climates.set(found.id, { name: found.name, warnings: found.warnings, place: placeOf(found) });
    return choose("/climate_id", found.id);
  }
  /** @param {File} file */
  async function take(file) {
    const read = await json("/v1/climates/import", withFile(file));
    climates.set(read.name, { name: read.name, warnings: read.warnings });
    return choose("/climate", without(read, "warnings", "units"));
  }
  const chosen = id ? station(id) : climate && (climates.get(climate.name) ?? climate);
  const placeholder = chosen?.name ?? "Search: Leeds, Zurich, Denver, …";
  return h(
    "div",
    { key: "climate", class: chosen ? "climate chosen wide" : "climate wide" },
    searchBox({ id: `${form.id}/climate_id`, label, placeholder, find, describe, pick }),
    fileField({ id: `${form.id}/climate`, label: "EPW file…", accept: ".epw", take }),
    button("No town", () => choose("/climate_id", undefined), { disabled: !chosen }),
    chosen &&
      note(
        "The weather is that of ",
        h("strong", {}, chosen.name),
        chosen.place && `, ${chosen.place}`,
        ".",
      ),
    warningList(chosen?.warnings),
    form.errors("/climate_id"),
    form.errors("/climate"),
  );
}
