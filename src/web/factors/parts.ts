import type { Context } from "hono";
import type { Session } from "../../accounts/accounts.js";
import type { Factors } from "../../accounts/factors/factors.js";
import type { Ceremony } from "../../accounts/factors/passkeys.js";
import { FactorRefusal } from "../../accounts/factors/refusal.js";
import type { Params } from "../../http/params.js";
import type { PageParts } from "../accounts/parts.js";
import type { Refusal } from "../accounts/refusal.js";

export interface FactorPageParts extends PageParts {
  factors: Factors;
}

export const factorPaths = {
  passkeyLogin: "/login/passkey",
  secondStep: "/login/second-factor",
  security: "/account/security",
} as const;

export function ceremonyOf(c: Context, { core }: PageParts, form: Params): Ceremony {
  return { credential: form.text("credential"), isOwnBrowser: (token) => core.http.csrf.isOfThisBrowser(c, token) };
}

/** Logs a refused factor, and gives what its page shows. Any other error is thrown on. */
export function refused(c: Context, { core }: PageParts, error: unknown): Refusal & { status: number } {
  if (!(error instanceof FactorRefusal)) throw error;
  const throttled = error.retryAfterSeconds !== undefined;
  if (throttled) c.header("Retry-After", String(error.retryAfterSeconds));
  const reference = core.activity.refusal({
    action: throttled ? "too_many_attempts" : "invalid_factor",
    summary: "A passkey or one-time code was refused",
    address: core.http.addressOf(c),
    ...error.explanation,
  });
  return { message: error.text, reference, status: throttled ? 429 : 400 };
}

/** Adds a factor to a live session. It stays as old as it was, and no copy of its earlier cookie gains by it. */
export async function stepUp(
  c: Context,
  { core, accounts }: PageParts,
  session: Session,
  method: string,
): Promise<void> {
  const user = await core.store.users.find(session.sub);
  if (!user) return;
  const amr = [...new Set([...session.amr, method, "mfa"])];
  await accounts.sessions.replaceToken(c, { ...session, amr }, user.passwordVersion);
}
