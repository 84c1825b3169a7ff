import type { Context } from "hono";
import type { Denial } from "../clients/admission.js";
import { SECOND } from "../config/clock.js";
import { RequestError } from "../http/request-error.js";
import type { ProtocolParts } from "./parts.js";

/** For the activity log, never for the caller. It holds no secret. */
export interface Explanation {
  /** The default is the public description. */
  cause?: string;
  mend?: string;
}

/** Whom a request concerns, as far as that is known when it is refused. */
export interface Trace {
  clientId?: string;
  sub?: string;
}

export class OAuthError extends Error {
  constructor(
    readonly code: string,
    description: string,
    readonly explanation: Explanation = {},
    readonly status = 400,
    readonly headers: Record<string, string> = {},
  ) {
    super(description);
  }
}

/** The usual answer to a device that polls. It is no refusal, so it is not logged. */
export class StillPending extends OAuthError {
  constructor() {
    super("authorization_pending", "The user has not decided yet");
  }
}

export function invalidRequest(description: string, explanation: Explanation): OAuthError {
  return new OAuthError("invalid_request", description, explanation);
}

export function missingParameter(name: string): OAuthError {
  return invalidRequest(`The parameter ${name} is missing`, { mend: `The app must send ${name}.` });
}

/** One text for every cause, so that a stranger learns nothing about which clients exist. */
export function invalidClient(explanation: Explanation, description = "Invalid client"): OAuthError {
  return new OAuthError("invalid_client", description, explanation, 401, {
    "WWW-Authenticate": 'Basic realm="portico"',
  });
}

export function invalidGrant(description: string, explanation: Explanation): OAuthError {
  return new OAuthError("invalid_grant", description, explanation);
}

export function grantTypeNotAllowed(clientId: string, grantType: string, allowed: readonly string[]): OAuthError {
  return new OAuthError("unauthorized_client", `This client may not use the ${grantType} grant`, {
    cause: `The grant types of ${clientId} are: ${allowed.join(", ") || "none"}`,
    mend: `Add ${grantType} to the client's grant types, or have the app use one of those.`,
  });
}

export function tooManyRequests(code: string, waitMillis: number, explanation: Explanation): OAuthError {
  const seconds = Math.max(1, Math.ceil(waitMillis / SECOND));
  const description = `Too many attempts. Try again in ${seconds} s`;
  return new OAuthError(code, description, explanation, 429, { "Retry-After": String(seconds) });
}

const denialTexts: Record<Denial["reason"], string> = {
  client: "Invalid client",
  user: "User is not active",
  region: "User not in required regions",
  "second-factor": "Second factor required",
};

export function denied(code: string, { reason, cause, mend }: Denial): OAuthError {
  return new OAuthError(code, denialTexts[reason], { cause, mend });
}

/** Anything else that was thrown is a fault of the server, and is thrown on. */
export function asOAuthError(error: unknown): OAuthError {
  if (error instanceof OAuthError) return error;
  if (!(error instanceof RequestError)) throw error;
  return new OAuthError("invalid_request", error.message, error.explanation, error.status);
}

/** Puts a refusal in the activity log, and returns its reference. */
export function logRefusal(parts: ProtocolParts, c: Context, error: OAuthError, trace: Trace): string {
  const { cause = error.message, mend } = error.explanation;
  const address = parts.http.addressOf(c);
  return parts.activity.refusal({ action: error.code, summary: error.message, cause, mend, address, ...trace });
}

/** RFC 6749 §5.2 allows only printable ASCII without quotes and backslashes. */
export function publicDescription({ message }: OAuthError, reference: string): string {
  return `${message.replaceAll('"', "'").replace(/[^ -[\]-~]/g, "?")} (reference ${reference})`;
}
