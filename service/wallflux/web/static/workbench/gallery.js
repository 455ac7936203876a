// Where a design comes from: unsaved work, a saved record, an example, the library, or nothing.
import { filmsFor } from "../editor/editor.js";
import { elementOf, isInAir, sketch } from "../editor/parts.js";
import { everything, json, withQuery } from "../lib/api.js";
import { learn } from "../lib/materials.js";
import { only, without } from "../lib/members.js";
import { KINDS, recordPath, verdictBadge } from "../lib/records.js";
import { kept } from "../lib/storage.js";
import { dotted, when } from "../lib/text.js";
import { bySystem } from "../lib/units.js";
import { h } from "../lib/view.js";
import { button, confirmed, dialog, note } from "../lib/widgets.js";
import { discard, open, state, unsavedDesigns } from "./design.js";
import { fromLibrary, removeFromLibrary } from "./library.js";
import { openRecord, requestIn } from "./saving.js";

const GROUPS = { wall: "Walls", roof: "Roofs", floor: "Floors", window: "Windows" };
const YEAR = ["months", "climate_id", "indoor", "sky_cooling"];

/** Returns a new design of a build-up, with every check that applies. @param {Json} given @returns {Json} */
export function started({ assembly, label, ...given }) {
  const year = only(given, ...YEAR);
  const isChecked = isInAir(given) && elementOf({ assembly, ...given }) !== "window";
  return {
    label: assembly.name ?? label,
    project: given.project ?? state.design.request?.project ?? kept("project") ?? "My project",
    assembly: without(assembly, "name"), // which would go stale as the layers change
    outside_temperature: bySystem("-5 °C", "20 °F"),
    inside_temperature: bySystem("20 °C", "70 °F"),
    ...(isChecked && { outside_humidity: 80, inside_humidity: 50, dynamic: true }),
    ...without(given, ...YEAR, "project"),
    ...(Object.keys(year).length > 0 && { year }),
  };
}

export const blank = () => ({ assembly: { layers: [], air_film_id: filmsFor("wall", {}) } });

/** @returns {Promise<Json[]>} */
const examples = async () => (await json("/v1/examples")).items;

export async function firstExample() {
  const id = bySystem("cavity-wall", "us-stud-wall");
  return (await examples()).find((each) => each.id === id)?.request ?? blank();
}

/** @typedef {{request?: Json, library?: Json, id?: string, unsaved?: import("./design.js").Design}} Chosen */

/** @param {string} title @param {boolean} isElement  only a single element will do @returns {Promise<Chosen | undefined>} */
async function chosenFrom(title, isElement) {
  const query = { state: "current", limit: 12, kind: isElement ? "heat_flow" : undefined };
  let [shipped, library, { items: records }] = await Promise.all([
    examples(),
    everything("/v1/assemblies"),
    json(withQuery("/v1/calculations", query)),
  ]);
  await learn([shipped, library.slice(0, 40)]);
  /** @param {string} heading @param {Child[]} tiles */
  const group = (heading, tiles) =>
    tiles.length > 0 && [h("h3", {}, heading), h("div", { class: "gallery" }, tiles)];
  /** @param {Child} content @param {Handler} choose @param {[string, Handler]} [removal] */
  const tile = (content, choose, removal) =>
    h(
      "div",
      {},
      button(content, choose),
      removal && button("✕", removal[1], { class: "small", "aria-label": removal[0] }),
    );
  /** @param {(chosen?: Chosen) => void} close */
  function view(close) {
    const unsaved = unsavedDesigns().filter(
      ({ id, kind }) => id !== state.design.id && (!isElement || kind === "heat_flow"),
    );
    /** @param {import("./design.js").Design} design */
    function unsavedTile(design) {
      const name = design.request.label ?? "Unnamed";
      const remove = async () =>
        (await confirmed(`Discard “${name}”?`, "Its changes were never saved.", "Discard")) &&
        discard(design);
      const said = note(dotted(design.request.project, when(design.keptAt ?? "")));
      return tile([name, said], () => close({ unsaved: design }), [`Discard ${name}`, remove]);
    }
    /** @param {Json} record */
    function recordTile({ id, label, kind, project, sequence, meets }) {
      const said = note(dotted(project, `record ${sequence}`), " ", verdictBadge(meets));
      return tile([label || KINDS[kind], said], () => close({ id }));
    }
    /** @param {Json} saved */
    function libraryTile(saved) {
      async function choose() {
        const { assembly, entry } = await fromLibrary(saved.id);
        close({ request: started({ assembly, label: entry.name }), library: entry });
      }
      async function remove() {
        if (await removeFromLibrary(saved)) library = library.filter((each) => each !== saved);
      }
      const name = saved.name ?? "Unnamed";
      return tile([sketch(saved.layers), name], choose, [`Remove ${name}`, remove]);
    }
    /** @param {Json} example */
    const exampleTile = ({ request, name }) =>
      tile([sketch(request.assembly.layers), name], () => close({ request: started(request) }));
    return [
      h(
        "div",
        { class: "row corner" },
        button("A blank design", () => close({ request: started(blank()) })),
        button("Close", () => close()),
      ),
      group("Not saved", unsaved.map(unsavedTile)),
      group("Saved lately", records.map(recordTile)),
      records.length > 0 && note("All are under ", h("a", { href: "/projects" }, "Projects"), "."),
      Object.entries(GROUPS).map(([element, heading]) =>
        group(
          heading,
          shipped.filter((each) => elementOf(each.request) === element).map(exampleTile),
        ),
      ),
      group("The library of build-ups", library.map(libraryTile)),
    ];
  }
  return dialog(title, view, "large");
}

export async function openFromGallery() {
  const { id, unsaved, request, library } = (await chosenFrom("Open", false)) ?? {};
  if (id) await openRecord(id);
  else if (unsaved) await open(unsaved);
  else if (request) await open({ kind: "heat_flow", request, library });
}

/** Returns the heat-flow request that the user chooses, if any. @param {string} title */
export async function elementFromGallery(title) {
  const { id, unsaved, request } = (await chosenFrom(title, true)) ?? {};
  const found = id ? requestIn(await json(recordPath(id))) : (unsaved?.request ?? request);
  await learn(found);
  return found;
}
