// Reading and setting the members of a request by JSON Pointer, as the server's errors name them.

/** @param {Json} holder @param {string} pointer @returns {any} */
export const valueAt = (holder, pointer) =>
  pointer
    .split("/")
    .slice(1)
    .reduce((within, name) => within?.[name], holder);

/**
 * Sets a member, making the objects on the way to it. `undefined` removes it.
 * @param {Json} holder @param {string} pointer @param {unknown} value
 */
export function assign(holder, pointer, value) {
  const [name, ...deeper] = pointer.split("/").slice(1);
  if (deeper.length) {
    if (value !== undefined) holder[name] ??= {};
    if (holder[name]) assign(holder[name], `/${deeper.join("/")}`, value);
  } else if (value !== undefined) holder[name] = value;
  else if (Array.isArray(holder)) holder.splice(Number(name), 1);
  else delete holder[name];
}

/** @param {Json} holder @param {string[]} names @returns {Json} */
export const only = (holder, ...names) =>
  Object.fromEntries(Object.entries(holder).filter(([n, v]) => names.includes(n) && v != null));

/** @param {Json} holder @param {string[]} names @returns {Json} */
export const without = (holder, ...names) =>
  Object.fromEntries(Object.entries(holder).filter(([name]) => !names.includes(name)));

/** @param {Json} holder @param {string[]} names */
export function drop(holder, ...names) {
  for (const name of names) delete holder[name];
}
