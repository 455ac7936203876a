// The library of build-ups: saved assemblies, which are layers and films and nothing more.
import { buildUpOf } from "../editor/editor.js";
import { fold } from "../editor/parts.js";
import { Problem, send } from "../lib/api.js";
import { formOf } from "../lib/form.js";
import { h } from "../lib/view.js";
import { button, confirmed, grid, note, row } from "../lib/widgets.js";
import { state } from "./design.js";

/** @type {WeakMap<Json, Json>} by design: the `name`, and what was `said` `of` which build-up */
const panels = new WeakMap();

/** The tag makes the server refuse to overwrite what someone else has saved since. @param {string} method @param {Json} entry */
const ifUnchanged = (method, { tag }) => ({ method, headers: { "If-Match": tag } });

/** @param {Response} response */
async function read(response) {
  const saved = await response.json();
  return {
    saved,
    entry: { id: saved.id, name: saved.name ?? "Unnamed", tag: response.headers.get("ETag") },
  };
}

/** @param {string} id */
export async function fromLibrary(id) {
  const { saved, entry } = await read(await send(`/v1/assemblies/${id}`));
  return { assembly: buildUpOf(saved), entry };
}

/** @param {Json} saved @returns {Promise<boolean>} */
export async function removeFromLibrary({ id, name }) {
  const detail = "It goes from the library for everyone. Records that used it stay.";
  if (!(await confirmed(`Remove “${name ?? "Unnamed"}”?`, detail, "Remove"))) return false;
  await send(`/v1/assemblies/${id}`, null, { method: "DELETE" });
  if (state.design.library?.id === id) state.design.library = undefined;
  return true;
}

/** @param {Json} assembly */
export function libraryPanel(assembly) {
  const { design } = state;
  const entry = design.library;
  /** @type {Json} */
  const panel = panels.get(design) ?? { name: entry?.name };
  panels.set(design, panel);
  const name = panel.name ?? assembly.name ?? design.request.label;
  const body = { ...assembly, name };
  const isStored = panel.of === JSON.stringify(body);
  /** @param {Json} [over] */
  async function store(over) {
    const path = over ? `/v1/assemblies/${over.id}` : "/v1/assemblies";
    const response = await send(path, body, over && ifUnchanged("PUT", over)).catch((problem) => {
      const detail = "Someone has changed that build-up since you opened it. Add yours as another.";
      throw problem.answer?.status === 412 ? new Problem({ detail }) : problem;
    });
    const { saved, entry } = await read(response);
    design.library = entry;
    const warnings = saved.warnings.map((/** @type {Json} */ each) => each.message);
    panel.said = [`“${entry.name}” is in the library.`, ...warnings].join(" ");
    panel.of = JSON.stringify(body);
  }
  return fold("library", "Keep the build-up in the library", false, () => [
    note(
      "The library holds layers and films, to start other designs from. Save, above, keeps the whole design.",
    ),
    grid(
      formOf("library", panel).field("/name", "Name in the library", {
        wide: true,
        placeholder: name,
      }),
    ),
    row(
      button("Add to the library", () => store(), { "aria-disabled": isStored }),
      entry && button(`Replace “${entry.name}”`, () => store(entry), { "aria-disabled": isStored }),
    ),
    h("div", { class: "note", role: "status" }, isStored && panel.said),
  ]);
}
