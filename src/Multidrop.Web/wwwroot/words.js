// Numbers and times as the page writes them.

/** @param {number} value */
export const number = value => value.toLocaleString("en-US");

/** @type {(value: number, thing: string) => string} */
export const count = (value, thing) => `${number(value)} ${thing}${value === 1 ? "" : "s"}`;

/** @param {number} share */
export const percent = share => share > 0 && share < 0.01 ? "<1%" : `${Math.round(100 * share)}%`;

/** @param {number} value */
export const milliseconds = value => `${value.toFixed(value < 10 ? 1 : 0)} ms`;

/** @param {string} time */
export const moment = time => `${time.slice(0, 10)} ${time.slice(11, 19)} UTC`;

/** @type {(value: string | number, unit: string | null | undefined) => string} */
export const withUnit = (value, unit) => unit ? `${value} ${unit}` : String(value);

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds >= 2 * 86400) return `${Math.floor(seconds / 86400)} d`;
  if (seconds >= 2 * 3600) return `${Math.floor(seconds / 3600)} h`;
  if (seconds >= 2 * 60) return `${Math.floor(seconds / 60)} min`;
  return `${Math.floor(Math.max(0, seconds))} s`;
}
