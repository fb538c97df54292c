// Asks for the plant's state once a second, and shows it or says that it is old.

import { ask, keepToken } from "./api.js";
import { runOperation, signIn, writeTag } from "./dialogs.js";
import { find, html, patch } from "./dom.js";
import { showHistory } from "./history.js";
import {
  alarmRows, extensionRows, failureRows, linkRows, only, operationRows, outageRows, stationRows, tagRows,
} from "./rows.js";
import { count, duration, moment, number } from "./words.js";

const period = 1000;

/** A picture that is older than this is marked as old, whatever has become of the request for the next. */
const freshFor = 2.5 * period;

/** The sections of the wide column and of the narrow one. A device's view is about its tags, so they get the room. */
const plantLayout = [["alarms", "stations", "links", "outages", "extensions"], ["failures", "tags", "operations"]];
const deviceLayout = [["alarms", "stations", "tags", "extensions"], ["failures", "links", "outages", "operations"]];

const filter = find("#filter", HTMLInputElement);
const pause = find("#pause", HTMLButtonElement);
const account = find("#account", HTMLButtonElement);
const back = find("#place a", HTMLElement);
const tables = ["#stations", "#tags", "#extensions"].map(selector => find(selector, HTMLElement));
const trouble = find("#trouble", HTMLElement);

/** @type {State | undefined} */
let shown;
let shownAt = performance.now();
let shownHash = "";
let failure = "";
let isPaused = false;
let latestRequest = 0;
let timer = 0;

const wanted = () => new URLSearchParams(location.hash.slice(1));
const age = () => performance.now() - shownAt;

/** @type {(query: URLSearchParams) => Promise<Response | null>} */
const askForState = query => ask(`state?${query}`, { signal: AbortSignal.timeout(8 * period) }).catch(() => null);

/** @type {Live} */
const live = {
  // By the plant's clock, which the browser's may be far from.
  now: () => shown && !failure && age() < freshFor ? Date.parse(shown.time) + age() : null,
  async latest(tag) {
    const reply = await askForState(new URLSearchParams({ device: tag.device, filter: `${tag.device}/${tag.name}` }));
    return reply?.ok ? /** @type {State} */ (await reply.json()).tags.rows.find(row => row.name === tag.name) : undefined;
  },
};

/** @type {<T>(rows: T[]) => List<T>} */
const onOnePage = rows => ({ total: rows.length, page: 0, pages: 1, rows });

/** @type {(name: string, list: List<unknown>) => void} */
function showPager(name, list) {
  /** @type {(text: string, label: string, page: number) => HTMLElement} */
  const button = (text, label, page) => html("button", {
    "data-action": "page", "data-name": name, "data-page": page, "aria-label": `${label} page of ${name}`,
    "aria-disabled": String(page < 0 || page >= list.pages),
  }, text);
  const hasPages = list.pages > 1;
  patch(find(`#${name} nav`, HTMLElement), [
    html("span", "", number(list.total), hasPages && `, page ${number(list.page + 1)} of ${number(list.pages)}`),
    hasPages && [button("‹", "Previous", list.page - 1), button("›", "Next", list.page + 1)],
  ]);
}

/** @type {<T>(name: string, list: List<T>, rowsOf: (item: T, view: View) => HTMLElement[], view: View) => void} */
function showList(name, list, rowsOf, view) {
  const section = find(`#${name}`, HTMLElement);
  const rows = find(`#${name} .rows`, HTMLElement);
  const isUnknown = name === "stations" && view.device;
  const none = isUnknown ? "The plant has no such device." : wanted().get("filter") ? "None match the filter." : "None.";
  const empty = rows.tagName === "TBODY"
    ? html("tr", "", html("td", { class: "empty", colspan: 9 }, none)) : html("p", "empty", none);
  section.hidden = list.total === 0 && section.classList.contains("optional");
  showPager(name, list);
  patch(rows, list.total === 0 ? [empty] : list.rows.flatMap(item => rowsOf(item, view)));
}

