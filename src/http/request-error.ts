import type { Text } from "../config/language.js";

/** A request that cannot be read, or must not be acted on. Pages show the text; the protocol says `invalid_request`. */
export class RequestError extends Error {
  constructor(
    readonly text: Text,
    readonly status: 400 | 403 | 404 | 405 | 413 | 415 = 400,
    /** For the activity log. */
    readonly explanation: { cause?: string; mend?: string } = {},
  ) {
    super(text.en);
  }
}
