import type { Actor } from "../../activity/activity.js";
import type { Reviews } from "../../clients/reviews.js";
import type { Parts } from "../../parts.js";
import type { MembershipRow } from "../../store/regions.js";
import { flag } from "../../store/schema.js";
import { concurrentChange } from "../../store/sql.js";
import type { Store } from "../../store/store.js";
import type { UserRow } from "../../store/users.js";
import { noteCheckMillis, slowestCheckMillis } from "../imported-hashes.js";
import { type Region, Regions } from "../regions.js";
import { USERS_LOCK } from "../user-fields.js";
import { inBatches } from "./batches.js";
import type { Entry } from "./entries.js";

export type ImportParts = Parts & { reviews: Reviews };

const NAMED_ADMINISTRATORS = 50;

/** Constraints catch every clash with a user who was added since the comparison, except this kind. */
async function refuseNameThatIsAnAddress({ userBatches }: Store, users: UserRow[]): Promise<void> {
  await inBatches(users, async (batch) => {
    const names = batch.map(({ usernameKey }) => usernameKey).filter((key) => key.includes("@"));
    const addresses = batch.flatMap(({ emailKey }) => emailKey ?? []);
    const clashes = [await userBatches.with("emailKey", names), await userBatches.with("usernameKey", addresses)];
    if (clashes.flat().length > 0) throw concurrentChange();
  });
}

function summaryOf(users: UserRow[], administrators: UserRow[]): string {
  const names = administrators.slice(0, NAMED_ADMINISTRATORS).map(({ username }) => username);
  const among = names.length > 0 ? `; administrators among them (${administrators.length}): ${names.join(", ")}` : "";
  return `Imported ${users.length === 1 ? "1 user" : `${users.length} users`}${among}`;
}

/** One transaction. On SQLite every other write waits for it, so all that can be prepared is prepared before. */
export async function writeEntries(
  parts: ImportParts,
  actor: Actor,
  { entries, newRegions }: { entries: Entry[]; newRegions: Region[] },
  onProgress: (fraction: number) => void,
): Promise<void> {
  // In the order of the primary keys, rows are appended rather than squeezed in.
  const sorted = entries.toSorted((one, other) => (one.user.sub < other.user.sub ? -1 : 1));
  const users = sorted.map(({ user }) => user);
  const administrators = users.filter(({ admin }) => admin);
  const memberships: MembershipRow[] = [];
  await inBatches(sorted, (batch) => {
    for (const { user, regions } of batch) {
      for (const [{ id }, ambassador] of regions) {
        memberships.push({ sub: user.sub, regionId: id as number, ambassador: flag(ambassador) });
      }
    }
  });
  const checkMillis = await slowestCheckMillis(oneOfEachCost(users));

  await parts.store.exclusively(USERS_LOCK, async (tx) => {
    await refuseNameThatIsAnAddress(tx, users);
    const regions = new Regions({ ...parts, store: tx });
    for (const region of newRegions) await regions.add(actor, region);
    await tx.userBatches.inBulk(users.length, async () => {
      await inBatches(users, (batch, fraction) => {
        onProgress(0.75 * fraction);
        return tx.userBatches.insertUsers(batch);
      });
      await inBatches(memberships, (batch, fraction) => {
        onProgress(0.75 + 0.25 * fraction);
        return tx.userBatches.insertMemberships(batch);
      });
    });
    await noteCheckMillis(tx, checkMillis);
    if (administrators.length > 0) await tx.meta.setOnce("setUpAt", String(parts.clock()));
    const summary = summaryOf(users, administrators);
    await parts.activity.record({ category: "admin", action: "user.imported", actor, summary }, tx);
  });
}

/** Hashes that differ only in salt and digest take the same time. */
function oneOfEachCost(users: UserRow[]): Iterable<string> {
  const hashes = new Map<string, string>();
  for (const { passwordHash: hash } of users) {
    if (hash) hashes.set(hash.slice(0, hash.indexOf("$", hash.startsWith("$2") ? 4 : 16)), hash);
  }
  return hashes.values();
}
