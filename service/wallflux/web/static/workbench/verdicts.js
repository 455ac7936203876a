// The four answers at a glance.
import { shown, unitOf } from "../lib/units.js";
import { h } from "../lib/view.js";

/** @typedef {[answer: string, mood: string, detail: string]} Card */
/** @type {Record<string, [string, string]>} */
const WET = {
  none: ["Stays dry", "good"],
  dries: ["Wet, then dries", "doubt"],
  accumulates: ["Water builds up", "bad"],
};
/** @type {Record<string, string>} */
const JUDGED = {
  element: "At design values it has",
  construction: "The construction alone has",
  glazing: "The glazing alone has",
};

/** @param {Json} result @param {boolean} isDoubted  the limit may not be for this element @returns {Card} */
function uCard({ window, compliance, u_value: ofAssembly }, isDoubted) {
  const u = window?.u_value ?? ofAssembly;
  if (!compliance) return [shown(u, "u_value", 3), "", "No limit is chosen."];
  const { name, limit, meets, meets_rounded, applies_to, u_value: judgedU = u } = compliance;
  const isClose = !meets && meets_rounded;
  // Enough digits that the figure never seems to contradict its verdict.
  const digits = [3, 4, 5, 6].find(
    (n) => meets || +shown(judgedU, "u_value", n) > +shown(limit, "u_value", n),
  );
  const [own, judged] = [u, judgedU].map((each) => shown(each, "u_value", digits ?? 6));
  const lead = judged === own ? "" : `${JUDGED[applies_to]} ${judged}. `;
  const rounded = isClose ? " unrounded, but meets it at two significant figures" : "";
  const verdict = `${meets ? "Meets" : "Fails"} the limit of ${shown(limit, "u_value")}${rounded}`;
  if (meets && isDoubted) return [own, "doubt", `No verdict: ${name} may not apply. See below.`];
  return [own, meets ? "good" : isClose ? "doubt" : "bad", `${lead}${verdict}: ${name}`];
}

/** @param {Json} result @param {Json} inputs @returns {Card | undefined} */
function moistureCard({ year, moisture }, inputs) {
  const where = inputs.year?.climate ? `at ${inputs.year.climate.name}` : "in the months given";
  if (year) return [...WET[year.verdict], `Through the year ${where}`];
  if (!moisture) return undefined;
  const isWet = moisture.planes.length > 0 || moisture.surface_humidity > 100;
  const detail = "In these conditions. Choose a town for the year.";
  return isWet ? ["Condenses", "doubt", detail] : ["Dry", "", detail];
}

/** @param {Json} result @returns {Card | undefined} */
function mouldCard({ year, moisture }) {
  const now = moisture?.mould;
  if (year?.mould) {
    const detail = "On the inside surface, through the year";
    if (year.mould.risk) return ["At risk", "bad", detail];
    if (now?.risk)
      return ["No risk", "doubt", "Through the year, but at risk in the conditions given."];
    return ["No risk", "good", detail];
  }
  if (!now) return undefined;
  const surface =
    now.surface_humidity > 100 ? "is wet" : `has ${now.surface_humidity.toFixed(0)} % humidity`;
  const detail = `In these conditions, the surface in a corner ${surface}.`;
  return now.risk ? ["At risk", "bad", detail] : ["No risk", "", detail];
}

/** @param {Json} result @returns {Card | undefined} */
const summerCard = ({ dynamic }) =>
  dynamic && [
    `${dynamic.time_shift.toFixed(1)} h delay`,
    "",
    `Decrement factor ${dynamic.decrement_factor.toPrecision(2)}`,
  ];

/** @param {Json} result @param {Json} inputs @param {Record<string, Fault[]>} left @param {Json[]} warnings */
export function verdicts(result, inputs, left, warnings) {
  /** @param {string} check @param {string} advice @returns {Card} */
  function lacking(check, advice) {
    if (left[check]) return ["Not checked", "", "A layer lacks what it needs: see below."];
    return [
      "Not checked",
      "",
      inputs.ground || inputs.unheated_space ? "It does not apply here." : advice,
    ];
  }
  const isEstimate = result.layers?.some((/** @type {Json} */ layer) => layer.estimated);
  const isGlazing =
    !result.window && inputs.assembly.layers.some((/** @type {Json} */ each) => each.cavity?.gas);
  const what = `${isEstimate ? "Estimated " : ""}U${isGlazing ? " of the glazing alone" : ""}`;
  const noAir = lacking("moisture", "Give the humidities, or a town.");
  const cards = {
    [`${what}, ${unitOf("u_value")}`]: uCard(
      result,
      warnings.some((each) => each.code === "requirement_mismatch"),
    ),
    Moisture: moistureCard(result, inputs) ?? noAir,
    Mould: mouldCard(result) ?? noAir,
    Summer: summerCard(result) ?? lacking("summer", "Tick it under Conditions."),
  };
  return h(
    "dl",
    { class: "verdicts" },
    Object.entries(cards).map(([question, [answer, mood, detail]]) =>
      h(
        "div",
        { class: mood },
        h("dt", {}, question),
        h("dd", {}, h("strong", {}, answer), h("span", {}, detail)),
      ),
    ),
  );
}
