import type { Context } from "hono";
import type { PasswordProof } from "../../accounts/sessions.js";
import { MINUTE, SECOND } from "../../config/clock.js";
import type { Core } from "../../core.js";

const COOKIE = "half_login";
const LIFETIME = 10 * MINUTE;

type Sealed = PasswordProof & { expiresAt: number };

/** Between the right password and the second factor there is no session, only this cookie, which opens nothing. */
export function beginHalfLogin(
  c: Context,
  { http, sealer, clock }: Core,
  { sub, passwordVersion }: PasswordProof,
): void {
  const proof: Sealed = { sub, passwordVersion, expiresAt: clock() + LIFETIME };
  http.cookies.set(c, COOKIE, sealer.seal(COOKIE, proof), LIFETIME / SECOND);
}

export async function findHalfLogin(
  c: Context,
  { http, sealer, clock, store }: Core,
): Promise<PasswordProof | undefined> {
  const proof = sealer.open<Sealed>(COOKIE, http.cookies.get(c, COOKIE) ?? "");
  const holds =
    proof && clock() < proof.expiresAt && (await store.users.stillHasPassword(proof.sub, proof.passwordVersion));
  return holds ? proof : undefined;
}

export function endHalfLogin(c: Context, { http }: Core): void {
  if (http.cookies.get(c, COOKIE)) http.cookies.delete(c, COOKIE);
}
