// What this browser keeps. Read it afresh each time, since another tab may have written since.

/** @param {string} name @param {Storage} [store] @returns {any} */
export function kept(name, store = localStorage) {
  try {
    return JSON.parse(store.getItem(`wallflux-${name}`) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether there was room. `undefined` forgets it. @param {string} name @param {unknown} value @param {Storage} [store] */
export function keep(name, value, store = localStorage) {
  try {
    if (value === undefined) store.removeItem(`wallflux-${name}`);
    else store.setItem(`wallflux-${name}`, JSON.stringify(value));
    return true;
  } catch {
    dispatchEvent(new Event("storagefull"));
    return false;
  }
}
