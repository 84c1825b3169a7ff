import type { Context } from "hono";
import type { LoginRequest } from "../../accounts/accounts.js";
import type { Core } from "../../core.js";

const COOKIE = "after_reset";
/** Browsers keep no cookie over 4 KiB. */
const LONGEST_COOKIE = 4000;

/** The browser keeps where it was going. In the mailed link, a stranger could choose where its owner ends up. */
export function keepForAfterReset(c: Context, { http, sealer, settings }: Core, request: LoginRequest): void {
  if (request.returnTo === "/") return;
  const sealed = sealer.seal(COOKIE, { ...request, loginHint: undefined });
  if (sealed.length <= LONGEST_COOKIE) http.cookies.set(c, COOKIE, sealed, settings.resetLifetimeSeconds);
}

/** The login from which this browser asked for a reset link. */
export function takeAfterReset(c: Context, { http, sealer }: Core): LoginRequest | undefined {
  const sealed = http.cookies.get(c, COOKIE);
  if (!sealed) return undefined;
  http.cookies.delete(c, COOKIE);
  return sealer.open<LoginRequest>(COOKIE, sealed);
}
