// What Snapshot.cs sends, as far as the page's script uses it.

type Health = "offline" | "link-down" | "failing" | "starting" | "idle" | "online";

interface List<T> { total: number; page: number; pages: number; rows: T[] }

interface State {
  time: string;
  health: Record<Health, number>;
  size: { links: number; tags: number; "bad-tags": number; alarms: number };
  visitor: { name: string; role: "view" | "operate" | "engineer"; "is-known": boolean; "takes-tokens": boolean };
  stations: List<Station>;
  links: List<Link>;
  tags: List<Tag>;
  failures: List<Failure>;
  outages: List<Outage>;
  alarms: List<Alarm>;
  operations: Operation[];
  extensions: Extension[];
  history: boolean;
}

interface Station {
  name: string; link: string; driver: string; station: number | null;
  health: Health; for: number; reason: string | null; took: number | null;
  answered: number; timeouts: number; badFrames: number; skipped: number;
}

interface Link {
  name: string; endpoint: string; rate: string | null; deviceAsks: boolean;
  health: Health; stations: number; sick: number; counters?: Record<string, number>;
  span: number; others: number; lanes: Lane[];
}

interface Lane {
  device: string | null; used: number; lost: number;
  turns: [start: number, length: number, outcome: string, exchanges: number, device?: string][];
}

interface Tag {
  device: string; name: string; address: string; unit: string | null; description: string | null;
  value: string | null; number: boolean; label: string | null; error: string | null; reason: string | null; age: number | null;
  writable: boolean; min: number | null; max: number | null; choices: string[]; trend: (number | null)[];
}

interface Frame {
  hex: string; summary?: string; fault?: string;
  fields?: { offset: number; length: number; name: string; value: string }[];
}

interface Failure {
  time: string; device: string; operation: string | null; error: string; reason: string; count: number;
  sent?: Frame; received?: Frame;
}

interface Outage { link: string; device: string | null; from: string; to: string | null; for: number; reason: string }

interface Alarm { device: string; tag: string; name: string; since: string; value: string | null; unit: string | null }

interface Extension {
  name: string; state: "stopped" | "healthy" | "degraded" | "failed"; reason: string | null; restarts: number;
  table: { title: string; columns: string[]; rows: string[][] } | null; more: number;
}

interface Operation {
  name: string; effect: string; summary: string;
  arguments: { name: string; form: string; required: boolean; default: string | null }[];
}

/** What is looked at, and by whom. The device is empty for the whole plant. */
interface View { device: string; mayWrite: boolean; mayRun: boolean }

/** What a dialog needs to know of the present. */
interface Live {
  /** The plant's time in milliseconds; null while contact is lost. */
  now(): number | null;
  latest(tag: Tag): Promise<Tag | undefined>;
}
