// Asks the API for all that the section "History" shows of a period.

import { ask } from "./api.js";
import { count } from "./words.js";

const second = 1000;

/** Each divides a day, so intervals stay where they are while the period moves on. */
const intervals = [0.01, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10800, 21600, 86400];

/** @param {number} time */
const iso = time => new Date(time).toISOString();

/** @type {(route: string, query: Record<string, string>) => Promise<Response>} */
export async function fetchFrom(route, query) {
  const reply = await ask(`api/v1/${route}?${new URLSearchParams(query)}`, {});
  if (reply.ok) return reply;
  throw new Error((await reply.json()).detail);
}

/**
 * @template T
 * @param {string} route
 * @param {Record<string, string>} query
 * @returns {Promise<Items<T>>}
 */
export const list = async (route, query) => (await fetchFrom(route, query)).json();

/** @param {Period} period */
export const within = period => ({ from: iso(period.from), to: iso(period.to) });

/** @param {string} path */
export const routeOf = path => `history/${path.split(/\/(.*)/s, 2).map(encodeURIComponent).join("/")}`;

/** @param {unknown} error */
export const reasonOf = error => error instanceof Error ? error.message : String(error);

/** @type {(path: string, items: (Summary | Gap)[], times: number[], every: number) => Curve} */
function curveOf(path, items, times, every) {
  const none = () => times.map(() => /** @type {number | null} */ (null));
  const curve = { path, unit: "", min: none(), max: none(), mean: none() };
  for (const item of items) {
    const at = Math.floor((Date.parse(item.time) - times[0]) / every);
    if (item.kind === "gap" || at < 0 || at >= times.length) continue;
    curve.min[at] = item.min;
    curve.max[at] = item.max;
    curve.mean[at] = item.mean;
    curve.unit = item.unit ?? "";
  }
  return curve;
}

/** @type {(devices: Availability[]) => SpellLane[]} */
const outageLanes = devices => devices.filter(one => one.outages.length > 0)
  .sort((a, b) => (a.availability ?? 0) - (b.availability ?? 0))
  .map(one => ({
    name: one.device,
    kind: "outage",
    note: `${count(one.outages.length, "outage")}, ${(Math.floor(1e4 * (one.availability ?? 0)) / 100).toFixed(2)}% available`,
    spells: one.outages.map(outage => ({ from: Date.parse(outage.time), to: Date.parse(outage.until), text: outage.message })),
  }));

/**
 * An alarm lasts until it is cleared, or the plant ends.
 * @type {(entries: Entry[], period: Period) => SpellLane[]}
 */
function alarmLanes(entries, period) {
  /** @type {Map<string, Spell[]>} */
  const alarms = new Map();
  for (const entry of entries.sort((a, b) => Date.parse(a.time) - Date.parse(b.time))) {
    const time = Date.parse(entry.time);
    const name = `${entry.device}/${entry.tag} ${entry.alarm}`;
    const isEnd = entry.cause === "killed" || entry.event === "plant-stopped";
    for (const spells of isEnd ? alarms.values() : entry.kind === "alarm" ? [alarms.get(name) ?? []] : []) {
      const last = spells.at(-1);
      if (last) last.to = Math.min(last.to, time);
    }
    if (entry.kind === "alarm" && entry.state === "raised")
      alarms.set(name, [...alarms.get(name) ?? [], { from: time, to: period.to, text: entry.text }]);
  }
  return [...alarms].map(([name, all]) => ({ name, spells: all.filter(spell => spell.to > period.from) }))
    .filter(({ spells }) => spells.length > 0)
    .map(({ name, spells }) => ({ name, kind: "alarm", note: count(spells.length, "alarm"), spells }));
}

/** @type {(items: (Summary | Gap)[]) => SpellLane[]} */
function gapLanes(items) {
  const gaps = new Map(items.flatMap(item => item.kind === "gap" ? [[item.time + item.until, item]] : []));
  const spells = [...gaps.values()].map(gap => ({ from: Date.parse(gap.time), to: Date.parse(gap.until), text: gap.message }));
  return spells.length === 0 ? [] : [{ name: "Not recorded", kind: "gap", note: "", spells }];
}

/**
 * @param {Period} period
 * @param {{ paths: string[], device: string, kind: string, entries: number, points: number }} wanted
 * @returns {Promise<Recollection>}
 */
export async function recollect(period, { paths, device, kind, entries, points }) {
  const every = second * (intervals.find(length => (period.to - period.from) / (second * length) <= points) ?? 86400);
  const first = Math.floor(period.from / every) * every;
  const times = Array.from({ length: Math.ceil((period.to - first) / every) }, (_, at) => first + at * every);
  const mine = { ...device && { device } };
  const before = { to: iso(period.to), order: "newest", limit: "2000" };

  /** @type {string[]} */
  const troubles = [];
  /** @type {<T>(asked: Promise<Items<T>>) => Promise<Items<T>>} */
  const orNone = asked => asked.catch(error => {
    troubles.push(reasonOf(error));
    return { more: false, items: [] };
  });

  /** @type {(query: Record<string, string>) => Promise<Items<Entry>>} */
  const entriesOf = query => orNone(list("journal", query));
  /** @type {(path: string) => Promise<Items<Summary | Gap>>} */
  const summariesOf = path => orNone(list(routeOf(path), { from: iso(first), to: iso(period.to), every: `${every}ms` }));
  /** @type {Promise<Items<Availability>>} */
  const availability = orNone(list("availability", { ...within(period), ...mine }));
  const [devices, alarms, ends, journal, ...series] = await Promise.all([
    availability,
    entriesOf({ ...before, ...mine, kind: "alarm" }),
    entriesOf({ ...before, device: "", kind: "event,gap" }),
    entriesOf({ ...within(period), ...mine, ...kind && { kind }, order: "newest", limit: String(entries) }),
    ...paths.map(summariesOf),
  ]);
  if (alarms.more && Date.parse(alarms.items[alarms.items.length - 1].time) > period.from)
    troubles.push("Only the latest alarms of this period are drawn. Choose a shorter one to see the others.");
  return {
    period, times, journal,
    troubles: [...new Set(troubles)],
    curves: paths.map((path, at) => curveOf(path, series[at].items, times, every)),
    lanes: [
      ...gapLanes(series.flatMap(one => one.items)),
      ...outageLanes(devices.items),
      ...alarmLanes([...alarms.items.reverse(), ...ends.items], period),
    ],
  };
}
