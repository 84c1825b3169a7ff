import { DAY } from "../config/clock.js";
import { parseInput } from "../config/input.js";
import { argon2Hash, type HashQueue } from "../keys/slow-hash.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import { DeadLinkError, issueLink, liveLink, spendLink } from "./link-tokens.js";
import { newPassword } from "./passwords.js";
import type { PasswordProof } from "./sessions.js";
import { newUserSchema } from "./user-fields.js";
import type { UserRecords } from "./user-records.js";

const administrator = newUserSchema.pick({ username: true, email: true }).extend({ password: newPassword });

/** Creates the first administrator. It closes for good as soon as there is one, however they were made. */
export class Setup {
  constructor(private readonly parts: Parts & { records: UserRecords; hashQueue: HashQueue }) {}

  async isDone(store: Store = this.parts.store): Promise<boolean> {
    return (await store.meta.get("setUpAt")) !== undefined;
  }

  /** A new link to print, or undefined once set-up is done. Each node prints its own, and the first one used wins. */
  async link(): Promise<string | undefined> {
    if (await this.isDone()) return undefined;
    const { store, settings, clock } = this.parts;
    return (await issueLink(store, { issuer: settings.issuer, now: clock() }, { purpose: "setup", lifetime: DAY })).url;
  }

  /** Throws unless set-up is open to this token. */
  async check(token: string, store: Store = this.parts.store): Promise<void> {
    if (await this.isDone(store)) {
      throw new DeadLinkError("setup", "Set-up is closed: an administrator has been created");
    }
    await liveLink(store, "setup", token, this.parts.clock());
  }

  async complete(token: string, input: unknown, address: string): Promise<PasswordProof> {
    const { records, hashQueue, activity, clock } = this.parts;
    await this.check(token);
    const { password, ...user } = parseInput(administrator, input);
    const passwordHash = await hashQueue.run(() => argon2Hash(password));
    return records.change(async (tx) => {
      await this.check(token, tx);
      await spendLink(tx, "setup", token, clock());
      const { sub, username, passwordVersion } = await records.insert(tx, { ...user, admin: true }, passwordHash);
      const summary = `Created the first administrator, ${username}`;
      await activity.record(
        { category: "admin", action: "setup.completed", actor: { id: sub, address }, sub, summary },
        tx,
      );
      return { sub, passwordVersion };
    });
  }
}