/** @type {(state: State, view: View) => void} */
function showHeader(state, view) {
  const { health, size, visitor } = state;
  const sick = health.offline + health["link-down"] + health.failing;
  document.title = `${sick > 0 ? `(${sick}) ` : ""}${view.device ? `${view.device} – ` : ""}Multidrop`;
  find("#clock", HTMLElement).textContent = moment(state.time);
  find("#place", HTMLElement).hidden = !view.device;
  find("#place h2", HTMLElement).textContent = view.device;
  account.hidden = !visitor["takes-tokens"];
  account.textContent = visitor["is-known"] ? `Sign out ${visitor.name} (${visitor.role})` : "Sign in";
  patch(find("#summary", HTMLElement), [
    Object.entries(health).filter(([, value]) => value > 0)
      .map(([name, value]) => only(name, `${number(value)} ${name}`, `state ${name}`)),
    html("span", "faint", `${count(size.links, "link")}, ${count(size.tags, "tag")}`),
    size["bad-tags"] > 0 && only("bad", count(size["bad-tags"], "bad tag"), "bad"),
    size.alarms > 0 && html("span", "bad", count(size.alarms, "alarm")),
    state.extensions.filter(one => one.reason).map(one => html("span", one.state, `${one.name} ${one.state}`)),
  ]);
}

/**
 * The sections are moved rather than restyled, so that Tab follows the eye.
 * @param {View} view
 */
function arrange(view) {
  if (document.body.classList.contains("device") === Boolean(view.device)) return;
  document.body.classList.toggle("device");
  for (const [column, names] of (view.device ? deviceLayout : plantLayout).entries())
    document.querySelectorAll("main > div")[column].append(...names.map(name => find(`#${name}`, HTMLElement)));
}

/** Where a table is wider than its section, each of its rows becomes a few lines. Only measuring can tell, since names vary. */
function stackWideTables() {
  for (const section of tables)
    if (section.scrollWidth > section.clientWidth) section.classList.add("stacked");
}

/** Not with each refresh, or a table that only just fits would flicker. */
function unstackTables() {
  for (const section of tables) section.classList.remove("stacked");
}

/** @param {State} state */
function show(state) {
  const role = state.visitor.role;
  const view = { device: wanted().get("device") ?? "", mayWrite: role !== "view", mayRun: role === "engineer" };
  const hadFocus = find("main", HTMLElement).contains(document.activeElement) || document.activeElement === back;
  const isNewView = view.device !== find("#place h2", HTMLElement).textContent;
  arrange(view);
  showHeader(state, view);
  showList("stations", state.stations, stationRows, view);
  showList("links", state.links, linkRows, view);
  showList("alarms", state.alarms, alarmRows, view);
  showList("failures", state.failures, failureRows, view);
  showList("outages", state.outages, outageRows, view);
  showList("tags", state.tags, tagRows, view);
  showList("operations", onOnePage(view.mayRun ? state.operations : []), operationRows, view);
  showList("extensions", onOnePage(view.device ? [] : state.extensions), extensionRows, view);
  find("#history", HTMLElement).hidden = !state.history;
  if (location.hash !== shownHash) unstackTables();
  shownHash = location.hash;
  stackWideTables();
  if (state.history) showHistory(find("#history .view", HTMLElement), view, state);

  // Whoever has followed a link by keyboard goes on from the top of the new view.
  if (hadFocus && isNewView) (view.device ? back : find("#stations h2", HTMLElement)).focus();
}

function showAge() {
  const isStale = !isPaused && Boolean(failure || age() > freshFor);
  const cause = isPaused ? "Paused. Filter, pages and links wait until you resume." : failure || "Multidrop does not answer.";
  const notice = `${cause}${shown ? ` What is shown is from ${moment(shown.time)}.` : ""}`;

  // The age is drawn by the style sheet, or a screen reader would repeat the whole notice every second.
  if (trouble.textContent !== notice) trouble.textContent = notice;
  trouble.dataset.age = shown ? ` (${duration(age() / 1000)} ago)` : "";
  trouble.hidden = !isStale && !isPaused;
  document.body.classList.toggle("stale", isStale);
  document.body.classList.toggle("paused", isPaused);
  if (isStale) document.title = "(no contact) Multidrop";
}

