"use strict";

// Everything from the plant enters the page as a text node or an attribute's value, never as markup.

const lists = { stations: stationRows, links: linkRows, failures: failureRows, tags: tagRows };
const filter = document.getElementById("filter");
const pause = document.getElementById("pause");
const period = 1000;
let timer, lastGood, isPointerDown = false, latestRequest = 0;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(typeof attributes === "string" ? { class: attributes } : attributes))
    if (value != null) node.setAttribute(name, value);
  node.append(...children.flat().filter(child => child != null && child !== false));
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const number = value => value.toLocaleString("en-US");
const count = (value, thing) => `${number(value)} ${thing}${value === 1 ? "" : "s"}`;
const percent = share => share > 0 && share < 0.01 ? "<1%" : `${Math.round(100 * share)}%`;
const milliseconds = value => `${value.toFixed(value < 10 ? 1 : 0)} ms`;
const clock = time => `${time.slice(11, 19)} UTC`;
const view = () => new URLSearchParams(location.hash.slice(1));
const only = (words, text, kind = "") => html("a", { href: `#${new URLSearchParams({ filter: words })}`, class: kind }, text);
const tally = (value, kind) => html("td", `number ${value ? kind : "faint"}`, value ? number(value) : "·");

function duration(seconds) {
  const [size, unit] = [[172800, "d"], [7200, "h"], [120, "min"]].find(([least]) => seconds >= least) ?? [2, "s"];
  return `${Math.floor(Math.max(0, seconds) / (size / 2))} ${unit}`;
}

function stationRows(station, index, all) {
  const isDown = station.health === "offline" || station.health === "link-down";
  const row = html("tr", isDown ? "sick" : "",
    html("td", `state ${station.health}`, station.health, isDown && ` ${duration(station.for)}`),
    html("td", "words", only(`device:${station.name}`, station.name, "name")),
    html("td", "words faint", only(`link:${station.link}`, station.link)),
    html("td", { class: "driver faint", title: station.driver }, station.driver),
    html("td", "number", station.station),
    html("td", "number", station.took == null || isDown ? "" : milliseconds(station.took)),
    tally(station.answered, ""), tally(station.timeouts, "bad"),
    tally(station.badFrames, "warn"), tally(station.skipped, "warn"));

  // When a line fails, all of its stations say the same.
  const isNews = station.reason && station.reason !== all[index - 1]?.reason;
  return [row, isNews && html("tr", "sick", html("td", { class: "reason", colspan: 10 }, station.reason))];
}

function laneRow(link, lane) {
  const bars = lane.turns.map(([start, length, outcome, exchanges, device]) =>
    svg("rect", { x: start, width: Math.max(length, link.span / 600), height: 1, class: outcome },
      svg("title", {}, `${device ?? lane.device}: ${count(exchanges, "exchange")}, ${outcome}, ${milliseconds(length)}`)));
  return html("div", "lane",
    lane.device ? only(`device:${lane.device}`, lane.device) : html("span", "faint", `${link.others} others`),
    svg("svg", { viewBox: `0 0 ${link.span} 1`, preserveAspectRatio: "none" }, bars),
    html("span", "number faint", `${percent(lane.used)} used`),
    html("span", "number bad", lane.lost > 0 && `${percent(lane.lost)} lost`));
}

function linkRows(link) {
  const counters = Object.entries(link.counters ?? {}).filter(([name, value]) => value > (name === "queued" ? 1 : 0))
    .map(([name, value]) => html("span", name === "queued" ? "faint" : "warn", `${name.replace("-", " ")}: ${number(value)}`));
  const busy = Math.min(1, link.lanes.reduce((sum, lane) => sum + lane.used + lane.lost, 0));
  return html("article", "",
    html("div", "heading",
      only(`link:${link.name}`, link.name, `name state ${link.health}`),
      html("span", "mono faint", link.endpoint, link.rate && ` ${link.rate}`),
      link.sick > 0 && html("span", "faint", `${link.sick} of ${count(link.stations, "station")} sick`),
      counters,
      html("span", "end", !link.counters ? "not run by this process"
        : link.deviceAsks ? "the device is the master" : `${percent(busy)} busy`)),
    link.lanes.map(lane => laneRow(link, lane)),
    link.lanes.length > 0 && html("div", "lane",
      html("div", "axis", html("span", "", `${Number((link.span / 1000).toPrecision(2))} s ago`), html("span", "", "now"))));
}

function frameRow(label, frame) {
  const bytes = frame?.hex.split(" ") ?? [];
  const fields = (frame?.fields ?? []).map(field => html("span", { class: "field", title: field.value },
    html("span", "mono", bytes.slice(field.offset, field.offset + field.length).join(" ")), html("small", "", field.name)));
  return html("div", "frame", html("span", "faint", label), html("div", "",
    !frame ? "nothing" : frame.summary ?? html("span", "mono", frame.hex),
    frame?.fault && html("span", "warn", ` — ${frame.fault}`),
    fields.length > 0 && html("div", "fields", fields)));
}

function failureRows(failure) {
  return html("article", "",
    html("div", "heading",
      only(`device:${failure.device}`, failure.device, "name"),
      html("span", failure.error === "bad-frame" ? "warn" : "bad", failure.error),
      html("span", "faint",
        [failure.operation, failure.count > 1 && `${number(failure.count)} times`].filter(Boolean).join(", ")),
      html("time", { class: "end mono faint", title: failure.time }, clock(failure.time))),
    html("p", "", failure.reason),
    failure.sent && frameRow("sent", failure.sent),
    (failure.sent || failure.received) && frameRow("received", failure.received));
}

