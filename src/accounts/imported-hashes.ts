import * as z from "zod";
import { ruled } from "../config/input.js";
import { strictBase64url } from "../keys/secrets.js";
import type { Store } from "../store/store.js";
import { DUMMY_HASH, needsUpgrade, passwordMatches } from "./passwords.js";

const BCRYPT = /^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$/;
const ARGON2 =
  /^\$argon2(?:id|i|d)\$v=(?:16|19)\$m=([1-9]\d*),t=([1-9]\d*),p=([1-9]\d*)\$([^$]{11,64})\$([^$]{16,86})$/;

/** Anyone can make the server check a hash, so none may cost more than about a second or 256 MiB. */
const MOST = { bcryptCost: 14, memoryKiB: 262_144, memoryPassesKiB: 1_048_576, lanes: 16 };

function isBase64(text: string): boolean {
  return !/[-_]/.test(text) && strictBase64url(text.replaceAll("+", "-").replaceAll("/", "_")) !== undefined;
}

/** `work` orders the hashes of one family by the time that they take. */
function costOf(hash: string): { family: "bcrypt" | "argon2"; work: number; bearable: boolean } | undefined {
  const rounds = Number(BCRYPT.exec(hash)?.[1]);
  if (rounds >= 4) return { family: "bcrypt", work: rounds, bearable: rounds <= MOST.bcryptCost };
  const [, m, t, p, salt = "", digest = ""] = ARGON2.exec(hash) ?? [];
  const [memory, lanes, work] = [Number(m), Number(p), Number(m) * Number(t)];
  if (!(memory >= 8 * lanes) || !isBase64(salt) || !isBase64(digest)) return undefined;
  const bearable = memory <= MOST.memoryKiB && work <= MOST.memoryPassesKiB && lanes <= MOST.lanes;
  return { family: "argon2", work, bearable };
}

/** A password hash from another system. */
export const importedHash = ruled(z.string().trim(), (hash) => {
  const cost = costOf(hash);
  if (!cost) {
    return {
      en: "This is neither a whole bcrypt hash ($2a$, $2b$, $2y$) nor a whole argon2 hash",
      de: "Dies ist weder ein vollständiger bcrypt-Hash ($2a$, $2b$, $2y$) noch ein vollständiger argon2-Hash",
    };
  }
  if (cost.bearable) return undefined;
  return {
    en: "This hash is too costly to check (the limits: bcrypt cost 14; argon2 256 MiB, 1 GiB over all passes, 16 lanes)",
    de: "Dieser Hash ist zu aufwendig (Grenzen: bcrypt-Kosten 14; argon2 256 MiB, 1 GiB über alle Durchläufe, 16 Lanes)",
  };
});

/** Times the costliest of these hashes. Slow: call it outside a transaction. */
export async function slowestCheckMillis(hashes: Iterable<string>): Promise<number> {
  const costliest = new Map<string, { hash: string; work: number }>();
  for (const hash of hashes) {
    const cost = needsUpgrade(hash) ? costOf(hash) : undefined;
    if (cost && cost.work > (costliest.get(cost.family)?.work ?? 0)) costliest.set(cost.family, { hash, ...cost });
  }
  if (costliest.size === 0) return 0;
  let slowest = 0;
  // Portico's own too: an account with a quicker hash would stand out as much as one with a slower.
  for (const { hash } of [...costliest.values(), { hash: DUMMY_HASH }]) {
    const start = performance.now();
    await passwordMatches(hash, "only the time matters");
    slowest = Math.max(slowest, performance.now() - start);
  }
  return Math.ceil(slowest);
}

/** From now on every failed login takes this long, so that an imported account does not stand out by its hash. */
export async function noteCheckMillis(tx: Store, millis: number): Promise<void> {
  const noted = Number((await tx.meta.get("importedHashMillis")) ?? 0);
  if (millis > noted) await tx.meta.set("importedHashMillis", String(millis));
}
