import { DAY, HOUR, MINUTE, SECOND } from "../config/clock.js";

/** "40 s", "12 min", "3 h", "31 days". */
export function duration(millis: number): string {
  if (millis < 2 * MINUTE) return `${Math.max(0, Math.round(millis / SECOND))} s`;
  if (millis < 2 * HOUR) return `${Math.round(millis / MINUTE)} min`;
  if (millis < 2 * DAY) return `${Math.round(millis / HOUR)} h`;
  return `${Math.round(millis / DAY)} days`;
}

/** "3 March 2026 at 14:05 UTC". */
export function moment(time: number): string {
  const date = new Date(time);
  const day = date.toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
  return `${day} at ${date.toISOString().slice(11, 16)} UTC`;
}

/** A caller's text, short enough to quote. */
export function excerpt(text: string, limit = 80): string {
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}

export function listed(items: readonly (string | number)[]): string {
  return items.length === 0 ? "none" : items.join(", ");
}
