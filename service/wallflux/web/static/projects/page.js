// The projects, or one of them: its elements, what is outdated, and its buildings.
import { everything } from "../lib/api.js";
import { startPage } from "../lib/page.js";
import { h, redraw } from "../lib/view.js";
import { buildingCard } from "./building.js";
import { answer, openFirst, refresh } from "./editing.js";
import { loadRecords } from "./loading.js";
import { outdatedList, whatTurned } from "./outdated.js";
import { elementList, projectHeading, projectList } from "./overview.js";
import { state } from "./state.js";

function view() {
  if (!state.project) return projectList();
  return h(
    "div",
    { class: "stack" },
    projectHeading(),
    whatTurned(),
    outdatedList(),
    elementList(),
    buildingCard(),
  );
}

async function load() {
  if (!state.project) {
    state.projects = await everything("/v1/projects");
    return;
  }
  document.title = `${state.project} · Wallflux`;
  [state.limits, state.assemblies] = await Promise.all([
    everything("/v1/requirements"),
    everything("/v1/assemblies"),
    loadRecords(),
  ]);
  await openFirst(new URLSearchParams(location.search).get("building"));
  // Elements are revised in the workbench, often in another tab.
  document.addEventListener("visibilitychange", () => document.hidden || refresh().finally(redraw));
}

await startPage({ view, load, unitsChanged: () => answer() });
