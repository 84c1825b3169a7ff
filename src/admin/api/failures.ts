import type { Activity } from "../../activity/activity.js";
import { ApiError, type FailedCall, HttpStatus } from "../../api/index.js";
import { InputError, UnavailableError } from "../../config/errors.js";
import type { Logger } from "../../config/logger.js";
import { NotAdmitted } from "./guard.js";

/** The answer to what a service threw. Without one, the kit answers 500. */
export function answerToFailure(logger: Logger, err: unknown, { request, route }: FailedCall): ApiError | undefined {
  if (err instanceof InputError) return answerToMistake(err, request.method);
  const unavailable = [err, err instanceof Error && err.cause].find((cause) => cause instanceof UnavailableError);
  if (!unavailable) {
    logger.error({ err, route }, "A call of the admin API failed");
    return undefined;
  }
  logger.warn({ err: unavailable, route }, "The admin API is unavailable");
  return new ApiError(HttpStatus.ServiceUnavailable, "The server cannot answer right now. Try again shortly", {
    retryAfter: unavailable.retryAfterSeconds,
  });
}

function answerToMistake({ fault, problems, message: all }: InputError, method: string): ApiError {
  const sentences = problems.map(({ message }) => message.en).join(". ");
  if (fault === "not-found") return new ApiError(HttpStatus.NotFound, sentences);
  const violations = problems.map(({ field, message }) => ({ propertyPath: field, title: message.en }));
  if (fault === "conflict") return new ApiError(HttpStatus.Conflict, sentences, { extensions: { violations } });
  if (["GET", "HEAD", "DELETE"].includes(method)) return new ApiError(HttpStatus.BadRequest, all);
  return new ApiError(HttpStatus.UnprocessableContent, "The request body is not valid", { extensions: { violations } });
}

const TOKEN_MEND = "Ask for the admin scope, with a client that is allowed it. Only an administrator's token writes.";

/** A 403 goes to the activity log, and the caller gets the entry's reference. The authenticator does that for a 401. */
export function explainRefusal(activity: Activity, refusal: ApiError, call: FailedCall): ApiError {
  if (refusal.status !== HttpStatus.Forbidden) return refusal;
  const { route, address, user, client } = call;
  const reference = activity.refusal({
    summary: `The admin API refused ${route}`,
    address,
    ...(refusal instanceof NotAdmitted
      ? { action: "access_denied", ...refusal.explanation }
      : {
          action: "insufficient_scope",
          cause: refusal.message,
          mend: TOKEN_MEND,
          sub: user?.id,
          clientId: client ?? undefined,
        }),
  });
  return refusal.with({ headers: { "portico-reference": reference }, extensions: { reference } });
}
