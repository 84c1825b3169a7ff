import * as clack from "@clack/prompts";
import { CommanderError, InvalidArgumentError } from "commander";
import { InputError } from "../config/errors.js";
import { printable } from "../config/logger.js";

const output = process.stderr;

/** Throws an `InputError` for an answer that will not do. */
type Check = (answer: string) => unknown;

function cancelled(): never {
  clack.cancel("Cancelled. Nothing was changed.", { output });
  throw new CommanderError(130, "portico.cancelled", "Cancelled");
}

function answered<Value>(answer: Value): Exclude<Value, symbol> {
  return clack.isCancel(answer) ? cancelled() : (answer as Exclude<Value, symbol>);
}

async function objection(check: Check, answer: string): Promise<string | undefined> {
  try {
    await check(answer);
    return undefined;
  } catch (error) {
    if (error instanceof InvalidArgumentError) return error.message;
    if (error instanceof InputError) return printable(error.problems[0]?.message.en ?? error.message);
    throw error;
  }
}

export function begin(title: string): void {
  clack.intro(title, { output });
}

export function finish(): void {
  clack.outro("", { output });
}

/** Asks until `check` accepts the answer. Enter alone gives `fallback`. */
export async function askText(message: string, check: Check, fallback = ""): Promise<string> {
  const meant = (typed = ""): string => typed.trim() || fallback;
  const validate = (typed?: string): Promise<string | undefined> => objection(check, meant(typed));
  const question = { message: printable(message), placeholder: fallback, defaultValue: fallback, validate, output };
  return meant(answered(await clack.text(question)));
}

/** Asks twice, since a slip cannot be seen. */
export async function askSecret(message: string, check: Check = () => {}): Promise<string> {
  const validate = (typed = ""): Promise<string | undefined> => objection(check, typed);
  for (;;) {
    const secret = answered(await clack.password({ message, validate, clearOnError: true, output })) ?? "";
    if (!secret || secret === answered(await clack.password({ message: "Once more", output }))) return secret;
    clack.log.error("The two differ.", { output });
  }
}

export async function askYesNo(message: string, initialValue = false): Promise<boolean> {
  return answered(await clack.confirm({ message: printable(message), initialValue, output }));
}

export async function insist(message: string): Promise<void> {
  if (!(await askYesNo(message))) cancelled();
}

export interface Choice {
  value: string;
  label?: string;
  hint?: string;
}

export async function askOne(message: string, options: Choice[]): Promise<string> {
  return answered(await clack.select({ message, options, output }));
}

export async function askSome(message: string, options: Choice[], initialValues: string[]): Promise<string[]> {
  return answered(await clack.multiselect({ message, options, initialValues, required: false, output }));
}
