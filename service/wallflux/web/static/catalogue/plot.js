// The plot of a curve that is being typed. The server draws those that are stored.
import { counted } from "../lib/text.js";
import { inSi, shown, unitOf } from "../lib/units.js";
import { h } from "../lib/view.js";
import { note, parsedSvg } from "../lib/widgets.js";

const [WIDTH, HEIGHT] = [360, 230];
const [LEFT, RIGHT, TOP, BOTTOM] = [52, WIDTH - 16, 26, HEIGHT - 38];

/** @param {string | number | undefined} value @param {string} quantity */
const onShow = (value, quantity) => Number(shown(inSi(value, quantity), quantity, 9));

/** Returns round ticks that span some values, and where a value lies. @param {number[]} values @param {number} from @param {number} to */
function axis(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || Math.abs(most) || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(Math.ceil(most / step) - first, 1);
  return {
    ticks: Array.from({ length: count + 1 }, (_, at) => +((first + at) * step).toPrecision(10)),
    /** @param {number} value */
    at: (value) => from + ((value / step - first) / count) * (to - from),
  };
}

/** Only numbers and units go into this text. @param {number[][]} points @param {number} design */
function drawing(points, design) {
  const levels = Number.isFinite(design) ? [design] : [];
  const x = axis(
    points.map(([t]) => t),
    LEFT,
    RIGHT,
  );
  const y = axis([...points.map(([, k]) => k), ...levels], BOTTOM, TOP);
  /** @param {number} k @param {string} kind */
  const level = (k, kind) => `<path class="${kind}" d="M${LEFT} ${y.at(k)}H${RIGHT}"/>`;
  /** @param {number} left @param {number} top @param {string} anchor @param {string | number} words */
  const text = (left, top, anchor, words) =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}">${words}</text>`;
  const parts = [
    y.ticks.map((k) => level(k, "grid") + text(LEFT - 6, y.at(k) + 4, "end", k)),
    x.ticks.map((t) => text(x.at(t), BOTTOM + 16, "middle", t)),
    text(0, 12, "start", `k, ${unitOf("conductivity")}`),
    text(RIGHT, HEIGHT - 4, "end", `T, ${unitOf("temperature")}`),
    levels.map((k) => level(k, "design") + text(RIGHT + 5, y.at(k) + 4, "start", "λ")),
    `<polyline points="${points.map(([t, k]) => `${x.at(t)},${y.at(k)}`).join(" ")}"/>`,
    points.map(([t, k]) => `<circle cx="${x.at(t)}" cy="${y.at(k)}" r="3"/>`),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img"
    aria-label="The curve of these rows">${parts.flat().join("")}</svg>`;
}

/** @param {Json[]} rows @param {string | number | undefined} design */
export function plot(rows, design) {
  const points = rows
    .map((row) => [
      onShow(row.temperature, "temperature"),
      onShow(row.conductivity, "conductivity"),
    ])
    .filter((point) => point.every(Number.isFinite))
    .sort(([one], [other]) => one - other);
  const undrawn = rows.length - points.length;
  return h(
    "div",
    { class: "plot" },
    points.length > 0 && parsedSvg(drawing(points, onShow(design, "conductivity"))),
    undrawn > 0 && note(`Not drawn: ${counted(undrawn, "row")}, unfinished or in another unit.`),
  );
}
