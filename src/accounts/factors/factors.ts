import type { Actor } from "../../activity/activity.js";
import type { Access } from "../../clients/access.js";
import { InputError } from "../../config/errors.js";
import type { Caller } from "../self-service.js";
import { USERS_LOCK } from "../user-fields.js";
import { requireUser } from "../user-records.js";
import { changeFactors, type FactorParts, withFactorsLocked } from "./changes.js";
import { OneTimeCodes } from "./one-time-codes.js";
import { Passkeys } from "./passkeys.js";
import { issueRecoveryCodes } from "./recovery-codes.js";

export interface FactorSummary {
  passkeys: { id: string; name: string; createdAt: number; usedAt: number | null }[];
  /** Whether an authenticator app is set up. */
  oneTimeCodes: boolean;
  recoveryCodesLeft: number;
}

/** The second factors of the built-in accounts. */
export class Factors {
  readonly passkeys: Passkeys;
  readonly codes: OneTimeCodes;

  constructor(private readonly parts: FactorParts & { access: Access }) {
    this.passkeys = new Passkeys(parts);
    this.codes = new OneTimeCodes(parts);
  }

  async summary(sub: string): Promise<FactorSummary> {
    const { factors } = this.parts.store;
    const passkeys = await factors.passkeysOf(sub);
    return {
      passkeys: passkeys.map(({ credentialId: id, name, createdAt, usedAt }) => ({ id, name, createdAt, usedAt })),
      oneTimeCodes: (await factors.seedOf(sub)) !== undefined,
      recoveryCodesLeft: await factors.countRecoveryCodes(sub),
    };
  }

  /** The old ones stop working. A user without a factor gets none. */
  async renewRecoveryCodes(caller: Caller): Promise<string[] | undefined> {
    let codes: string[] | undefined;
    await changeFactors(this.parts, caller, "recovery-codes.renewed", async (tx) => {
      if (!(await tx.factors.hasAny(caller.sub))) return undefined;
      codes = await issueRecoveryCodes(tx, this.parts.sealer, caller.sub);
      return "Asked for new recovery codes";
    });
    return codes;
  }

  /** For a user who is locked out. The lost device may still be signed in, so every session and grant ends too. */
  async reset(actor: Actor, sub: string): Promise<void> {
    const { store, access, activity, mailer } = this.parts;
    // Else an administrator's old session or token would do for what needs a recent login.
    if (actor.id === sub) {
      const message = {
        en: "Change your own second factors on your account page.",
        de: "Deine eigenen zweiten Faktoren änderst du auf deiner Kontoseite.",
      };
      throw InputError.at("", message, "conflict");
    }
    return withFactorsLocked(store, sub, async (tx) => {
      const { username } = await tx.exclusively(USERS_LOCK, async () => {
        const user = await requireUser(tx, sub);
        // As with a new password, a login that is under way then starts no session.
        await tx.users.update(sub, { passwordVersion: user.passwordVersion + 1 });
        if (await tx.factors.hasAny(sub)) await mailer.notify(tx, "factorsChanged", user);
        return user;
      });
      await tx.factors.deleteAll(sub);
      await this.codes.forgetGuesses(tx, sub);
      await tx.sessions.deleteOfUser(sub);
      await access.end({ sub }, "the user's second factors were reset", tx);
      const summary = `Removed the second factors of ${username}`;
      await activity.record({ category: "admin", action: "user.factors-reset", actor, sub, summary }, tx);
    });
  }
}
