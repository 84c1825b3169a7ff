import type { Client } from "../../clients/client.js";
import { sameSecret, sha256 } from "../../keys/secrets.js";
import { type Explanation, invalidGrant, type OAuthError } from "../errors.js";
import { SIGN_IN_AGAIN } from "../grant-life.js";
import { uriDifference } from "../uri-difference.js";
import { type Grant, requiredParameter } from "./grant.js";
import { redeem, whyExpired } from "./redemption.js";

export const CODE = "authorization code";

export interface SealedCode {
  grantId: string;
  expiresAt: number;
  redirectUri: string;
  challenge?: string;
  nonce?: string;
}

function refuse(explanation: Explanation): OAuthError {
  return invalidGrant("Invalid or expired code", explanation);
}

/** RFC 7636 §4.6. */
function checkVerifier({ challenge }: SealedCode, verifier: string | undefined): void {
  const fail = (detail: string, mend: string): never => {
    throw invalidGrant(`Invalid code_verifier: ${detail}`, { mend });
  };
  if (challenge === undefined) {
    // RFC 9700 §4.8: a verifier without a challenge is a downgrade.
    if (verifier !== undefined)
      fail("no code_challenge was sent", "The app must use PKCE in both requests or in none.");
  } else if (verifier === undefined) {
    fail("it is missing, and a code_challenge was sent", "The app must use PKCE in both requests or in none.");
  } else if (!/^[\w.~-]{43,128}$/.test(verifier)) {
    fail("it must have 43 to 128 letters, digits and - . _ ~", "Make it from 32 random bytes, in base64url.");
  } else if (!sameSecret(sha256(verifier), challenge)) {
    fail(
      "it does not match the code_challenge",
      "The app must keep one verifier for each sign-in. The challenge is its SHA-256, in base64url without padding.",
    );
  }
}

/** RFC 6749 §4.1.3. It may be left out where nothing rests on it: PKCE binds the code, or there is no other. */
function checkRedirectUri(client: Client, code: SealedCode, sent: string | undefined): void {
  if (sent === undefined ? code.challenge !== undefined || client.redirectUris.length === 1 : sent === code.redirectUri)
    return;
  throw invalidGrant("Invalid redirect_uri: it must be the one of the authorization request", {
    cause: sent ? uriDifference(sent, [code.redirectUri], "was used to get the code") : "The app sent no redirect_uri",
    mend: "The app must send the same redirect_uri in both requests.",
  });
}

/** RFC 6749 §4.1.3. Whoever fails a check here neither spends the code nor revokes what it gave. */
export const authorizationCodeGrant: Grant = async (parts, request) => {
  const { client, params, trace } = request;
  const code = parts.sealer.open<SealedCode>(CODE, requiredParameter(params, "code"));
  if (!code) {
    const cause = "This is no code of this server: it was altered or cut short, or comes from another installation";
    throw refuse({ cause, mend: "The app must send the code exactly as it arrived." });
  }
  const grant = await parts.store.grants.find(code.grantId);
  if (!grant) {
    const overdue = parts.clock() - code.expiresAt;
    throw refuse(
      overdue >= 0 ? whyExpired(overdue) : { cause: "The code's grant no longer exists", mend: SIGN_IN_AGAIN },
    );
  }
  trace.sub = grant.sub;
  if (grant.clientId !== client.identifier) {
    const cause = `The code was issued to ${grant.clientId}, and ${client.identifier} sent it`;
    throw refuse({ cause, mend: "The app must use one client id in both requests." });
  }
  checkVerifier(code, params.get("code_verifier"));
  checkRedirectUri(client, code, params.get("redirect_uri"));
  return redeem(parts, request, { grant, nonce: code.nonce, refuse });
};
