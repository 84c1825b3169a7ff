import type { Context } from "hono";
import { InputError, UnavailableError } from "../config/errors.js";
import { RequestError } from "../http/request-error.js";
import { asOAuthError, logRefusal, OAuthError, publicDescription, StillPending, type Trace } from "./errors.js";
import type { ProtocolParts } from "./parts.js";

export type JsonHandler = (c: Context, trace: Trace) => Promise<Response>;

/** These endpoints read no cookie, so any origin may call them, and none with credentials. */
const anyOrigin = { "Access-Control-Allow-Origin": "*" };

export function json(body: object, status = 200, headers?: Record<string, string>): Response {
  return new Response(JSON.stringify(body), {
    status,
    headers: {
      "Content-Type": "application/json",
      "Cache-Control": "no-store",
      Pragma: "no-cache",
      ...anyOrigin,
      ...headers,
    },
  });
}

/** Cached only briefly, so that a revoked key soon stops being trusted. */
export function publicJson(body: object): Response {
  const headers = { "Content-Type": "application/json", "Cache-Control": "public, max-age=60", ...anyOrigin };
  return new Response(JSON.stringify(body), { headers });
}

function errorResponse(error: string, description: string, status: number, headers?: Record<string, string>): Response {
  const exposed = { "Access-Control-Expose-Headers": "WWW-Authenticate, Retry-After", ...headers };
  return json({ error, error_description: description }, status, exposed);
}

function preflight(c: Context, allowed: string): Response {
  const asked = c.req.header("access-control-request-headers") ?? "";
  const headers = {
    ...anyOrigin,
    "Access-Control-Allow-Methods": allowed,
    "Access-Control-Allow-Headers": /^[\w, -]{1,1000}$/.test(asked) ? asked : "Authorization, Content-Type",
    "Access-Control-Max-Age": "7200",
  };
  return new Response(null, { status: 204, headers });
}

function refusal(parts: ProtocolParts, c: Context, error: OAuthError, trace: Trace): Response {
  if (error instanceof StillPending) return errorResponse(error.code, error.message, error.status);
  const description = publicDescription(error, logRefusal(parts, c, error, trace));
  const challenge = error.headers["WWW-Authenticate"];
  // RFC 6750 §3: a bearer challenge that names an error describes it too.
  const headers = challenge?.startsWith("Bearer error=")
    ? { "WWW-Authenticate": `${challenge}, error_description="${description}"` }
    : error.headers;
  return errorResponse(error.code, description, error.status, headers);
}

/** Never `invalid_grant` or `invalid_token`, on which apps sign people out. */
function fault({ logger }: ProtocolParts, thrown: unknown): Response {
  // A write that met a concurrent change, such as the client's deletion. A retry gets the real answer.
  const err = thrown instanceof InputError ? new UnavailableError(thrown.message) : thrown;
  if (!(err instanceof UnavailableError)) {
    logger.error({ err }, "A request failed");
    return errorResponse("server_error", "The server met an unexpected fault", 500);
  }
  logger.warn({ cause: err.message }, "A request could not be served");
  const retry = { "Retry-After": String(err.retryAfterSeconds) };
  return errorResponse("temporarily_unavailable", "The server cannot answer now. Try again shortly", 503, retry);
}

/** What the endpoints that apps call have in common: methods, CORS, and errors in the form of RFC 6749 §5.2. */
export function jsonEndpoint(
  parts: ProtocolParts,
  methods: readonly string[],
  handle: JsonHandler,
): (c: Context) => Promise<Response> {
  const allowed = [...methods, "OPTIONS"].join(", ");
  return async (c) => {
    const trace: Trace = {};
    try {
      if (methods.includes(c.req.method)) return await handle(c, trace);
      if (c.req.method === "OPTIONS") return preflight(c, allowed);
      const description = `This endpoint takes ${methods.join(" or ")}, not ${c.req.method}`;
      const mend = "If the app does use that method, look for a redirect on its way here, as from http to https.";
      throw new OAuthError("invalid_request", description, { mend }, 405, { Allow: allowed });
    } catch (error) {
      const refused = error instanceof OAuthError || error instanceof RequestError;
      return refused ? refusal(parts, c, asOAuthError(error), trace) : fault(parts, error);
    }
  };
}
