import type { Exchange } from "./exchange.js";
import { IssuerUnavailable } from "./firewall.js";
import { HttpStatus } from "./http-status.js";
import type { ApiOptions, FailedCall } from "./options.js";
import { ApiError } from "./problem.js";

/** Makes the function that turns whatever was thrown into the answer, and tells the host's hooks. */
export function failureResponder(
  { onError = log, onRefusal }: ApiOptions,
  headers: Readonly<Record<string, string>>,
): (error: unknown, exchange: Exchange) => Promise<Response> {
  async function answerTo(error: unknown, exchange: Exchange): Promise<ApiError> {
    if (error instanceof ApiError) return error;
    const chosen = await chosenBy(() => onError(error, failedCall(exchange)), error);
    if (chosen) return chosen;
    if (!(error instanceof IssuerUnavailable)) return new ApiError(HttpStatus.InternalServerError);
    return new ApiError(HttpStatus.ServiceUnavailable, error.message, { retryAfter: 5 });
  }

  return async (error, exchange) => {
    let answer = await answerTo(error, exchange);
    if (onRefusal && answer.status < 500)
      answer = (await chosenBy(() => onRefusal(answer, failedCall(exchange)))) ?? answer;
    return new Response(JSON.stringify(answer), { status: answer.status, headers: { ...headers, ...answer.headers } });
  };
}

function failedCall({ request, route, address, user, client }: Exchange): FailedCall {
  return { request, route: route?.label ?? null, address, user, client };
}

function log(error: unknown, { route }: FailedCall): void {
  console.error(`${route ?? "A request"} failed:`, error);
}

/** The answer that a hook gives, if any. A broken hook must neither change the answer nor end the process. */
async function chosenBy(hook: () => unknown, ...context: unknown[]): Promise<ApiError | undefined> {
  try {
    const result = await hook();
    return result instanceof ApiError ? result : undefined;
  } catch (error) {
    console.error("A hook of the API failed:", error, ...context);
    return undefined;
  }
}
