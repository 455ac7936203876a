// The history: find a record, read it, replay it, recalculate it, and reopen it.
import { learn } from "../lib/materials.js";
import { startPage } from "../lib/page.js";
import { h, redraw } from "../lib/view.js";
import { reveal } from "../lib/widgets.js";
import { filters, records } from "./list.js";
import { record } from "./record.js";
import { idInAddress, openRecord, readFilters, search, state } from "./state.js";

const view = () =>
  h(
    "div",
    { class: "columns" },
    h("section", { id: "list", class: "card" }, h("h1", {}, "History"), filters(), records()),
    h("section", { id: "record", class: "card", "aria-label": "Record" }, record()),
  );

async function showRecord() {
  await openRecord();
  if (state.chosen) reveal("record");
}

/** Fetches what the address has changed, so that choosing a record keeps a long list. */
function followAddress() {
  const before = JSON.stringify(state.filters);
  readFilters();
  const isOther = !state.list || JSON.stringify(state.filters) !== before;
  const jobs = isOther ? [search(), learn(state.filters)] : [];
  if (idInAddress() !== (state.chosen?.id ?? "")) jobs.push(showRecord());
  for (const job of jobs) job.finally(redraw);
  redraw();
}

function load() {
  addEventListener("popstate", followAddress);
  followAddress();
}

await startPage({ view, load, unitsChanged: openRecord });
