// All the choices that this browser remembers, and their map file.
import { download, Problem } from "../lib/api.js";
import { counted } from "../lib/text.js";
import { h } from "../lib/view.js";
import { button, confirmed, fileField, note, row } from "../lib/widgets.js";
import { forgetButton, inWords } from "./choices.js";
import { remember, state } from "./state.js";

/** @param {File} file */
async function addMap(file) {
  const map = await new Response(file).json().catch(() => null);
  /** @param {any} choice */
  const isChoice = (choice) => typeof choice === "string" || choice?.constructor === Object;
  const isObject = map && typeof map === "object" && !Array.isArray(map);
  if (!isObject || !Object.values(map).every(isChoice)) {
    throw new Problem({
      detail: `${file.name} is not a map file: it lists no names with choices.`,
    });
  }
  remember((choices) => {
    for (const [name, choice] of Object.entries(map)) choices.set(name, choice);
  });
}

function saveMap() {
  const headers = { "Content-Disposition": 'attachment; filename="material-map.json"' };
  const text = JSON.stringify(Object.fromEntries(state.choices), null, 2);
  return download(new Response(text, { headers }));
}

async function forgetAll() {
  const detail = "Layers that they identify will have to be identified again. No record changes.";
  if (await confirmed("Forget all choices?", detail, "Forget them")) {
    remember((choices) => choices.clear());
  }
}

export function rememberedChoices() {
  const { choices, model } = state;
  const items = [...choices].map(([name, choice]) =>
    h("li", { key: name }, h("span", {}, `${name} → ${inWords(choice)}`), forgetButton(name)),
  );
  const isAtFault = model?.faults?.some((each) => each.pointer.startsWith("/material_map"));
  const marks = { class: "small", disabled: !choices.size };
  return h(
    "details",
    { id: "remembered", open: isAtFault },
    h("summary", {}, `${counted(choices.size, "choice")} remembered in this browser`),
    note("They apply to every model that has these names."),
    fileField({ id: "map-file", label: "Add a map file's choices", accept: ".json", take: addMap }),
    row(button("Download them", saveMap, marks), button("Forget all…", forgetAll, marks)),
    h("ul", {}, items),
  );
}
