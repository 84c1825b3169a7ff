import type { Text } from "../../config/language.js";

/** A factor that was not accepted. The user sees the text; the rest is for the activity log. */
export class FactorRefusal extends Error {
  constructor(
    readonly text: Text,
    readonly explanation: { cause: string; mend: string; sub?: string },
    /** Set when the guesses are used up. */
    readonly retryAfterSeconds?: number,
  ) {
    super(explanation.cause);
  }
}
