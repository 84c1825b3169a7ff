import type { Text } from "./language.js";

export interface Problem {
  /** The property of the input that is wrong, or "" for the input as a whole. */
  field: string;
  message: Text;
}

export type InputFault = "invalid" | "conflict" | "not-found";

/** A mistake in what a person or an administrative caller supplied. Nothing was changed. */
export class InputError extends Error {
  constructor(
    readonly problems: readonly Problem[],
    readonly fault: InputFault = "invalid",
  ) {
    super(problems.map(({ field, message }) => (field ? `${field}: ${message.en}` : message.en)).join("\n"));
  }

  static at(field: string, message: Text, fault: InputFault = "invalid"): InputError {
    return new InputError([{ field, message }], fault);
  }
}

/** The installation is set up wrongly. The message names the setting or file and says how to mend it. */
export class ConfigurationError extends Error {}

/** A passing fault or overload. It is answered with 503, never with a verdict on the caller's credentials. */
export class UnavailableError extends Error {
  readonly retryAfterSeconds = 2;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
