// The parts of the section "History" that are text and bars.

import { html, svg } from "./dom.js";
import { count, duration, withUnit } from "./words.js";

const mostLanes = 12;

/**
 * In the browser's zone, as the charts are.
 * @param {number} time
 */
export const localTime = time => new Date(time - 60_000 * new Date(time).getTimezoneOffset()).toISOString().slice(0, 19);

/** @param {number} time */
const clock = time => localTime(time).replace("T", " ");

/** @type {(curve: Curve, at: number | null) => string} */
function reading(curve, at) {
  const known = (/** @type {(number | null)[]} */ values) => (at == null ? values : [values[at]]).flatMap(value => value ?? []);
  const [least, greatest] = [Math.min(...known(curve.min)), Math.max(...known(curve.max))];
  return least > greatest ? "no value" : withUnit(least === greatest ? least : `${least} to ${greatest}`, curve.unit);
}

/**
 * Each tag with its range in the period, or in the interval under the pointer.
 * @type {(shown: Recollection, at: number | null) => HTMLElement[]}
 */
export const legendRows = (shown, at) => [
  ...shown.curves.map((curve, index) => html("span", { class: `curve curve-${index}`, "data-key": curve.path },
    html("span", "name", curve.path),
    html("span", "reading mono", reading(curve, at)),
    html("button", { class: "small", "data-save": curve.path, "aria-label": `Save ${curve.path} as CSV` }, "CSV"),
    html("button", { class: "small", "data-drop": curve.path, "aria-label": `Remove ${curve.path}` }, "×"))),
  html("span", "pointed mono faint", at == null || at >= shown.times.length ? "" : clock(shown.times[at])),
];

/** @type {(spell: Spell, period: Period) => SVGElement} */
function bar(spell, period) {
  const place = (/** @type {number} */ time) => 1000 * Math.min(1, Math.max(0, (time - period.from) / (period.to - period.from)));
  const x = Math.min(place(spell.from), 998);
  return svg("rect", { x, width: Math.max(2, place(spell.to) - x), height: 1 },
    svg("title", {}, `${clock(spell.from)}, for ${duration((spell.to - spell.from) / 1000)}: ${spell.text}`));
}

/** @type {(shown: Recollection) => HTMLElement[]} */
export function laneRows({ lanes, period }) {
  const ofKind = (/** @type {string} */ kind) => lanes.filter(lane => lane.kind === kind).slice(0, mostLanes);
  const some = ["gap", "outage", "alarm"].flatMap(ofKind);
  const others = lanes.length - some.length;
  const note = others > 0 ? `And ${count(others, "other")}. A device's own view has its own.`
    : lanes.every(lane => lane.kind === "gap") ? "No outage and no alarm in this period." : "";
  return [
    ...some.map(lane => html("div", { class: `spells ${lane.kind}`, "data-key": `${lane.kind} ${lane.name}` },
      html("p", {}, html("span", "name", lane.name), " ", html("span", "faint", lane.note)),
      svg("svg", { viewBox: "0 0 1000 1", preserveAspectRatio: "none" }, lane.spells.map(spell => bar(spell, period))))),
    html("p", "faint", note),
  ];
}

/** @param {Entry} entry */
function toneOf(entry) {
  if (entry.kind === "gap" || entry.state === "offline" || entry.state === "link-down") return "bad";
  return entry.state === "raised" || (entry.kind === "command" && entry.outcome !== "done") ? "warn" : "faint";
}

/** @param {Entry} entry */
const entryRow = entry => html("div", { class: "entry", "data-key": `${entry.time} ${entry.kind} ${entry.device}` },
  html("button", { class: "when mono", "data-around": entry.time, title: "Show the minutes around it" },
    clock(Date.parse(entry.time))),
  html("span", toneOf(entry), entry.kind),
  html("span", "name", entry.device ?? ""),
  html("span", "what", entry.text, " ", entry.kind === "state" && entry.capture != null
    && html("button", { class: "small", "data-capture": entry.capture }, "Save its bytes")));

/** @type {(journal: Items<Entry>) => HTMLElement[]} */
export const entryRows = ({ items }) => items.length > 0 ? items.map(entryRow) : [html("p", "empty", "No entry in this period.")];
