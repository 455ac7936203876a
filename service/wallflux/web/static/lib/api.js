// Calling the public API with the caller's key.
import { bySystem } from "./units.js";

/** A refusal, with all that the server said of it in `answer`. */
export class Problem extends Error {
  /** @param {Json} answer */
  constructor(answer) {
    super(answer.detail);
    this.answer = answer;
    /** @type {Fault[]} */
    this.errors = answer.errors?.length ? answer.errors : [{ pointer: "", detail: answer.detail }];
  }
}

export const storedKey = () => localStorage.getItem("wallflux-key");

/** A list gives its parameter several times, and an empty value none. @param {string} path @param {Json} query */
export function withQuery(path, query) {
  const given = Object.entries(query)
    .flatMap(([name, value]) => [value].flat().map((each) => [name, each]))
    .filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

/** @typedef {{method?: string, headers?: Record<string, string>, key?: string | null}} How */

/** @param {string} path @param {Json | FormData | null} [body] @param {How} [how] */
export async function send(path, body, how = {}) {
  const { key = storedKey(), method = body ? "POST" : "GET" } = how;
  const isJson = body && !(body instanceof FormData);
  const headers = {
    "Wallflux-Wording": bySystem("people", "people ip"),
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(isJson && { "Content-Type": "application/json" }),
    ...how.headers,
  };
  const sent = body instanceof FormData ? body : body && JSON.stringify(body);
  const response = await fetch(path, { method, headers, body: sent }).catch(() => {
    const file = body instanceof FormData ? ", or the file has changed since it was chosen" : "";
    throw new Problem({ detail: `The server cannot be reached${file}.` });
  });
  if (response.ok) return response;
  const unreadable = { detail: `The server answered ${response.status}.` };
  const problem = new Problem(await response.json().catch(() => unreadable));
  if (response.status === 401) dispatchEvent(new CustomEvent("keyrefused", { detail: problem }));
  throw problem;
}

/** @param {string} path @param {Json | FormData | null} [body] @param {How} [how] @returns {Promise<Json>} */
export const json = async (path, body, how) => (await send(path, body, how)).json();

/** Returns the items of every page of a list. @param {string} path @param {Json} [query] @returns {Promise<Json[]>} */
export async function everything(path, query = {}) {
  const { items, next_cursor: cursor } = await json(withQuery(path, { limit: 1000, ...query }));
  return cursor ? [...items, ...(await everything(path, { ...query, cursor }))] : items;
}

/** Returns the body of an upload. @param {Blob} file @param {Json} [options] */
export function withFile(file, options = {}) {
  const form = new FormData();
  form.append("file", file);
  for (const [name, value] of Object.entries(options)) if (value != null) form.append(name, value);
  return form;
}

/** Hands the user the file that the server has answered with. @param {Response} response */
export async function download(response) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = response.headers.get("Content-Disposition")?.split('"')[1] ?? "";
  link.click();
}

/** Returns a wrapper whose promise settles only if no later call has been made since: no button should wait for it. */
export function onlyLatest() {
  /** @type {Promise<unknown>} */
  let newest;
  /** @template T @param {Promise<T>} promise @returns {Promise<T>} */
  return (promise) => {
    newest = promise;
    return new Promise((resolve, reject) => {
      promise.then(
        (value) => newest === promise && resolve(value),
        (error) => newest === promise && reject(error),
      );
    });
  };
}

/** Runs an action, and returns the errors of its refusal, or none. @param {() => unknown} action */
export async function errorsOf(action) {
  try {
    await action();
    return [];
  } catch (problem) {
    if (problem instanceof Problem) return problem.errors;
    throw problem;
  }
}
