import { type Command, CommanderError } from "commander";
import { ConfigurationError, InputError, messageOf, UnavailableError } from "../config/errors.js";
import { printable } from "../config/logger.js";
import { printableLines } from "./output.js";

/** The command cannot do what was asked. The message says why and how to mend it. */
export class CommandError extends Error {}

/** Flags that are not simply their field's name in kebab case. */
const flagsOfField: Record<string, string[]> = {
  secret: ["--secret-stdin"],
  password: ["--password-stdin"],
  jwks: ["--jwks-file"],
  keepOldSeconds: ["--keep-old"],
  redirectUris: ["--url"],
  username: ["--new-username"],
};

function flagFor(field: string, command: Command | undefined): string {
  const kebab = `--${field.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
  const candidates = [kebab, kebab.replace(/s$/, ""), ...(flagsOfField[field] ?? [])];
  const options = candidates.flatMap((flag) => command?.options.filter(({ long }) => long === flag) ?? []);
  const given = options.findLast((option) => command?.getOptionValue(option.attributeName()) !== undefined);
  return (given ?? options[0])?.long ?? field;
}

function describe(error: unknown, command: Command | undefined): string[] {
  if (error instanceof InputError) {
    return error.problems.map(({ field, message }) =>
      printable(field ? `${flagFor(field, command)}: ${message.en}` : message.en),
    );
  }
  if (error instanceof UnavailableError) return [`${printable(error.message)}. Try again in a moment.`];
  const fromTheSystem = error instanceof Error && "syscall" in error;
  if (error instanceof CommandError || error instanceof ConfigurationError || fromTheSystem) {
    return [printableLines(messageOf(error))];
  }
  const trace = error instanceof Error && error.stack ? error.stack : messageOf(error);
  return [`This is a fault in Portico. Please report it with these lines:\n${printableLines(trace)}`];
}

/** Says on stderr what went wrong, and gives the exit code. */
export function reportFailure(error: unknown, command: Command | undefined): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode;
  for (const message of describe(error, command)) process.stderr.write(`error: ${message}\n`);
  return 1;
}
