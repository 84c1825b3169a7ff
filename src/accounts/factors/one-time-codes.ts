import { duration } from "../../activity/wording.js";
import { DAY, HOUR, SECOND } from "../../config/clock.js";
import { InputError } from "../../config/errors.js";
import type { Text } from "../../config/language.js";
import type { Store } from "../../store/store.js";
import type { Caller } from "../self-service.js";
import { tooManyAttempts } from "../throttle.js";
import { changeFactors, type FactorParts } from "./changes.js";
import { spendRecoveryCode } from "./recovery-codes.js";
import { FactorRefusal } from "./refusal.js";

const SEED = "one-time code seed";
const OFFER = "one-time code offer";
const PERIOD = 30 * SECOND;
/** In steps, either way: what is accepted, and how far a wrong clock is looked for to explain a refusal. */
const TOLERANCE = 1;
const SEARCHED = 20;

const wrongCode: Text = {
  en: "This code is wrong or was already used. Enter the one that your app shows now.",
  de: "Dieser Code ist falsch oder wurde schon verwendet. Gib den Code ein, den deine App jetzt zeigt.",
};

const wrongRecoveryCode: Text = {
  en: "This code is wrong or was already used. Check it, or try another.",
  de: "Dieser Code ist falsch oder wurde schon verwendet. Prüfe ihn oder nimm einen anderen.",
};

/** A seed that the user has not yet shown to work. Nothing is stored until then. */
export interface SeedOffer {
  /** In base 32. */
  seed: string;
  uri: string;
  /** Comes back with the first code. */
  sealed: string;
}

type SealedOffer = [sub: string, seed: string, expiresAt: number];

/** People type the space that their app shows, and some keyboards make full-width digits. */
function digitsOf(typed: string): string | undefined {
  return /^\d{6}$/.exec(typed.normalize("NFKC").replace(/[\s-]/g, ""))?.[0];
}

function guessCounters(sub: string): Record<"app" | "daily" | "recovery", string> {
  return { app: `one-time code ${sub}`, daily: `one-time code daily ${sub}`, recovery: `recovery code ${sub}` };
}

/** The codes of an authenticator app (RFC 6238), and the recovery codes that stand in for any factor. */
export class OneTimeCodes {
  constructor(private readonly parts: FactorParts) {}

  /** Given the `sealed` of an offer that still holds, it repeats that one: the user may have scanned it. */
  async offer({ sub, username }: { sub: string; username: string }, earlier = ""): Promise<SeedOffer> {
    const { Secret, TOTP } = await import("otpauth");
    const { sealer, settings, clock } = this.parts;
    const seed = this.offeredSeed(sub, earlier) ?? new Secret({ size: 20 }).base32;
    // A colon would read as the end of the issuer.
    const [issuer, label] = [settings.siteName, username].map((name) => name.replaceAll(":", " "));
    const uri = new TOTP({ issuer, label, secret: seed }).toString();
    return { seed, uri, sealed: sealer.seal(OFFER, [sub, seed, clock() + HOUR] satisfies SealedOffer) };
  }

  /** Replaces any earlier app. Returns recovery codes if this is the user's first factor. */
  async enrol(caller: Caller, sealedOffer: string, typed: string): Promise<string[] | undefined> {
    const { sealer, clock } = this.parts;
    const { sub } = caller;
    const seed = this.offeredSeed(sub, sealedOffer);
    if (!seed) throw InputError.at("", { en: "Please scan the new QR code.", de: "Bitte scanne den neuen QR-Code." });
    const match = await this.match(seed, digitsOf(typed), TOLERANCE);
    if (!match) throw InputError.at("code", wrongCode);
    return changeFactors(this.parts, caller, "one-time-codes.added", async (tx) => {
      await tx.factors.deleteSeed(sub);
      await tx.factors.insertSeed({
        sub,
        sealedSeed: sealer.seal(SEED, [sub, seed]),
        lastStep: match.step,
        createdAt: clock(),
      });
      return "Set up an authenticator app";
    });
  }

  async remove(caller: Caller): Promise<void> {
    await changeFactors(this.parts, caller, "one-time-codes.removed", async (tx) => {
      if (!(await tx.factors.seedOf(caller.sub))) return undefined;
      await tx.factors.deleteSeed(caller.sub);
      return "Removed the authenticator app";
    });
  }

