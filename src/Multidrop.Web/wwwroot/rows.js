// The rows of each list, made from the plant's state.

import { html, svg } from "./dom.js";
import { count, duration, milliseconds, moment, number, percent, withUnit } from "./words.js";

/** @type {(view: Record<string, string>, text: string, kind?: string) => HTMLElement} */
const linkTo = (view, text, kind) => {
  const href = `#${new URLSearchParams(view)}`;
  return html("a", { href, class: kind, "data-key": href }, text);
};

/** @type {(filter: string, text: string, kind?: string) => HTMLElement} */
export const only = (filter, text, kind) => linkTo({ filter }, text, kind);

/** @type {(device: string, kind?: string, text?: string) => HTMLElement} */
const deviceLink = (device, kind, text = device) => linkTo({ device }, text, kind);

/** @type {(label: string, value: number, kind: string) => HTMLElement} */
const tally = (label, value, kind) =>
  html("td", { class: `number ${value ? kind : "faint none"}`, "data-label": label }, value ? number(value) : "·");

/** @type {(key: string, kind: string, text: string) => HTMLElement} */
const reasonRow = (key, kind, text) =>
  html("tr", { class: `why ${kind}`, "data-key": `why ${key}` }, html("td", { class: "reason", colspan: 9 }, text));

/** @param {string} time */
const timeAtEnd = time => html("time", { class: "end mono faint", datetime: time }, moment(time));

/** @param {Station} station */
export function stationRows(station) {
  const isDown = station.health === "offline" || station.health === "link-down";
  const took = station.took == null || isDown ? "" : milliseconds(station.took);
  const row = html("tr", { class: isDown ? "sick" : "", "data-key": station.name },
    html("td", `state ${station.health}`, html("span", "fresh", station.health, isDown && ` ${duration(station.for)}`)),
    html("td", { title: station.driver }, deviceLink(station.name, "name")),
    html("td", "words faint", only(`link:${station.link}`, station.link, "word"), " ", html("span", "driver", station.driver)),
    html("td", { class: "number", "data-label": "No." }, station.station),
    html("td", { class: "number", "data-label": "Last" }, took),
    tally("Answered", station.answered, ""), tally("Timeouts", station.timeouts, "bad"),
    tally("Garbled", station.badFrames, "warn"), tally("Skipped", station.skipped, "warn"));
  return station.reason ? [row, reasonRow(station.name, isDown ? "sick" : "", station.reason)] : [row];
}

/** @type {(link: Link, lane: Lane) => HTMLElement} */
function laneRow(link, lane) {
  const bars = lane.turns.map(([start, length, outcome, exchanges, device]) =>
    svg("rect", { x: start, width: Math.max(length, link.span / 600), height: 1, class: outcome },
      svg("title", {}, `${device ?? lane.device}: ${count(exchanges, "exchange")}, ${outcome}, ${milliseconds(length)}`)));
  return html("div", { class: "lane", "data-key": lane.device ?? "/others" },
    lane.device ? deviceLink(lane.device) : html("span", "faint", `${link.others} others`),
    svg("svg", { viewBox: `0 0 ${link.span} 1`, preserveAspectRatio: "none" }, bars),
    html("span", "number faint", `${percent(lane.used)} used`),
    html("span", "number bad", lane.lost > 0 && `${percent(lane.lost)} lost`));
}

