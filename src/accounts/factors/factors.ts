import type { Actor } from "../../activity/activity.js";
import type { Access } from "../../clients/access.js";
import type { Sealer } from "../../keys/sealer.js";
import type { Parts } from "../../parts.js";
import { requireUser } from "../user-records.js";

export interface FactorSummary {
  passkeys: { id: string; name: string; createdAt: number; usedAt: number | null }[];
  /** Whether an authenticator app is set up. */
  oneTimeCodes: boolean;
  recoveryCodesLeft: number;
}

/** The second factors of the built-in accounts. */
export class Factors {
  constructor(private readonly parts: Parts & { sealer: Sealer; access: Access }) {}

  async summary(sub: string): Promise<FactorSummary> {
    const { factors } = this.parts.store;
    const passkeys = await factors.passkeysOf(sub);
    return {
      passkeys: passkeys.map(({ credentialId: id, name, createdAt, usedAt }) => ({ id, name, createdAt, usedAt })),
      oneTimeCodes: (await factors.seedOf(sub)) !== undefined,
      recoveryCodesLeft: await factors.countRecoveryCodes(sub),
    };
  }

  /** For a user who is locked out. The lost device may still be signed in, so every session and grant ends too. */
  reset(actor: Actor, sub: string): Promise<void> {
    const { store, access, activity } = this.parts;
    return store.exclusively(`factors ${sub}`, async (tx) => {
      const { username } = await requireUser(tx, sub);
      await tx.factors.deleteAll(sub);
      await tx.sessions.deleteOfUser(sub);
      await access.end({ sub }, "the user's second factors were reset", tx);
      const summary = `Removed the second factors of ${username}`;
      await activity.record({ category: "admin", action: "user.factors-reset", actor, sub, summary }, tx);
    });
  }
}
