import { excerpt } from "../../activity/wording.js";
import type { Client } from "../../clients/client.js";
import { SECOND } from "../../config/clock.js";
import type { Params } from "../../http/params.js";
import { grantTypeNotAllowed, invalidRequest, missingParameter, OAuthError } from "../errors.js";
import { requestedResources } from "../resources.js";
import { requestedScopes } from "../scope-rules.js";
import type { Reach } from "../tokens.js";
import type { Callback } from "./callback.js";

export interface AuthorizationRequest extends Callback, Reach {
  prompts: string[];
  /** In milliseconds. */
  maxAge?: number;
  challenge?: string;
  nonce?: string;
  loginHint?: string;
}

const understood = [
  "response_type",
  "response_mode",
  "client_id",
  "redirect_uri",
  "scope",
  "resource",
  "state",
  "nonce",
  "code_challenge",
  "code_challenge_method",
  "prompt",
  "max_age",
  "login_hint",
  "ui_locales",
];

/** The parameters that `parseRequest` reads, as a query. */
export function understoodQuery(params: Params): string {
  return understood
    .flatMap((name) => params.all(name).map((value) => `${name}=${encodeURIComponent(value)}`))
    .join("&");
}

/** A pending request travels sealed in a URL, which must fit into the 16 KiB that Node allows a request's head. */
const LONGEST_QUERY = 8000;

function checkLength(params: Params): void {
  // Encoding anew makes a query at most three times as long.
  if (params.encoded.length <= LONGEST_QUERY / 3 || understoodQuery(params).length <= LONGEST_QUERY) return;
  throw invalidRequest(`The parameters are longer than ${LONGEST_QUERY} characters together`, {
    mend: "The app must keep its data itself, and send a short state that refers to it.",
  });
}

function checkResponseType({ identifier, grantTypes }: Client, params: Params): void {
  for (const name of ["request", "request_uri"]) {
    if (params.get(name) === undefined) continue;
    const mend = "Turn off request objects and pushed requests in the app.";
    throw new OAuthError(`${name}_not_supported`, `The parameter ${name} is not supported`, { mend });
  }
  const [type, mode = "query"] = [params.get("response_type"), params.get("response_mode")];
  if (type === undefined) throw missingParameter("response_type");
  if (type !== "code") {
    const mend = "Set the app to the authorization code flow.";
    throw new OAuthError("unsupported_response_type", `response_type must be code, not ${excerpt(type, 40)}`, { mend });
  }
  if (mode !== "query" && mode !== "form_post") {
    const mend = "Change the response mode in the app's settings.";
    throw invalidRequest(`response_mode must be query or form_post, not ${excerpt(mode, 40)}`, { mend });
  }
  if (!grantTypes.includes("authorization_code"))
    throw grantTypeNotAllowed(identifier, "authorization_code", grantTypes);
}

/** RFC 7636 §4.4, S256 only. */
function challengeOf({ identifier, confidential, requirePkce }: Client, params: Params): string | undefined {
  const [challenge, method] = [params.get("code_challenge"), params.get("code_challenge_method")];
  if (challenge === undefined) {
    if (confidential && !requirePkce && method === undefined) return undefined;
    const rule = confidential ? "is set to require PKCE, or named a method" : "is a public client";
    throw invalidRequest("Code challenge required: send code_challenge with code_challenge_method S256", {
      cause: `The app sent no code_challenge, and ${identifier} ${rule}`,
      mend: `Turn on PKCE with S256 in the app${confidential ? "" : ", or make the client confidential if the app keeps a secret"}.`,
    });
  }
  if (method !== "S256") {
    const cause = `The app's code_challenge_method is ${method ? excerpt(method, 40) : "missing, which means plain"}`;
    throw invalidRequest("code_challenge_method must be S256", { cause, mend: "Set the app's PKCE method to S256." });
  }
  if (/^[\w-]{43}$/.test(challenge)) return challenge;
  throw invalidRequest("code_challenge must be a SHA-256 hash in base64url without padding: 43 characters", {
    cause: `The code_challenge has ${challenge.length} characters, or some that are not base64url`,
    mend: "Encode the hash's bytes, not its hex form, and leave out the = at the end.",
  });
}

/** RFC 6749 §4.1.1 and OpenID Connect Core §3.1.2.1. */
export function parseRequest(callback: Callback, params: Params): AuthorizationRequest {
  const { client } = callback;
  checkResponseType(client, params.refuseRepeats("resource"));
  checkLength(params);
  const prompts = params.text("prompt").split(" ").filter(Boolean);
  if (prompts.includes("none") && prompts.some((prompt) => prompt !== "none")) {
    throw invalidRequest("prompt=none goes with no other value", {
      mend: "The app must send none alone, or leave it out.",
    });
  }
  const maxAge = params.get("max_age");
  if (maxAge !== undefined && !/^\d+$/.test(maxAge)) {
    throw invalidRequest("max_age must be a whole number of seconds", {
      mend: "Correct max_age in the app's settings.",
    });
  }
  return {
    ...callback,
    scopes: requestedScopes(client, params.get("scope")),
    resources: requestedResources(client, params.all("resource")),
    challenge: challengeOf(client, params),
    prompts,
    maxAge: maxAge === undefined ? undefined : Number(maxAge) * SECOND,
    nonce: params.get("nonce"),
    loginHint: params.get("login_hint"),
  };
}
