// All that the catalogue page knows, and the addresses of its parts.
import { caller } from "../lib/page.js";
import { kept } from "../lib/storage.js";

/** @typedef {"materials" | "films"} Kind */

/**
 * @typedef {object} Edit  a form that is not stored yet
 * @property {Json} data
 * @property {Json} start  the data as it was opened
 * @property {number} [revision]  the one that it revises
 * @property {Fault[]} faults
 * @property {Json} [overtaken]  the newest revision, if somebody else has stored one since
 * @property {{text?: string, said?: string, fault?: string}} paste
 */

/**
 * @typedef {object} Loading  a table on its way in
 * @property {File} file  a copy, so that what is stored is what was tried
 * @property {Json} options
 * @property {Record<string, {field?: string, unit?: string}>} columns  the user's choices
 * @property {Json[]} headings  what the server took each column for
 * @property {string[]} [ownHeadings]  as read with no choices: by these a file is known again
 * @property {boolean} [lacksHeadings]
 * @property {string} [keptNote]
 * @property {"checking" | "checked" | "storing" | "stored"} stage
 * @property {Json} [outcome]
 * @property {Json} [refusal]
 * @property {boolean} [wasOvertaken]
 */

export const NEW = "+"; // in place of an id

export const state = {
  tab: /** @type {Kind | "tables"} */ ("materials"),
  id: "",
  revision: 0, // 0 is the newest
  /** Every revision of what is open, oldest first. @type {Json[]} */
  revisions: [],
  /** @type {Element | undefined} */
  plot: undefined,
  /** @type {Fault[]} */
  faults: [],
  /** What the last change came to. @type {{address: string, text: string, warnings: Json[]} | undefined} */
  done: undefined,
  /** By address, so that looking at something else loses none. @type {Record<string, Edit>} */
  edits: kept("catalogue-edits", sessionStorage) ?? {},
  /** @type {Json} */
  filters: {},
  /** @type {{items: Json[], cursor?: string, faults: Fault[], hasRetired?: boolean}} */
  found: { items: [], faults: [] },
  /** @type {Json[]} */
  films: [],
  /** @type {Loading | undefined} */
  loading: undefined,
};

export const isAdmin = () => caller.role === "admin";

/** @param {string} tab @param {string} [id] @param {number} [revision] */
export function addressOf(tab, id = "", revision = 0) {
  const parts = [tab !== "materials" && `/${tab}`, id, revision];
  return `#${parts.filter(Boolean).join("/")}`;
}

/** The address of what is open, whichever revision is on show. */
export const here = () => addressOf(state.tab, state.id);

export function readAddress() {
  const [, tab = "materials", id = "", revision = 0] =
    location.hash.match(/^#(?:\/(films|tables)\/?)?(.*?)(?:\/(\d+))?$/) ?? [];
  Object.assign(state, { tab, id, revision: Number(revision) });
}

/** @param {string} tab @param {string} [id] */
export const pathOf = (tab, id) =>
  `/v1/${tab === "films" ? "air-films" : "materials"}${id ? `/${encodeURIComponent(id)}` : ""}`;
