// Finding materials, and what the page knows of those that it has met.
import { errorsOf, json, withQuery } from "./api.js";
import { only } from "./members.js";
import { searchBox } from "./search.js";
import { keep, kept } from "./storage.js";
import { dotted } from "./text.js";
import { bySystem, shown, withUnit } from "./units.js";
import { note } from "./widgets.js";

const STATED_LAMBDA = /, (k|λ|declared) [\d.]+.*/;
/** @type {Map<string, Json | undefined>} */
const materials = new Map();

/** @param {string} id @param {number} [revision] */
const pathOf = (id, revision) => withQuery(`/v1/materials/${encodeURIComponent(id)}`, { revision });

/** @param {string | undefined} id @param {number} [revision] */
export const known = (id, revision) => (id ? materials.get(pathOf(id, revision)) : undefined);

/** Fetches every material that is named anywhere in a request, so that `known` has it. @param {unknown} request */
export async function learn(request, afresh = false) {
  /** @type {Set<string>} */
  const paths = new Set();
  JSON.stringify(request, (_, part) => {
    const id = part?.material_id ?? part?.base_material_id;
    if (typeof id === "string") paths.add(pathOf(id, part.material_revision));
    return part;
  });
  const missing = [...paths].filter((path) => afresh || !materials.has(path));
  // A calculation says which id is unknown, and where.
  await Promise.all(
    missing.map((path) => errorsOf(async () => materials.set(path, await json(path)))),
  );
}

/** Returns what a layer, a stud or a tie is made of, with what any base lends: for showing only. @param {Json} part */
export function materialOf({ material, material_id: id, material_revision: revision }) {
  if (!material) return id ? (known(id, revision) ?? { name: id }) : undefined;
  const curve = material.conductivity == null ? ["conductivity_curve"] : [];
  const lent = ["name", "category", "conductivity", "vapour_resistance_factor", "vapour_thickness"];
  return { ...only(known(material.base_material_id) ?? {}, ...lent, ...curve), ...material };
}

/** @param {Json} material @returns {string} */
export const nameOf = (material) =>
  bySystem(material.name, material.name_ip || material.name) ?? "Own product";

/** @param {Json} material */
export function figuresOf(material) {
  const { conductivity: k, vapour_resistance_factor: mu, vapour_thickness: sd } = material;
  if (sd != null) return `Membrane, ${bySystem("sd ", "")}${withUnit(sd, "vapour_thickness", 3)}`;
  const perInch = Number((1 / Number(shown(k, "conductivity", 9))).toPrecision(3));
  const vapour = withUnit(mu, "vapour_factor", 3);
  return dotted(
    k != null && bySystem(`λ ${shown(k, "conductivity")}`, `R-${perInch} per inch`),
    material.conductivity_curve?.length && "k(T)",
    mu == null ? "no vapour data" : bySystem(`μ ${vapour}`, vapour),
  );
}

// A user's own products are kept in this browser. They have no id, and go into a request whole.
/** @returns {Json[]} */
const products = () => kept("products") ?? [];

/** @param {Json} product */
export const keepProduct = (product) =>
  keep("products", [product, ...products().filter((each) => each.name !== product.name)]);

/** Returns how a request names a material. @param {Json} material @returns {Json} */
export const reference = (material) =>
  material.id ? { material_id: material.id } : { material: structuredClone(material) };

/** Returns the start of a product that differs from a catalogue material in some figure. @param {Json} base @returns {Json} */
export const productLike = (base) => ({
  name: `Own product, like ${nameOf(base).replace(STATED_LAMBDA, "")}`.slice(0, 200),
  base_material_id: base.id,
  source: "The user's own figures",
});

/** @param {Json} hit @param {string} code @returns {Json | undefined} */
const warningOf = (hit, code) => hit?.warnings?.find((/** @type {Json} */ w) => w.code === code);

/**
 * A search of the catalogue. `withProducts` offers the user's own first, which have no id.
 * @param {Pick<import("./search.js").SearchBox, "id" | "label" | "placeholder" | "pick"> & {withProducts?: boolean}} box
 */
export function materialSearch({ withProducts, pick, ...box }) {
  /** @param {string} q */
  async function find(q) {
    const { items } = await json(withQuery("/v1/materials", { q, limit: 30 }));
    for (const item of items) materials.set(pathOf(item.id), item);
    if (!withProducts) return items;
    const own = products().filter((each) => each.name.toLowerCase().includes(q.toLowerCase()));
    const stated = warningOf(items[0], "conductivity_differs")?.values.material;
    if (stated) own.push({ ...productLike(items[0]), ...stated });
    await learn(own);
    return [...own, ...items];
  }
  /** @param {Json} material @param {number} index */
  function describe(material, index) {
    const lead = material.id ? material.typical_for && "Typical" : "Your own";
    const figures = figuresOf(material.id ? material : (materialOf({ material }) ?? {}));
    const size = withUnit(material.nominal_thickness, "thickness");
    const doubt =
      warningOf(material, "thickness_differs") ??
      (index === 0 && warningOf(material, "trade_name"));
    return [nameOf(material), note(dotted(lead, figures, size)), doubt && note(doubt.message)];
  }
  return searchBox({ placeholder: "Search: brick, drywall, XPS, …", ...box, find, describe, pick });
}
