import type { Exchange } from "./exchange.js";
import { IssuerUnavailable } from "./firewall.js";
import { HttpStatus } from "./http-status.js";
import type { ApiOptions, FailedCall } from "./options.js";
import { ApiError } from "./problem.js";

/** Makes the function that turns whatever was thrown into the answer, and tells the host's hooks. */
export function failureResponder(
  { onError = log, onRefusal }: ApiOptions,
  headers: Readonly<Record<string, string>>,
): (error: unknown, exchange: Exchange) => Response {
  function answerTo(error: unknown, exchange: Exchange): ApiError {
    if (error instanceof ApiError) return error;
    const chosen = guarded(() => onError(error, failedCall(exchange)), error);
    if (chosen instanceof ApiError) return chosen;
    if (!(error instanceof IssuerUnavailable)) return new ApiError(HttpStatus.InternalServerError);
    return new ApiError(HttpStatus.ServiceUnavailable, error.message, { retryAfter: 5 });
  }

  return (error, exchange) => {
    const answer = answerTo(error, exchange);
    if (onRefusal && answer.status < 500) guarded(() => onRefusal(answer, failedCall(exchange)));
    return new Response(JSON.stringify(answer), { status: answer.status, headers: { ...headers, ...answer.headers } });
  };
}

function failedCall({ request, route, address, user, client }: Exchange): FailedCall {
  return { request, route: route?.label ?? null, address, user, client };
}

function log(error: unknown, { route }: FailedCall): void {
  console.error(`${route ?? "A request"} failed:`, error);
}

/** A broken hook must neither change the answer nor end the process. */
function guarded(hook: () => unknown, ...context: unknown[]): unknown {
  const complain = (error: unknown): void => console.error("A hook of the API failed:", error, ...context);
  try {
    const result = hook();
    return result instanceof Promise ? result.catch(complain) : result;
  } catch (error) {
    return complain(error);
  }
}
