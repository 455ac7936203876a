// Opening what the address names, with all its revisions.
import { errorsOf, everything, onlyLatest, send, withQuery } from "../lib/api.js";
import { learn } from "../lib/materials.js";
import { system } from "../lib/units.js";
import { parsedSvg } from "../lib/widgets.js";
import { NEW, pathOf, state } from "./state.js";

const latest = onlyLatest();
const LINKS = ["base_material_id", "estimated_from", "equivalent_material_id"];

/** @param {string} tab @param {string} id @param {number} revision */
async function fetched(tab, id, revision) {
  if (!id || id === NEW || tab === "tables") return { revisions: [], plot: undefined };
  const revisions = await everything(`${pathOf(tab, id)}/revisions`);
  const item = revisions.at(revision - 1);
  const linked = revisions.flatMap((each) => LINKS.map((name) => ({ material_id: each[name] })));
  await learn([linked, item?.credits], true);
  if (!item?.conductivity_curve?.length && !item?.estimated_from) {
    return { revisions, plot: undefined };
  }
  const query = { conductivity_mode: "estimated", units: system, revision: item.revision };
  const drawing = await send(withQuery(`${pathOf(tab, id)}/curve.svg`, query));
  return { revisions, plot: parsedSvg(await drawing.text()) };
}

export async function open() {
  state.faults = await errorsOf(async () => {
    Object.assign(state, await latest(fetched(state.tab, state.id, state.revision)));
  });
}