  /** Spends a code of either kind, or throws a `FactorRefusal`. */
  async spend(sub: string, typed: string, address: string): Promise<void> {
    const { loginFailuresPerAccount: limit, loginWindowSeconds } = this.parts.settings;
    const [digits, ids, window] = [digitsOf(typed), guessCounters(sub), loginWindowSeconds * SECOND];
    // Six digits would give way to weeks of guessing at the short window's pace.
    const budgets = digits
      ? [
          { id: ids.app, limit, window },
          { id: ids.daily, limit: 3 * limit, window: DAY },
        ]
      : [{ id: ids.recovery, limit, window }];
    for (const budget of budgets) await this.countGuess(sub, budget);
    await (digits ? this.spendAppCode(sub, digits) : this.spendRecovery(sub, typed, address));
    await Promise.all(budgets.map(({ id }) => this.parts.store.counters.decrement(id)));
  }

  async forgetGuesses(tx: Store, sub: string): Promise<void> {
    for (const id of Object.values(guessCounters(sub))) await tx.counters.delete(id);
  }

  /** Before the code is looked at, so that a burst of guesses cannot outrun the count. */
  private async countGuess(
    sub: string,
    { id, limit, window }: { id: string; limit: number; window: number },
  ): Promise<void> {
    const now = this.parts.clock();
    const { count, expiresAt } = await this.parts.store.counters.increment(id, now, now + window);
    if (count <= limit) return;
    const seconds = Math.ceil((expiresAt - now) / SECOND);
    const cause = `There were ${limit} wrong codes after the right password, so this one was not checked`;
    const mend = `Wait ${duration(expiresAt - now)}, or use another factor. If the guesses were not the user's, someone knows the password.`;
    throw new FactorRefusal(tooManyAttempts(seconds), { cause, mend, sub }, seconds);
  }

  private async spendAppCode(sub: string, digits: string): Promise<void> {
    const { store, sealer } = this.parts;
    const refuse = (cause: string, mend: string): FactorRefusal => new FactorRefusal(wrongCode, { cause, mend, sub });
    const row = await store.factors.seedOf(sub);
    const [owner, seed] = (row && sealer.open<[string, string]>(SEED, row.sealedSeed)) ?? [];
    if (!row || !seed || owner !== sub)
      throw refuse("The user has no authenticator app", "Use a passkey or a recovery code.");
    const match = await this.match(seed, digits, SEARCHED);
    if (!match) throw refuse("The one-time code was wrong", "Check that the app's entry is the one for this site.");
    if (Math.abs(match.offset) > TOLERANCE) {
      const cause = `The code was the one of about ${duration(Math.abs(match.offset) * PERIOD)} ${match.offset < 0 ? "earlier" : "later"}`;
      throw refuse(cause, "Set the clock of the phone, or of this server.");
    }
    if (!(await store.factors.spendStep(row, match.step))) {
      throw refuse("This one-time code, or a later one, had been used", "Wait for the app's next code.");
    }
  }

  private spendRecovery(sub: string, typed: string, address: string): Promise<void> {
    const { store, sealer, activity } = this.parts;
    return store.transaction(async (tx) => {
      if (!(await spendRecoveryCode(tx, sealer, sub, typed))) {
        const cause = "What was typed is neither six digits nor an unused recovery code";
        throw new FactorRefusal(wrongRecoveryCode, {
          cause,
          mend: "Use another code, or reset the user's second factors.",
          sub,
        });
      }
      const summary = `Used a recovery code; ${await tx.factors.countRecoveryCodes(sub)} are left`;
      await activity.record(
        { category: "account", action: "recovery-code.used", actor: { id: sub, address }, sub, summary },
        tx,
      );
    });
  }

  private offeredSeed(sub: string, sealed: string): string | undefined {
    const [owner, seed, expiresAt = 0] = this.parts.sealer.open<SealedOffer>(OFFER, sealed) ?? [];
    return owner === sub && this.parts.clock() < expiresAt ? seed : undefined;
  }

  private async match(
    seed: string,
    token: string | undefined,
    window: number,
  ): Promise<{ step: number; offset: number } | undefined> {
    const { TOTP } = await import("otpauth");
    const timestamp = this.parts.clock();
    const offset = token === undefined ? null : new TOTP({ secret: seed }).validate({ token, timestamp, window });
    return offset === null ? undefined : { step: Math.floor(timestamp / PERIOD) + offset, offset };
  }
}
