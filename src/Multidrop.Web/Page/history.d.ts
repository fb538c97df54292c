// What HistoryRoutes.cs sends, as far as the page's script uses it.

interface Items<T> { more: boolean; items: T[] }

interface RecordedTag { device: string; tag: string; type: string; unit?: string }

interface Summary { kind: "value"; time: string; min: number | null; max: number | null; mean: number | null; unit?: string }

interface Gap { kind: "gap"; time: string; until: string; cause: string; message: string }

interface Entry {
  kind: "state" | "event" | "alarm" | "command" | "gap"; time: string; text: string; device?: string; capture?: number;
  state?: string; event?: string; tag?: string; alarm?: string; cause?: string; outcome?: string;
}

interface Availability {
  device: string; availability: number | null; outages: { time: string; until: string; message: string }[];
}

/** Times are milliseconds since 1970. */
interface Period { from: number; to: number }

/** Something that lasted, and what to say of it. */
interface Spell extends Period { text: string }

interface SpellLane { name: string; kind: "outage" | "alarm" | "gap"; note: string; spells: Spell[] }

/** A value for each interval of its recollection, or null where there is none. */
interface Curve { path: string; unit: string; min: (number | null)[]; max: (number | null)[]; mean: (number | null)[] }

/** All that is shown of one period. */
interface Recollection {
  period: Period; times: number[]; curves: Curve[]; lanes: SpellLane[]; journal: Items<Entry>; troubles: string[];
}

interface ChartActions {
  zoom(period: Period): void;
  /** The interval under the pointer, or null. */
  point(at: number | null): void;
}
