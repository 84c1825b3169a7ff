/** Milliseconds since the epoch. Every time in the database is one of these. */
export type Clock = () => number;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function epochSeconds(time: number): number {
  return Math.floor(time / SECOND);
}
