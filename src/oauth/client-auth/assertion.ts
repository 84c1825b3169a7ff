import { createLocalJWKSet, decodeJwt, errors, type JWTPayload, type JWTVerifyOptions, jwtVerify } from "jose";
import { duration, excerpt } from "../../activity/wording.js";
import type { PublicKeySet } from "../../clients/client.js";
import { HOUR, SECOND } from "../../config/clock.js";
import { messageOf } from "../../config/errors.js";
import { sha256 } from "../../keys/secrets.js";
import { invalidClient } from "../errors.js";
import type { ProtocolParts } from "../parts.js";
import { paths } from "../paths.js";
import { assertionAlgorithms } from "./methods.js";

const CLOCK_TOLERANCE = 30 * SECOND;
/** Each `jti` is kept until its assertion expires. */
const LONGEST_LIFE = HOUR;

const keySets = new WeakMap<PublicKeySet, ReturnType<typeof createLocalJWKSet>>();

/** RFC 7521 §4.2: `client_id` may be left out, as the assertion names the client. It is not yet verified. */
export function claimedClient(assertion: string): string {
  try {
    const { sub } = decodeJwt(assertion);
    if (typeof sub === "string") return sub;
  } catch {
    // What is no JWT has no sub either.
  }
  throw invalidClient({ cause: "client_assertion is no JWT with a sub", mend: "Set iss and sub to the client id." });
}

async function verified(assertion: string, jwks: PublicKeySet, options: JWTVerifyOptions): Promise<JWTPayload> {
  const keys = keySets.get(jwks) ?? createLocalJWKSet(jwks);
  keySets.set(jwks, keys);
  try {
    return (await jwtVerify(assertion, keys, options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // An assertion without a kid, from a client that is changing its key.
    for await (const key of error) {
      const result = await jwtVerify(assertion, key, options).catch((failure: unknown) => {
        if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
      });
      if (result) return result.payload;
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

function explain(error: unknown, now: number): never {
  if (error instanceof errors.JWTExpired) {
    const cause = `The assertion had expired ${duration(now - Number(error.payload.exp) * SECOND)} earlier`;
    throw invalidClient({ cause, mend: "Sign a new assertion for each request, and check the app's clock." });
  }
  if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed) {
    const cause = "The assertion was signed with none of the client's registered keys";
    throw invalidClient({ cause, mend: "Register the app's current public key, with the kid that it sends." });
  }
  throw invalidClient({
    cause: `The assertion is invalid: ${excerpt(messageOf(error), 200)}`,
    mend: `It needs iss and sub (the client id), aud, exp and jti, and one of: ${assertionAlgorithms.join(", ")}.`,
  });
}

/** `private_key_jwt`: RFC 7523 §3 and OpenID Connect Core §9. */
export async function verifyAssertion(
  { settings: { issuer }, clock, store }: ProtocolParts,
  clientId: string,
  jwks: PublicKeySet,
  assertion: string,
): Promise<void> {
  const now = clock();
  const {
    aud,
    exp = 0,
    jti,
  } = await verified(assertion, jwks, {
    algorithms: assertionAlgorithms,
    issuer: clientId,
    subject: clientId,
    requiredClaims: ["aud", "exp", "jti"],
    currentDate: new Date(now),
    clockTolerance: CLOCK_TOLERANCE / SECOND,
  }).catch((error: unknown) => explain(error, now));

  const endpoints = [paths.token, paths.revoke, paths.introspect, paths.deviceAuthorization];
  const ours: unknown[] = [issuer, ...endpoints.map((path) => issuer + path)];
  // An assertion that names another audience too could be brought here by that other.
  const audiences = [aud].flat();
  if (audiences.length === 0 || !audiences.every((audience) => ours.includes(audience))) {
    const cause = `The assertion's audience is ${excerpt(JSON.stringify(aud), 300)}`;
    throw invalidClient({ cause, mend: `Set aud to ${issuer} alone.` });
  }
  if (exp * SECOND > now + LONGEST_LIFE + CLOCK_TOLERANCE) {
    const cause = `The assertion expires only in ${duration(exp * SECOND - now)}`;
    throw invalidClient({ cause, mend: "Set exp, in seconds, at most an hour ahead." });
  }
  // RFC 7519 §2: a time may have a fraction.
  const id = `assertion:${sha256(JSON.stringify([clientId, jti]))}`;
  if (!(await store.spent.spend(id, Math.ceil(exp) * SECOND + CLOCK_TOLERANCE))) {
    throw invalidClient({
      cause: "The assertion's jti was used before",
      mend: "Sign a new assertion for each request.",
    });
  }
}
