// The request as text: to edit what has no form, and to copy as a command.
import { fold } from "../editor/parts.js";
import { storedKey, withQuery } from "../lib/api.js";
import { routeOf } from "../lib/records.js";
import { spelledOut } from "../lib/text.js";
import { h } from "../lib/view.js";
import { button, note, notice, row } from "../lib/widgets.js";
import { lessChecks } from "./answering.js";
import { asked, hasForm, state, textFault } from "./design.js";

/** The members that only the text can change, in words. @type {Record<string, string>} */
const FORMLESS = { vary: "what the sweep varies", floor_space: "the floor space and its rent" };

function editAsText() {
  state.design.request = asked();
  state.design.text = spelledOut(state.design.request);
}

export function formlessNotice() {
  const held = Object.keys(FORMLESS).filter((name) => state.design.request[name]);
  const words = held.map((name) => FORMLESS[name]).join(" and ");
  return (
    held.length > 0 && notice("", `This request also has ${words}: see “Edit as text”, below.`)
  );
}

export function textEditor() {
  const { design } = state;
  /** @param {Json} event */
  function oninput({ target }) {
    design.text = target.value;
    if (!textFault()) design.request = JSON.parse(target.value);
  }
  function leave() {
    design.text = undefined;
  }
  // The form can only be drawn from a request that the server has accepted.
  const isAccepted = !state.isAnswering && !state.errors.length;
  const projects = withQuery("/projects", { project: design.request.project });
  return [
    row(
      h("h2", {}, h("label", { for: "request" }, "The request")),
      hasForm(design) && button("Back to the form", leave, { "aria-disabled": !isAccepted }),
    ),
    design.kind === "building" &&
      note("A building has a table under ", h("a", { href: projects }, "Projects"), "."),
    h("textarea", { id: "request", rows: 28, spellcheck: "false", value: design.text, oninput }),
    note(
      "Its members are described under ",
      h("a", { href: "/docs", target: "_blank" }, "API"),
      ".",
    ),
  ];
}

export function curlPanel() {
  const { kind, text } = state.design;
  function command() {
    const key = storedKey() ? ' -H "Authorization: Bearer $WALLFLUX_KEY"' : "";
    const body = spelledOut(lessChecks(asked(), state.answer?.left ?? {})).replaceAll("'", "'\\''");
    return `curl ${location.origin}${routeOf(kind)}${key} \\\n -H 'Content-Type: application/json' -d '${body}'`;
  }
  return [
    fold("curl", "Show as curl", false, () => h("pre", { tabindex: 0 }, command())),
    text === undefined && row(button("Edit as text", editAsText, { class: "small" })),
  ];
}