function trend(points) {
  const known = points.filter(point => point != null);
  if (known.length === 0) return null;
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const y = point => high === low ? 8 : (15 - 14 * (point - low) / (high - low)).toFixed(1);
  const path = points
    .map((point, i) => point == null ? "" : `${points[i - 1] == null ? "M" : "L"}${2 * i} ${y(point)}h0`).join("");
  return svg("svg", "trend", svg("title", {}, `${low} to ${high}`), svg("path", { d: path }));
}

function tagRows(tag) {
  return html("tr", "",
    html("td", "words", only(`device:${tag.device}`, `${tag.device}/`, "faint"), html("wbr", ""), tag.name),
    html("td", { class: "mono faint", title: tag.address }, tag.address),
    html("td", { class: `number mono ${tag.error ? "bad" : ""}`, title: tag.reason ?? tag.value }, tag.error ?? tag.value ?? "…"),
    html("td", "faint", !tag.error && tag.unit),
    html("td", "", trend(tag.trend)),
    html("td", "number faint", tag.age == null ? "" : duration(tag.age)));
}

// The buttons stay from one second to the next, so that they keep the keyboard's focus.
function createPager(name) {
  const nav = document.querySelector(`#${name} nav`);
  const button = (text, label, step) => {
    const node = html("button", { "aria-label": `${label} page of ${name}` }, text);
    node.addEventListener("click", () => {
      const wanted = view();
      wanted.set(name, Number(nav.dataset.page) + step);
      location.hash = wanted;
    });
    return node;
  };
  nav.append(html("span", ""), button("‹", "Previous", -1), button("›", "Next", 1));
}

function showList(name, list) {
  const nav = document.querySelector(`#${name} nav`);
  const [label, previous, next] = nav.children;
  nav.dataset.page = list.page;
  label.textContent = list.pages > 1
    ? `${number(list.total)}, page ${number(list.page + 1)} of ${number(list.pages)}` : number(list.total);
  previous.hidden = next.hidden = list.pages <= 1;
  [previous.disabled, next.disabled] = [list.page === 0, list.page >= list.pages - 1];
  const rows = document.querySelector(`#${name} .rows`);
  const none = view().get("filter") ? "None match the filter." : "None.";
  const empty = rows.tagName === "TBODY"
    ? html("tr", "", html("td", { class: "empty", colspan: 10 }, none)) : html("p", "empty", none);
  rows.replaceChildren(...(list.total === 0 ? [empty] : list.rows.flatMap(lists[name]).filter(Boolean)));
}

function show(state) {
  const sick = state.health.offline + state.health["link-down"] + state.health.failing;
  document.title = sick > 0 ? `(${sick}) Multidrop` : "Multidrop";
  document.getElementById("clock").textContent = clock(state.time);
  document.getElementById("summary").replaceChildren(
    ...Object.entries(state.health).filter(([, value]) => value > 0)
      .map(([health, value]) => only(health, `${number(value)} ${health}`, `state ${health}`)),
    html("span", "faint", `${count(state.size.links, "link")}, ${count(state.size.tags, "tag")}`),
    state.size["bad-tags"] > 0 ? only("bad", count(state.size["bad-tags"], "bad tag"), "bad") : "");
  const focused = document.activeElement.closest("main a")?.getAttribute("href");
  for (const name in lists) showList(name, state[name]);
  if (focused)
    [...document.querySelectorAll("main a")].find(link => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
}

function showTrouble(text) {
  const trouble = document.getElementById("trouble");
  [trouble.textContent, trouble.hidden] = [text, !text];
  document.body.classList.toggle("stale", Boolean(text));
}

async function refresh() {
  const request = ++latestRequest;
  clearTimeout(timer);
  const state = await fetch(`state?${view()}`, { signal: AbortSignal.timeout(8 * period) })
    .then(reply => reply.json()).catch(() => null);
  if (request !== latestRequest) return;
  timer = setTimeout(tick, period);
  lastGood = state?.time ?? lastGood;
  showTrouble(state ? ""
    : `Multidrop does not answer.${lastGood ? ` What is shown is from ${clock(lastGood)}.` : ""} Trying again.`);

  // A click that has begun would be lost with the element under it.
  if (state && !isPointerDown) show(state);
}

function tick() {
  if (pause.ariaPressed === "true" || document.hidden) timer = setTimeout(tick, period);
  else refresh();
}

function followAddress() {
  filter.value = view().get("filter") ?? "";
  refresh();
}

filter.addEventListener("input", () => {
  history.replaceState(null, "", `#${new URLSearchParams({ filter: filter.value })}`);
  clearTimeout(timer);
  timer = setTimeout(refresh, period / 8);
});
pause.addEventListener("click", () => {
  pause.ariaPressed = String(pause.ariaPressed !== "true");
  pause.textContent = pause.ariaPressed === "true" ? "Paused" : "Pause";
});
addEventListener("keydown", event => {
  if (event.key === "Escape") location.hash = "";
  if (event.key !== "/" || event.target === filter) return;
  event.preventDefault();
  filter.focus();
});
addEventListener("pointerdown", event => isPointerDown = event.button === 0 && event.target.closest("a") !== null);
for (const name of ["pointerup", "pointercancel", "blur"]) addEventListener(name, () => isPointerDown = false);
addEventListener("hashchange", followAddress);
Object.keys(lists).forEach(createPager);
followAddress();
