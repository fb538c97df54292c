// The section "History": curves, outages and alarms on one time axis, and the journal.

import { colours, drawCurves } from "./curves.js";
import { html, patch } from "./dom.js";
import { entryRows, laneRows, legendRows, localTime } from "./history-rows.js";
import { fetchFrom, list, reasonOf, recollect, routeOf, within } from "./recollect.js";

const minute = 60_000;
const lengths = { "5 min": 5, "1 h": 60, "8 h": 480, "24 h": 1440, "7 d": 10_080, "30 d": 43_200 };
const [shortest, longest] = [1000, 3660 * 1440 * minute];
const entriesInStep = 20;
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;

const tagChoice = html("select", { "aria-label": "Add a tag" });
const lengthButtons = Object.entries(lengths).map(([name, minutes]) => html("button", { "data-length": minutes * minute }, name));
const [fromField, toField] = ["From", "To"].map(name => html("input", { type: "datetime-local", step: 1, "aria-label": name }));
const kindChoice = html("select", { "aria-label": "Kind of entry" }, html("option", { value: "" }, "Everything"),
  ["state", "event", "alarm", "command", "gap"].map(kind => html("option", {}, kind)));
const [troubles, legend, charts, lanes, journal] =
  ["troubles", "curves", "charts", "lanes", "entries"].map(name => html("div", name));
const older = html("button", { class: "older", hidden: "" }, "Older entries");

/** @type {(text: string, label: string, change: (period: Period) => Period) => HTMLElement} */
function stepButton(text, label, change) {
  const button = html("button", { "aria-label": label, title: label }, text);
  button.addEventListener("click", () => zoom(change(period())));
  return button;
}

/** @type {(before: number, after: number) => (period: Period) => Period} */
const moved = (before, after) => ({ from, to }) => ({ from: from + before * (to - from), to: to + after * (to - from) });

const controls = html("div", "controls", tagChoice,
  html("span", "group", lengthButtons),
  html("span", "group", stepButton("◂", "Earlier", moved(-0.5, -0.5)), stepButton("−", "Zoom out", moved(-0.5, 0.5)),
    stepButton("+", "Zoom in", moved(0.25, -0.25)), stepButton("▸", "Later", moved(0.5, 0.5))),
  html("span", "group", fromField, toField, html("span", "zone faint", zone)));

/**
 * The tags that were chosen in each device's view, and in the whole plant's.
 * @type {Map<string, string[]>}
 */
const choices = new Map();
/** @type {Map<string, string[]>} */
const recorded = new Map();
/** @type {Recollection | null} */
let shown = null;
/** @type {Tag[]} */
let tagsInSight = [];
let device = "";
let now = 0;
let length = 5 * minute;
/** @type {number | null} Null while the period follows the present. */
let end = null;
/** @type {number | null} */
let pointed = null;
let entries = entriesInStep;
let loadedAt = 0;
let isLoading = false;
let isOutdated = true;

const period = () => ({ from: (end ?? now) - length, to: end ?? now });

/** @param {Period} wanted */
function zoom({ from, to }) {
  if (!(to > from)) return;
  length = Math.round(Math.min(longest, Math.max(shortest, to - from)));
  end = to >= now ? null : Math.round(to);
  entries = entriesInStep;
  reload();
}

/** @param {string[]} paths */
function choose(paths) {
  choices.set(device, paths);
  reload();
}

