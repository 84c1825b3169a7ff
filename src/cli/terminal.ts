import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { CommandError } from "./failure.js";
import type { ConfirmFlags } from "./flags.js";

/** Questions go to stderr, so that they work while stdout is piped. */
export function onTerminal(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true;
}

export function withoutFlags(command: Command): boolean {
  return Object.keys(command.opts()).length === 0;
}

/** Names every flag whose value is undefined. */
export function requireFlags(values: Record<string, unknown>): void {
  const missing = Object.keys(values).filter((flag) => values[flag] === undefined);
  if (missing.length === 0) return;
  throw new CommandError(
    `${missing.join(" and ")} ${missing.length === 1 ? "is" : "are"} missing. ` +
      "Add --help for examples, or run the command without flags on a terminal to be asked.",
  );
}

export function requireChange(changes: object): void {
  if (Object.values(changes).some((value) => value !== undefined)) return;
  throw new CommandError("No flag says what to change. Add --help to see them.");
}

export async function confirmOnTerminal({ yes }: ConfirmFlags, question: string): Promise<void> {
  if (!yes && onTerminal()) await (await import("./questions.js")).insist(question);
}

/** A password or secret from stdin, without the line break that `echo` adds. A terminal does not show it. */
export async function readSecret(what: string): Promise<string> {
  if (process.stdin.isTTY) return (await import("./questions.js")).askSecret(what);
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true }).decode(await buffer(process.stdin)).replace(/\r?\n$/, "");
  } catch {
    throw new CommandError(`${what}: standard input is not UTF-8 text.`);
  }
  if (text === "") throw new CommandError(`${what}: standard input is empty. Pipe the value into the command.`);
  if (/[\r\n]/.test(text)) throw new CommandError(`${what}: standard input has more than one line.`);
  return text;
}
