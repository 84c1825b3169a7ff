import { setTimeout as pause } from "node:timers/promises";
import { duration } from "../activity/wording.js";
import { SECOND } from "../config/clock.js";
import { argon2Hash, type HashQueue } from "../keys/slow-hash.js";
import type { Parts } from "../parts.js";
import type { UserRow } from "../store/users.js";
import { DUMMY_HASH, isTooLong, needsUpgrade, passwordMatches, passwordTooLong } from "./passwords.js";
import type { Budget, SpentBudget, Throttle } from "./throttle.js";
import { loginKey } from "./user-fields.js";
import { userNamed } from "./user-records.js";

interface LoginAttempt {
  username: string;
  password: string;
  address: string;
  /** The caller cannot ask for a second factor, so an account that has one is refused like a wrong password. */
  withoutSecondStep?: boolean;
  /** This browser's id, if it has signed in to that account before. */
  deviceOf?(user: Pick<UserRow, "sub" | "passwordVersion">): string | undefined;
}

/** The cause and the mend are for the activity log alone. */
export type LoginFailure =
  | { outcome: "refused"; cause: string; mend?: string; sub?: string }
  | { outcome: "throttled"; cause: string; mend: string; sub?: string; retryAfterSeconds: number };

type LoginResult = { outcome: "accepted"; user: UserRow } | LoginFailure;

/** Imported hashes are timed once, and a busy server is slower than that. */
const PADDING_MARGIN = 1.25;

function explained({ limit, what, retryAfterSeconds }: SpentBudget): { cause: string; mend: string } {
  return {
    cause: `There were ${limit} wrong passwords ${what}, so this one was not checked`,
    mend:
      `Wait ${duration(retryAfterSeconds * SECOND)}, use a browser that has signed in before, or reset the password. ` +
      "If everyone seems to come from one address, set PORTICO_TRUSTED_PROXIES.",
  };
}

function throttled(budget: SpentBudget, user: UserRow | undefined): LoginFailure {
  return { outcome: "throttled", ...explained(budget), retryAfterSeconds: budget.retryAfterSeconds, sub: user?.sub };
}

function whyRefused(user: UserRow | undefined, matched: boolean): { cause: string; mend: string } {
  // What was typed is left out: it may be a password.
  if (!user) return { cause: "No account has this user name or address", mend: "Look the person up among the users." };
  if (user.passwordHash === null) {
    return { cause: `${user.username} has no password yet`, mend: "Send an invitation or a reset link." };
  }
  if (!matched) {
    return { cause: `The password of ${user.username} was wrong`, mend: "Try again, or reset the password." };
  }
  return { cause: `${user.username} is deactivated`, mend: "Activate the user." };
}

/** Checks passwords. A failure looks the same, and takes as long, whether or not the account exists. */
export class PasswordLogin {
  constructor(private readonly parts: Parts & { throttle: Throttle; hashQueue: HashQueue }) {}

  async attempt({ username, password, address, deviceOf, withoutSecondStep }: LoginAttempt): Promise<LoginResult> {
    const { store, throttle } = this.parts;
    const user = await userNamed(store, username);
    // An unknown name takes the same steps as a known one, here and below.
    const device = deviceOf?.(user ?? { sub: "", passwordVersion: 0 });
    const budgets = device ? throttle.forDevice(device) : throttle.forStranger(loginKey(username), user?.sub, address);
    if (withoutSecondStep && (await store.factors.hasAny(user?.sub ?? "")) && user) {
      const result = await this.check({ ...user, passwordHash: null }, password, budgets);
      const cause = `${user.username} has a second factor, which the password grant cannot ask for`;
      return result.outcome === "refused" ? { ...result, cause, mend: "Use the authorization code grant." } : result;
    }
    return this.check(user, password, budgets);
  }

  /** Asks someone who is signed in for their password again. */
  confirm(user: UserRow, password: string): Promise<LoginResult> {
    return this.check(user, password, this.parts.throttle.forMember(user.sub));
  }

  private async check(user: UserRow | undefined, password: string, budgets: Budget[]): Promise<LoginResult> {
    const { store, throttle, hashQueue } = this.parts;
    if (isTooLong(password)) return { outcome: "refused", cause: passwordTooLong.en };
    const spent = await throttle.spent(budgets);
    if (spent && !spent.silent) return throttled(spent, user);

    let started = 0;
    const result = await hashQueue.run(() => {
      started = performance.now();
      return this.checkInSlot(user, password, budgets);
    });
    if (result.outcome === "refused") {
      const slowest = Number((await store.meta.get("importedHashMillis")) ?? 0);
      const left = started + slowest * PADDING_MARGIN - performance.now();
      if (left > 0) await pause(left);
    }
    return result;
  }

  /** The budgets are read and drawn on inside the slot, or a burst of guesses would all pass before the first counted. */
  private async checkInSlot(user: UserRow | undefined, password: string, budgets: Budget[]): Promise<LoginResult> {
    const { store, throttle } = this.parts;
    const spent = await throttle.spent(budgets);
    if (spent && !spent.silent) return throttled(spent, user);

    const hash = spent ? undefined : user?.passwordHash;
    const matched = await passwordMatches(hash ?? DUMMY_HASH, password);
    if (user?.active && hash && matched) {
      if (needsUpgrade(hash)) await store.users.upgradeHash(user.sub, hash, await argon2Hash(password));
      return { outcome: "accepted", user };
    }
    await throttle.countFailure(budgets);
    return { outcome: "refused", sub: user?.sub, ...(spent ? explained(spent) : whyRefused(user, matched)) };
  }
}