/** @param {string} owner */
async function numericTagsOf(owner) {
  /** @type {Items<RecordedTag>} */
  const tags = await list("history", { ...owner && { device: owner }, limit: "500" });
  return tags.items.filter(tag => !/text|\[/.test(tag.type)).sort((a, b) => Number(a.type === "bool") - Number(b.type === "bool"))
    .map(tag => `${tag.device}/${tag.tag}`);
}

function showControls() {
  const chosen = choices.get(device) ?? [];
  const inSight = tagsInSight.filter(tag => tag.number).map(tag => `${tag.device}/${tag.name}`);
  const offered = [...new Set([...recorded.get(device) ?? [], ...inSight])].filter(path => !chosen.includes(path));
  const options = offered.map(path => html("option", { "data-key": path, value: path }, path));
  patch(tagChoice, [html("option", { value: "" }, "Add a tag…"), options]);
  tagChoice.disabled = chosen.length >= colours.length;
  for (const button of lengthButtons) button.ariaPressed = String(end == null && Number(button.dataset.length) === length);
  if (document.activeElement === fromField || document.activeElement === toField) return;
  fromField.value = localTime(period().from);
  toField.value = localTime(period().to);
}

async function load() {
  const owner = device;
  const known = recorded.get(owner) ?? await numericTagsOf(owner);
  recorded.set(owner, known);
  const paths = choices.get(owner) ?? known.slice(0, 3);
  choices.set(owner, paths);
  const points = Math.max(200, charts.clientWidth / 2);
  const found = await recollect(period(), { paths, device: owner, kind: kindChoice.value, entries, points });
  if (isOutdated) return;
  shown = found;
  showControls();
  patch(troubles, found.troubles.map(trouble => html("p", "bad", trouble)));
  patch(legend, legendRows(found, pointed));
  patch(lanes, laneRows(found));
  patch(journal, entryRows(found.journal));
  older.hidden = !found.journal.more;
  await drawCurves(charts, found, { zoom, point });
}

/** @param {number | null} at */
function point(at) {
  pointed = at;
  if (shown) patch(legend, legendRows(shown, at));
}

/** @param {unknown} error */
const complain = error => patch(troubles, [html("p", "bad", reasonOf(error))]);

/** One load runs at a time, and the last wish wins. */
async function reload() {
  isOutdated = true;
  if (isLoading) return;
  isLoading = true;
  while (isOutdated) {
    isOutdated = false;
    await load().catch(complain);
  }
  isLoading = false;
  loadedAt = performance.now();
}

/**
 * A link would not carry the token.
 * @type {(name: string, route: string, query: Record<string, string>) => Promise<void>}
 */
async function save(name, route, query) {
  const href = URL.createObjectURL(await (await fetchFrom(route, query)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), minute);
}

/** @param {MouseEvent} event */
function onClick({ target }) {
  if (!(target instanceof HTMLElement)) return;
  const { length: wanted, drop, save: path, around, capture } = target.dataset;
  if (wanted) zoom({ from: now - Number(wanted), to: now });
  if (drop) choose((choices.get(device) ?? []).filter(one => one !== drop));
  if (around) zoom({ from: Date.parse(around) - 2 * minute, to: Date.parse(around) + 2 * minute });
  if (path) save(`${path}.csv`, routeOf(path), { ...within(period()), zone, format: "csv" }).catch(complain);
  if (capture) save(`capture-${capture}.pcapng`, `captures/${capture}`, {}).catch(complain);
}

/** @param {HTMLElement} root */
function build(root) {
  const journalTitle = html("div", "title", html("h2", {}, "Journal"), kindChoice);
  root.append(controls, troubles, legend, charts, lanes, journalTitle, journal, older);
  root.addEventListener("click", onClick);
  charts.addEventListener("dblclick", () => zoom(moved(-0.5, 0.5)(period())));
  kindChoice.addEventListener("change", reload);
  addEventListener("resize", reload);
  tagChoice.addEventListener("change", () => {
    if (tagChoice.value) choose([...choices.get(device) ?? [], tagChoice.value]);
    tagChoice.value = "";
  });
  older.addEventListener("click", () => {
    entries *= 3;
    reload();
  });
  for (const field of [fromField, toField])
    field.addEventListener("change", () => zoom({ from: Date.parse(fromField.value), to: Date.parse(toField.value) }));
}

/**
 * Called with each new state while the plant has a history, so about once a second, and never while the page is paused.
 * @type {(root: HTMLElement, view: View, state: State) => void}
 */
export function showHistory(root, view, state) {
  if (!root.hasChildNodes()) build(root);
  const isNewView = view.device !== device;
  device = view.device;
  now = Date.parse(state.time);
  tagsInSight = state.tags.rows;

  // A long period hardly moves, and costs the plant more.
  const isDue = performance.now() - loadedAt >= Math.min(minute, Math.max(1500, length / 300));
  const isUnfinished = end == null || !shown || troubles.hasChildNodes();
  if (isNewView || (!isLoading && (!shown || isDue) && isUnfinished)) reload();
}