/** @param {number | undefined} status */
function describeFailure(status) {
  if (status === 401) return "Sign in to see this plant.";
  if (status === 403) return "You may not see this plant.";
  if (status === 429) return "Multidrop is asked too often. Trying again.";
  return status === 503 ? "The plant has stopped. Trying again." : "Multidrop does not answer. Trying again.";
}

async function refresh() {
  clearTimeout(timer);
  const request = ++latestRequest;
  if (isPaused) return;
  const askedAt = performance.now();
  const reply = await askForState(wanted());
  /** @type {State | null} */
  const state = reply?.ok ? await reply.json().catch(() => null) : null;
  if (request !== latestRequest) return;
  if (!document.hidden) timer = setTimeout(refresh, period);
  failure = state ? "" : describeFailure(reply?.status);
  if (reply?.status === 401) {
    keepToken(null);
    account.hidden = false;
    account.textContent = "Sign in";
  }
  if (state) {
    shown = state;
    shownAt = Math.max(askedAt, performance.now() - period);
    show(state);
  }
  showAge();
}

function followAddress() {
  if (isPaused) return;
  filter.value = wanted().get("filter") ?? "";
  void refresh();
}

/** @param {HTMLElement} button */
async function copyBytes(button) {
  const bytes = button.closest(".frame")?.querySelector(".fields");
  if (!bytes) return;

  // A page without TLS has no clipboard, and leaves the bytes selected for Ctrl-C.
  getSelection()?.selectAllChildren(bytes);
  await navigator.clipboard?.writeText(bytes.textContent ?? "").catch(() => undefined);
}

/** @param {HTMLElement} button */
function act(button) {
  const { action, name = "", page = "" } = button.dataset;
  if (action === "copy") void copyBytes(button);
  if (isPaused || button.ariaDisabled === "true") return;
  const tag = shown?.tags.rows.find(row => row.name === name);
  const operation = shown?.operations.find(one => one.name === name);
  const device = shown?.stations.rows[0]?.name;
  if (action === "page") location.hash = new URLSearchParams({ ...Object.fromEntries(wanted()), [name]: page }).toString();
  if (action === "write" && tag) void writeTag(tag, live);
  if (action === "run" && operation && device) void runOperation(device, operation, live);
}

filter.addEventListener("input", () => {
  const device = wanted().get("device");
  history.replaceState(null, "", `#${new URLSearchParams({ ...device && { device }, filter: filter.value })}`);
  clearTimeout(timer);
  timer = setTimeout(refresh, period / 8);
});
pause.addEventListener("click", () => {
  isPaused = !isPaused;
  pause.ariaPressed = String(isPaused);
  pause.textContent = isPaused ? "Resume" : "Pause";
  filter.readOnly = isPaused;
  if (isPaused) void refresh();
  else followAddress();
  showAge();
});
account.addEventListener("click", async () => {
  if (account.textContent === "Sign in") {
    await signIn();
    void refresh();
  } else {
    // What only the token could see goes with it.
    keepToken(null);
    location.reload();
  }
});
addEventListener("click", event => {
  if (!(event.target instanceof HTMLElement)) return;
  if (isPaused && event.target.closest("a")) event.preventDefault();
  if (event.target.dataset.action) act(event.target);
});
addEventListener("keydown", event => {
  if (isPaused || document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") location.hash = "";
  if (event.key !== "/" || event.target === filter) return;
  event.preventDefault();
  filter.focus();
});
addEventListener("resize", () => {
  unstackTables();
  stackWideTables();
});
addEventListener("hashchange", followAddress);
document.addEventListener("visibilitychange", refresh);
setInterval(showAge, period / 4);
followAddress();