/** @param {Link} link */
export function linkRows(link) {
  const counters = Object.entries(link.counters ?? {}).filter(([name, value]) => value > (name === "queued" ? 1 : 0))
    .map(([name, value]) => html("span", name === "queued" ? "faint" : "warn", `${name.replace("-", " ")}: ${number(value)}`));
  const busy = Math.min(1, link.lanes.reduce((sum, lane) => sum + lane.used + lane.lost, 0));
  return [html("article", { "data-key": link.name },
    html("div", "heading",
      only(`link:${link.name}`, link.name, `name state ${link.health}`),
      html("span", "mono faint", link.endpoint, link.rate && ` ${link.rate}`),
      link.sick > 0 && html("span", "faint", `${link.sick} of ${count(link.stations, "station")} sick`),
      counters,
      html("span", "end", !link.counters ? "not run by this process"
        : link.deviceAsks ? "the device is the master" : `${percent(busy)} busy`)),
    link.lanes.map(lane => laneRow(link, lane)),
    link.lanes.length > 0 && html("div", "lane",
      html("div", "axis", html("span", "", `${Number((link.span / 1000).toPrecision(2))} s ago`), html("span", "", "now"))))];
}

/**
 * Every byte once and in order. A field's name is drawn by the style sheet, so that what is selected is only the bytes.
 * @param {Frame} frame
 */
function frameBytes(frame) {
  const bytes = frame.hex.split(" ");
  const fields = (frame.fields ?? []).filter(field => field.length > 0);
  /** @type {import("./dom.js").Leaf[]} */
  const parts = [];
  for (let start = 0; start < bytes.length;) {
    const field = fields.find(one => one.offset === start);
    const later = fields.map(one => one.offset).filter(offset => offset > start);
    const end = field ? start + field.length : Math.min(bytes.length, ...later);
    const attributes = { class: "field mono", title: field?.value, "data-label": field?.name };
    parts.push(start > 0 && " ", html("span", attributes, bytes.slice(start, end).join(" ")));
    start = end;
  }
  return html("div", "fields", parts);
}

/**
 * Lets a list of numbers wrap after its commas, and so not within a number.
 * @param {string} text
 */
const breakable = text => text.split(/(?<=,)/).flatMap(part => [part, html("wbr", "")]);

/** @type {(label: string, frame: Frame | undefined) => HTMLElement} */
function frameRow(label, frame) {
  const copy = { class: "small", "data-action": "copy", "aria-label": `Copy the ${label} bytes` };
  return html("div", "frame",
    html("div", "faint side", html("div", "", label), frame && html("button", copy, "Copy")),
    html("div", "",
      html("p", "", frame ? breakable(frame.summary ?? "") : "nothing",
        frame?.fault && html("span", "warn", ` — ${frame.fault}`)),
      frame && frameBytes(frame)));
}

/** @param {Failure} failure */
export function failureRows(failure) {
  const circumstances = [failure.operation, failure.count > 1 && `${number(failure.count)} times`];
  return [html("article", { "data-key": `${failure.device} ${failure.error}` },
    html("div", "heading",
      deviceLink(failure.device, "name"),
      html("span", failure.error === "bad-frame" ? "warn" : "bad", failure.error),
      html("span", "faint", circumstances.filter(Boolean).join(", ")),
      timeAtEnd(failure.time)),
    html("p", "", failure.reason),
    failure.sent && frameRow("sent", failure.sent),
    (failure.sent || failure.received) && frameRow("received", failure.received))];
}

/** @param {Outage} outage */
export function outageRows(outage) {
  const state = outage.device ? "offline" : "down";
  return [html("article", { "data-key": `${outage.link} ${outage.device} ${outage.from}` },
    html("div", "heading",
      outage.device ? deviceLink(outage.device, "name") : only(`link:${outage.link}`, `link ${outage.link}`, "name"),
      html("span", outage.to ? "warn" : "bad", `${outage.to ? "was" : "has been"} ${state} for ${duration(outage.for)}`),
      outage.to && html("span", "faint", `until ${moment(outage.to)}`),
      timeAtEnd(outage.from)),
    html("p", "", outage.reason))];
}

/** @param {Alarm} alarm */
export function alarmRows(alarm) {
  return [html("article", { "data-key": `${alarm.device}/${alarm.tag} ${alarm.name}` },
    html("div", "heading",
      html("span", "name bad", alarm.name),
      deviceLink(alarm.device, "", `${alarm.device}/${alarm.tag}`),
      alarm.value != null && html("span", "faint", `raised at ${withUnit(alarm.value, alarm.unit)}`),
      timeAtEnd(alarm.since)))];
}

