import type { Command } from "commander";
import { printable } from "../config/logger.js";

/** Keeps line breaks and writes out everything else that a terminal would obey. */
export function printableLines(text: string): string {
  return text.split("\n").map(printable).join("\n");
}

export function wantsJson(command: Command): boolean {
  return command.optsWithGlobals().json === true;
}

/** A command's one result: `value` with `--json`, else `lines`. A line break inside a line is shown, not obeyed. */
export function print(command: Command, value: unknown, lines: readonly string[]): void {
  // JSON.stringify leaves C1 controls and direction marks as they are. Their \u escapes are still valid JSON.
  const text = wantsJson(command) ? printableLines(JSON.stringify(value, null, 2)) : lines.map(printable).join("\n");
  process.stdout.write(`${text}\n`);
}

/** A remark beside the result. It goes to stderr, so that pipes and `--json` stay clean. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function warn(text: string): void {
  note(`warning: ${text}`);
}
