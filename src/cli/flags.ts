import { type Command, InvalidArgumentError, Option } from "commander";
import { DAY, HOUR, MINUTE, SECOND } from "../config/clock.js";

/** `a,b`, also spread over several uses of the flag. "" is the empty list. */
export function commaList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(/[\s,]+/).filter(Boolean)];
}

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError("Use a whole number.");
}

export function count(text: string): number {
  if (wholeNumber(text) > 0) return Number(text);
  throw new InvalidArgumentError("Use a number from 1 up.");
}

export function numberList(text: string, earlier: number[] = []): number[] {
  const items = commaList(text);
  if (items.every((item) => /^\d{1,15}$/.test(item))) return [...earlier, ...items.map(Number)];
  throw new InvalidArgumentError('Use ids such as 1,2. "portico region list" shows them.');
}

/** A comma is part of a URI, unless another URI follows it. */
export const BETWEEN_URIS = /\s*,\s+|\s*,(?=[a-z][a-z\d+.-]*:\/)/i;

/** One URI for each use of the flag. "" is the empty list. */
export function uriList(text: string, earlier: string[] = []): string[] {
  if (BETWEEN_URIS.test(text.split("?")[0] ?? "")) throw new InvalidArgumentError("Repeat the flag for each URI.");
  return text === "" ? earlier : [...earlier, text];
}

const units: Record<string, number> = { "": SECOND, s: SECOND, m: MINUTE, h: HOUR, d: DAY };

/** `90`, `90s`, `15m`, `12h` or `7d`, in milliseconds. */
export function duration(text: string): number {
  const [, amount, unit = "none"] = /^(\d{1,9})\s*([smhd]?)$/.exec(text.trim()) ?? [];
  if (unit in units) return Number(amount) * (units[unit] ?? 0);
  throw new InvalidArgumentError("Use a duration such as 90s, 15m, 12h or 7d.");
}

/** A time as a function of now: a duration ago, or an ISO date or time, in UTC unless it says otherwise. */
export function pastTime(text: string): (now: number) => number {
  if (/^\d+\s*[smhd]$/.test(text)) return (now) => now - duration(text);
  const [, day, time = "00:00", zone = "Z"] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const at = Date.parse(`${day}T${time}${zone}`);
  // Date.parse takes 30 February for a day in March.
  if (day && !Number.isNaN(at) && new Date(day).toISOString().startsWith(day)) return () => at;
  throw new InvalidArgumentError("Use a duration such as 15m, 12h or 7d, or a time such as 2031-03-03T14:05Z.");
}

/** Adds each flag with its `--no-` form. Where neither is given, the value is undefined. */
export function addSwitches(command: Command, descriptions: Record<string, string>): Command {
  for (const [name, description] of Object.entries(descriptions)) {
    command.option(`--${name}`, description).addOption(new Option(`--no-${name}`).hideHelp());
  }
  return command;
}

export interface ActiveFlags {
  active?: boolean;
  inactive?: boolean;
}

export function addActiveFlags(command: Command, whileInactive: string): Command {
  return command
    .addOption(new Option("--active", "the default for a new one").conflicts("inactive"))
    .option("--inactive", whileInactive);
}

export function activeOf({ active, inactive }: ActiveFlags): boolean | undefined {
  return inactive ? false : active;
}

export interface ConfirmFlags {
  yes?: boolean;
}

export function yesFlag(): Option {
  return new Option("-y, --yes", "do not ask first (it asks only on a terminal)");
}

/** `--name $UNSET --inactive` would otherwise give an active client that is called "--inactive". */
export function refuseSwallowedFlags(command: Command): void {
  for (const option of command.options) {
    const values: unknown[] = [command.getOptionValue(option.attributeName())].flat();
    const swallowed = command.options.find(({ long }) => values.includes(long));
    if (swallowed) command.error(`error: ${option.long} needs a value, and ${swallowed.long} is a flag`);
  }
}
