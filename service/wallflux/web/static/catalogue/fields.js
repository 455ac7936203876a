// The fields that the forms of materials and air films share.
import { known, materialSearch, nameOf } from "../lib/materials.js";
import { h } from "../lib/view.js";
import { labelOf, quantityOf } from "./members.js";

/** @param {Form} form @param {string} name @param {import("../lib/form.js").FieldOptions} [options] */
export const memberField = (form, name, options) =>
  form.field(`/${name}`, labelOf(name), { kind: quantityOf(name), ...options });

/** @param {Form} form @param {boolean} isNew */
export const nameFields = (form, isNew) => [
  memberField(form, "name", { wide: true }),
  isNew && form.field("/id", "Id, which is permanent", { placeholder: "made from the name" }),
];

/** A search, whose box shows the material that is chosen. @param {Form} form @param {string} name @param {string} label */
export function materialField(form, name, label) {
  const id = form.get(`/${name}`);
  return h(
    "div",
    { class: id ? "wide chosen" : "wide" },
    materialSearch({
      id: `${form.id}/${name}`,
      label,
      placeholder: id ? nameOf(known(id) ?? { name: id }) : "Search the catalogue",
      pick: (material) => form.set(`/${name}`, material.id),
    }),
    form.errors(`/${name}`),
  );
}
