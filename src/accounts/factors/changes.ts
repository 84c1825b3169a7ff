import { MINUTE } from "../../config/clock.js";
import { InputError } from "../../config/errors.js";
import type { Sealer } from "../../keys/sealer.js";
import type { Mailer } from "../../mail/mailer.js";
import type { Parts } from "../../parts.js";
import { words } from "../../store/schema.js";
import type { Store } from "../../store/store.js";
import { passedSecondFactor, type Session } from "../accounts.js";
import type { Caller } from "../self-service.js";
import { requireUser } from "../user-records.js";
import { issueRecoveryCodes } from "./recovery-codes.js";

export type FactorParts = Parts & { sealer: Sealer; mailer: Mailer };

const RECENT = 10 * MINUTE;

/** A browser that was left open, or a session older than the user's first factor, must not be able to change them. */
export function mayChangeFactors(
  { authTime, amr }: Pick<Session, "authTime" | "amr">,
  enrolled: boolean,
  now: number,
): boolean {
  return now - authTime < RECENT && (!enrolled || passedSecondFactor(amr));
}

export function withFactorsLocked<Result>(
  store: Store,
  sub: string,
  work: (tx: Store) => Promise<Result>,
): Promise<Result> {
  return store.exclusively(`factors ${sub}`, work);
}

/**
 * Every change that users make to their own factors. `work` returns what to log, if it changed anything. Recovery codes
 * come with the first factor, which is when they are returned, and go with the last.
 */
export function changeFactors(
  { store, clock, sealer, activity, mailer }: FactorParts,
  { sub, sid, address, language }: Caller,
  action: string,
  work: (tx: Store) => Promise<string | undefined>,
): Promise<string[] | undefined> {
  return withFactorsLocked(store, sub, async (tx) => {
    const sessions = await tx.sessions.liveOfUser(sub, clock());
    const session = sessions.find((row) => row.sid === sid);
    const enrolled = await tx.factors.hasAny(sub);
    if (!session || !mayChangeFactors({ authTime: session.authTime, amr: words(session.amr) }, enrolled, clock())) {
      throw InputError.at("", {
        en: "Sign in again to make this change.",
        de: "Melde dich für diese Änderung erneut an.",
      });
    }
    const summary = await work(tx);
    if (summary === undefined) return undefined;
    await activity.record({ category: "account", action, actor: { id: sub, address }, sub, summary }, tx);
    if (action !== "passkey.renamed") await mailer.notify(tx, "factorsChanged", await requireUser(tx, sub), language);
    if (!(await tx.factors.hasAny(sub))) return void (await tx.factors.deleteAll(sub));
    if (enrolled) return undefined;
    // Whoever knew the password may have enrolled a factor of their own, and removed it to leave no trace.
    for (const other of sessions.filter((row) => row !== session)) {
      await tx.sessions.renew(other.sid, {
        amr: words(other.amr)
          .filter((method) => method !== "mfa")
          .join(" "),
      });
    }
    return issueRecoveryCodes(tx, sealer, sub);
  });
}