/** @param {Extension} extension */
export function extensionRows({ name, state, reason, restarts, table, more }) {
  return [html("article", { "data-key": name },
    html("div", "heading",
      html("span", `name state ${state}`, name),
      html("span", `fresh ${state}`, state),
      restarts > 0 && html("span", "faint", count(restarts, "restart"))),
    reason && html("p", "", reason),
    table && html("p", "faint", table.title, table.rows.length === 0 && ": none"),
    table && table.rows.length > 0 && html("table", "",
      html("thead", "", html("tr", "", table.columns.map(column => html("th", "", column)))),
      html("tbody", "", table.rows.map(row =>
        html("tr", "", row.map((cell, i) => html("td", { "data-label": table.columns[i] }, cell)))))),
    more > 0 && html("p", "faint", `and ${number(more)} more`))];
}

/** @type {(tag: Tag, hasScale: boolean) => Element | null} */
function trend(tag, hasScale) {
  const known = tag.trend.filter(point => point != null);
  if (known.length === 0) return null;
  const [low, high] = [Math.min(...known), Math.max(...known)];
  /** @param {number} point */
  const y = point => high === low ? 8 : (15 - 14 * (point - low) / (high - low)).toFixed(2);
  const path = tag.trend
    .map((point, i) => point == null ? "" : `${tag.trend[i - 1] == null ? "M" : "L"}${2 * i} ${y(point)}h0`).join("");
  const line = svg("svg", { class: "trend", viewBox: "0 0 118 16", preserveAspectRatio: "none" },
    svg("title", {}, withUnit(`${low} to ${high}`, tag.unit)), svg("path", { d: path }));
  if (!hasScale) return line;
  const marks = high === low ? [high] : [high, low];
  return html("div", "chart", line,
    html("div", "scale mono faint", marks.map(mark => html("span", "", withUnit(mark, tag.unit)))),
    html("div", "axis", html("span", "", "60 s ago"), html("span", "", "now")));
}

/** @type {(tag: Tag, view: View) => HTMLElement[]} */
export function tagRows(tag, view) {
  const path = `${tag.device}/${tag.name}`;
  const shown = tag.error ?? tag.value ?? "…";
  const isWhole = tag.number || shown.length <= 16;
  const suffix = tag.label ? `(${tag.label})` : tag.unit;
  const write = { class: "small", "data-action": "write", "data-name": tag.name, "aria-label": `Write ${tag.name}` };
  const row = html("tr", { "data-key": path },
    html("td", "words", !view.device && [deviceLink(tag.device, "word faint", `${tag.device}/`), html("wbr", "")],
      html("span", "word", tag.name),
      view.device && tag.description && html("p", "faint text", tag.description)),
    html("td", "mono faint", tag.address),
    html("td", { class: `value mono ${tag.error ? "bad" : ""}`, title: tag.reason },
      html("span", isWhole ? "whole" : "text", shown),
      !tag.error && suffix ? [" ", html("span", "faint unit", suffix)] : null),
    html("td", "course", trend(tag, Boolean(view.device))),
    html("td", "number faint", html("span", "fresh", tag.age == null ? "" : duration(tag.age)),
      view.device && view.mayWrite && tag.writable && html("button", write, "Write")));
  return view.device && tag.reason ? [row, reasonRow(path, "", tag.reason)] : [row];
}

/** @param {Operation} operation */
export function operationRows(operation) {
  const run = { class: "small end", "data-action": "run", "data-name": operation.name, "aria-label": `Run ${operation.name}` };
  return [html("article", { "data-key": operation.name },
    html("div", "heading",
      html("span", "name", operation.name),
      html("span", operation.effect === "destructive" ? "bad" : "faint", operation.effect),
      html("button", run, "Run")),
    html("p", "faint", operation.summary))];
}
