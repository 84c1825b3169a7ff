import type { Clients } from "../../clients/clients.js";
import { sameSecret, sha256 } from "../../keys/secrets.js";
import { argon2Hash, argon2Matches } from "../../keys/slow-hash.js";
import type { Declaration } from "./declaration.js";

function isSlow(hash: string | null): hash is string {
  return hash?.startsWith("$argon2") ?? false;
}

/** Keeps the slow work on a document's secrets, so that it can be done before the lock is taken. */
export class SuppliedSecrets {
  /** By client. */
  readonly hashes = new Map<string, string>();
  /** By stored hash. Its salt makes it one client's, and the document gives that client one secret. */
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly declaration: Declaration) {}

  async matches(secret: string, hash: string | null): Promise<boolean> {
    if (!isSlow(hash)) return sameSecret(hash ?? "", sha256(secret));
    const matches = this.verdicts.get(hash) ?? (await argon2Matches(hash, secret));
    this.verdicts.set(hash, matches);
    return matches;
  }

  async hashAhead(clients: readonly { identifier: string; secret?: string }[]): Promise<void> {
    for (const { identifier, secret } of clients) {
      if (secret !== undefined && !this.hashes.has(identifier)) this.hashes.set(identifier, await argon2Hash(secret));
    }
  }

  /** False if another node has stored a secret that has not been compared yet. */
  async allCompared(clients: Clients): Promise<boolean> {
    for (const { identifier, secret } of this.declaration.clients ?? []) {
      const { secretHash } = await clients.secretsOf(identifier);
      if (secret !== undefined && isSlow(secretHash) && !this.verdicts.has(secretHash)) return false;
    }
    return true;
  }
}
