// Unsaved buildings, kept in the browser. Each change has a new stamp, and a tab removes only the
// copy that it last saw, so it never erases what another tab has written since.
import { caller } from "../lib/page.js";
import { keep, kept } from "../lib/storage.js";
import { isEdited, state } from "./state.js";

/** @returns {Json[]} */
const all = () => kept("buildings") ?? [];

/** Returns the caller's, newest first. @param {string} [project] */
export const unsavedWork = (project) =>
  all().filter((work) => work.owner === caller.name && (!project || work.project === project));

/** @param {import("./state.js").Editor} editor */
export function forgetWork(editor) {
  keep(
    "buildings",
    all().filter((work) => work.stamp !== editor.stamp),
  );
  editor.stamp = undefined;
}

/** @param {import("./state.js").Editor} editor */
export function keepWork(editor) {
  if (!isEdited(editor)) return forgetWork(editor);
  const others = all().filter((work) => work.stamp !== editor.stamp);
  const { request, openedId } = editor;
  const [stamp, at] = [String(Math.random()), new Date().toISOString()];
  const work = { owner: caller.name, project: state.project, openedId, request, stamp, at };
  if (keep("buildings", [work, ...others])) editor.stamp = stamp;
}
