import type { Context, ErrorHandler, NotFoundHandler } from "hono";
import { InputError, UnavailableError } from "../config/errors.js";
import type { Text } from "../config/language.js";
import type { Http } from "../http/http.js";
import { RequestError } from "../http/request-error.js";
import type { Parts } from "../parts.js";
import { problemPage } from "./problem-page.js";
import type { View } from "./view.js";

const messages = {
  notFound: { en: "There is no page at this address.", de: "Unter dieser Adresse gibt es keine Seite." },
  unavailable: {
    en: "The server cannot answer just now. Please try again in a moment.",
    de: "Der Server kann gerade nicht antworten. Bitte versuche es gleich noch einmal.",
  },
  broken: {
    en: "The server met an unexpected fault. It has been logged.",
    de: "Auf dem Server ist ein unerwarteter Fehler aufgetreten. Er wurde protokolliert.",
  },
} satisfies Record<string, Text>;

const inputStatuses = { invalid: 400, conflict: 409, "not-found": 404 } as const;

/** The pages for whatever a route did not answer itself. */
export function failurePages(
  { activity, logger, http }: Parts & { http: Http },
  view: View,
): { notFound: NotFoundHandler; onError: ErrorHandler } {
  function refusal(c: Context, message: Text, status: number, explanation: RequestError["explanation"] = {}): Response {
    const { cause = message.en, mend } = explanation;
    const address = http.addressOf(c);
    const reference = activity.refusal({ action: "invalid_request", summary: message.en, cause, mend, address });
    return problemPage(view, c, { status, message, reference });
  }

  return {
    notFound: (c) => problemPage(view, c, { status: 404, message: messages.notFound }),
    onError(err, c) {
      if (err instanceof RequestError) return refusal(c, err.text, err.status, err.explanation);
      if (err instanceof InputError && err.problems[0])
        return refusal(c, err.problems[0].message, inputStatuses[err.fault]);
      const id = c.env?.outgoing?.getHeader?.("x-request-id");
      if (err instanceof UnavailableError) {
        logger.warn({ id, cause: err.message }, "A request could not be served");
        c.header("Retry-After", String(err.retryAfterSeconds));
        return problemPage(view, c, { status: 503, message: messages.unavailable });
      }
      logger.error({ id, err }, "A request failed");
      return problemPage(view, c, { status: 500, message: messages.broken });
    },
  };
}
