import type { Context } from "hono";
import { listed } from "../activity/wording.js";
import { bearerToken } from "../api/authenticator.js";
import { hasFormBody, readForm } from "../http/params.js";
import { inspectAccessToken } from "./access-tokens.js";
import { userClaims } from "./claims.js";
import { type Explanation, invalidRequest, OAuthError } from "./errors.js";
import { type JsonHandler, json } from "./json-endpoint.js";
import type { ProtocolParts } from "./parts.js";

function invalidToken(explanation: Explanation): OAuthError {
  const challenge = { "WWW-Authenticate": 'Bearer error="invalid_token"' };
  return new OAuthError("invalid_token", "Invalid or expired access token", explanation, 401, challenge);
}

/** RFC 6750 §2.1 and §2.2. A token in the URL would end up in logs, so it is not looked for there. */
async function presentedToken(c: Context): Promise<string> {
  const inHeader = bearerToken(c.req.header("authorization"));
  const form = c.req.method === "POST" && hasFormBody(c) ? await readForm(c) : undefined;
  const inBody = form?.refuseRepeats().get("access_token");
  if (typeof inHeader === "string") {
    if ((inBody ?? inHeader) !== inHeader) {
      throw invalidRequest("The header and the body hold different access tokens", { mend: "The app must send one." });
    }
    return inHeader;
  }
  const mend = "The app must send Authorization: Bearer and the access token, and no proxy may remove that header.";
  if (inHeader.failure === "invalid_token") throw invalidToken({ cause: inHeader.description, mend });
  if (inBody !== undefined) return inBody;
  // RFC 6750 §3.1: the challenge to a request without a token names no error.
  throw new OAuthError("invalid_token", "No access token was sent", { mend }, 401, { "WWW-Authenticate": "Bearer" });
}

/** OpenID Connect Core §5.3. */
export function userinfoEndpoint(parts: ProtocolParts): JsonHandler {
  return async (c, trace) => {
    const token = await inspectAccessToken(parts, await presentedToken(c), trace);
    if ("fault" in token) throw invalidToken(token.fault);
    const { account, scopes } = token;
    if (account && scopes.includes("openid")) return json(userClaims(account, scopes, parts.settings));
    const cause = account ? `The token's scopes are: ${listed(scopes)}` : "A client_credentials token has no user";
    const explanation = { cause, mend: "The app must sign a user in, and ask for the scope openid." };
    const challenge = { "WWW-Authenticate": 'Bearer error="insufficient_scope", scope="openid"' };
    throw new OAuthError("insufficient_scope", "Userinfo needs the scope openid", explanation, 403, challenge);
  };
}
