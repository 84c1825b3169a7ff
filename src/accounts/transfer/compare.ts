import type { Text } from "../../config/language.js";
import type { Store } from "../../store/store.js";
import type { UserRow } from "../../store/users.js";
import { subCandidates } from "../subs.js";
import { inBatches } from "./batches.js";
import type { Remarks } from "./columns.js";
import type { Entry } from "./entries.js";
import { quoted } from "./report.js";

/** What the database holds under the names, addresses and subs of one batch. */
interface Holders {
  byLogin: Map<string | null, UserRow>;
  bySub: Map<string, UserRow>;
  reservedSubs: Set<string>;
}

async function holdersOf({ userBatches }: Store, batch: Entry[]): Promise<Holders> {
  const logins = batch.flatMap(({ user }) => [user.usernameKey, user.emailKey ?? ""]).filter(Boolean);
  const reserved = await userBatches.reservedSubs(batch.map(({ user }) => user.sub).filter(Boolean));
  const holders: Holders = { byLogin: new Map(), bySub: new Map(), reservedSubs: new Set(reserved) };
  const lookUp = async (column: "usernameKey" | "emailKey" | "sub", values: string[]): Promise<void> => {
    // On a second run the first look-up finds everyone, and the others have nothing left to read.
    const open = values.filter((value) => !(column === "sub" ? holders.bySub : holders.byLogin).has(value));
    for (const row of await userBatches.with(column, open)) {
      holders.bySub.set(row.sub, row);
      for (const key of [row.usernameKey, row.emailKey]) if (key) holders.byLogin.set(key, row);
    }
  };
  await lookUp("usernameKey", logins);
  await lookUp("emailKey", logins);
  await lookUp("sub", reserved);
  return holders;
}

/** Someone who has since changed their name or address is still known by the `sub` and the other one. */
function sameUser(user: UserRow, { byLogin, bySub }: Holders): UserRow | undefined {
  const known = user.sub ? bySub.get(user.sub) : byLogin.get(user.usernameKey);
  if (!known) return undefined;
  const sameName = known.usernameKey === user.usernameKey;
  const sameAddress = user.emailKey !== null && known.emailKey === user.emailKey;
  const same = user.sub ? sameName || sameAddress : sameName && (sameAddress || !user.emailKey || !known.emailKey);
  return same ? known : undefined;
}

function conflict(user: UserRow, { byLogin, bySub, reservedSubs }: Holders): Text | undefined {
  const holder = bySub.get(user.sub) ?? byLogin.get(user.usernameKey) ?? byLogin.get(user.emailKey);
  if (holder) {
    const value = quoted(
      holder.sub === user.sub ? user.sub : byLogin.has(user.usernameKey) ? user.username : (user.email ?? ""),
    );
    const who = `${quoted(holder.username)} (sub ${holder.sub}${holder.email ? `, ${holder.email}` : ""})`;
    return {
      en: `${value} belongs to the user ${who}. If this row is that person, give it their sub and user name; if not, change the value.`,
      de: `${value} gehört zum Konto ${who}. Ist diese Zeile dieselbe Person, bitte deren sub und Benutzernamen eintragen, sonst den Wert ändern.`,
    };
  }
  if (!reservedSubs.has(user.sub)) return undefined;
  return {
    en: `The sub ${quoted(user.sub)} was a deleted user's, and is never given out again.`,
    de: `Die Kennung ${quoted(user.sub)} gehörte einem gelöschten Konto und wird nie erneut vergeben.`,
  };
}

const comparedFields = ["username", "email", "givenName", "familyName", "picture", "locale"] as const;

/** The lines that say something which does not hold of the user who is there. */
async function differingLines(store: Store, pairs: [Entry, UserRow][]): Promise<number[]> {
  const memberships = await store.userBatches.membershipsOf(pairs.map(([, known]) => known.sub));
  const ambassador = new Map(memberships.map((row) => [`${row.sub} ${row.regionId}`, row.ambassador]));
  const differs = ([{ user, regions }, known]: [Entry, UserRow]): boolean =>
    comparedFields.some((field) => user[field] !== null && user[field] !== known[field]) ||
    user.admin > known.admin ||
    user.active < known.active ||
    [...regions].some(([{ id }, wanted]) => (ambassador.get(`${known.sub} ${id}`) ?? -1) < Number(wanted));
  return pairs.filter(differs).map(([{ line }]) => line);
}

/** The entries whose user is not there yet. */
export async function newEntries(
  store: Store,
  entries: Entry[],
  { problems, notices }: Remarks,
  onProgress: (fraction: number) => void,
): Promise<Entry[]> {
  const fresh: Entry[] = [];
  const differing: number[] = [];
  await inBatches(entries, async (batch, fraction) => {
    const holders = await holdersOf(store, batch);
    const pairs: [Entry, UserRow][] = [];
    for (const entry of batch) {
      const known = sameUser(entry.user, holders);
      const message = known ? undefined : conflict(entry.user, holders);
      if (known) pairs.push([entry, known]);
      else if (message) problems.push({ line: entry.line, message });
      else fresh.push(entry);
    }
    differing.push(...(await differingLines(store, pairs)));
    onProgress(fraction);
  });
  if (differing.length > 0) {
    const message = {
      en: `This user is already there with other details, which an import does not change. Such rows: ${differing.length}.`,
      de: `Dieses Konto gibt es schon mit anderen Angaben, die ein Import nicht ändert. Solche Zeilen: ${differing.length}.`,
    };
    notices.push({ line: differing[0], message });
  }
  return fresh;
}

/** Gives each user without a `sub` the one that `user add` would, leaving the file's own subs to their rows. */
export async function chooseSubs(store: Store, entries: Entry[]): Promise<void> {
  const taken = new Set(entries.map(({ user }) => user.sub));
  const unnamed = entries.filter(({ user }) => !user.sub);
  await inBatches(unnamed, async (batch) => {
    let waiting = batch.map(({ user }) => ({ user, candidates: subCandidates(user.username) }));
    while (waiting.length > 0) {
      for (const { user, candidates } of waiting) {
        do user.sub = candidates.next().value;
        while (taken.has(user.sub));
        taken.add(user.sub);
      }
      const reserved = new Set(await store.userBatches.reservedSubs(waiting.map(({ user }) => user.sub)));
      waiting = waiting.filter(({ user }) => reserved.has(user.sub));
    }
  });
}
