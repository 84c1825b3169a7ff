import { moment } from "../../activity/wording.js";
import { addressBucket } from "../../api/client-address.js";
import type { StoredSecrets } from "../../clients/clients.js";
import { SECOND } from "../../config/clock.js";
import { sameSecret, sha256 } from "../../keys/secrets.js";
import { argon2Matches, HashQueue } from "../../keys/slow-hash.js";
import type { CounterRow } from "../../store/counters.js";
import { type Explanation, invalidClient, tooManyRequests } from "../errors.js";
import type { ProtocolParts } from "../parts.js";

const MOST_REMEMBERED = 10_000;

type Guesses = Pick<CounterRow, "count" | "expiresAt">;

function isSupplied(hash: string | null): boolean {
  return hash?.startsWith("$argon2") ?? false;
}

/** Checks client secrets. One that an operator supplied may be weak, so it is hashed slowly and guesses are counted. */
export class SecretCheck {
  /** The quick hash of the secret that each slow hash was found to stand for. */
  private readonly remembered = new Map<string, string>();
  /** This node's share of the stored counts. A burst reads those before any of its guesses is written. */
  private readonly guesses = new Map<string, Guesses>();
  /** Apart from the logins' queue, so that a flood of logins keeps no app out. */
  private readonly queue = new HashQueue(1);

  constructor(private readonly parts: ProtocolParts) {}

  async verify(clientId: string, secrets: readonly string[], addressOf: () => string): Promise<void> {
    const { clients, store, clock } = this.parts;
    const stored = await clients.secretsOf(clientId);
    // Nobody guesses a generated secret, so guesses at the one that it replaced do not keep it out.
    if (!isSupplied(stored.secretHash) && (await this.matches(stored.secretHash, secrets))) return;
    const guessable = isSupplied(stored.secretHash) || isSupplied(stored.previousSecretHash);
    const counterId = guessable ? `client secret ${clientId} ${addressBucket(addressOf())}` : undefined;
    if (counterId) this.refuseGuessing(await store.counters.find(counterId, clock()));

    const isCurrent = await this.matches(stored.secretHash, secrets);
    const isPrevious = !isCurrent && (await this.matches(stored.previousSecretHash, secrets));
    if (counterId) this.refuseGuessing(this.guesses.get(counterId));
    if (isCurrent || (isPrevious && clock() < (stored.previousSecretExpiresAt ?? 0))) return;
    if (counterId && !isPrevious) await this.countGuess(counterId);
    throw invalidClient(isPrevious ? whyOutdated(stored) : await this.whyWrong(stored, secrets));
  }

  private refuseGuessing(guesses: Guesses | undefined): void {
    const { clock, settings } = this.parts;
    if (!guesses || guesses.count < settings.loginFailuresPerAddress || guesses.expiresAt <= clock()) return;
    throw tooManyRequests("temporarily_unavailable", guesses.expiresAt - clock(), {
      cause: `This address sent ${guesses.count} wrong secrets for the client, so this one was not checked`,
      mend: "Correct the secret in the app and wait, or give the client a generated secret.",
    });
  }

  private async countGuess(counterId: string): Promise<void> {
    const { store, clock, settings } = this.parts;
    const now = clock();
    const expiresAt = now + settings.loginWindowSeconds * SECOND;
    const earlier = this.guesses.get(counterId);
    if (this.guesses.size >= MOST_REMEMBERED) this.guesses.clear();
    if (earlier && earlier.expiresAt > now) earlier.count++;
    else this.guesses.set(counterId, { count: 1, expiresAt });
    await store.counters.increment(counterId, now, expiresAt);
  }

  private async matches(hash: string | null, secrets: readonly string[]): Promise<boolean> {
    if (hash === null) return false;
    if (isSupplied(hash) && !this.remembered.has(hash)) await this.queue.run(() => this.learn(hash, secrets));
    const quick = this.remembered.get(hash) ?? hash;
    return secrets.some((secret) => sameSecret(sha256(secret), quick));
  }

  private async learn(hash: string, secrets: readonly string[]): Promise<void> {
    for (const secret of secrets) {
      if (this.remembered.has(hash) || !(await argon2Matches(hash, secret))) continue;
      if (this.remembered.size >= MOST_REMEMBERED) this.remembered.clear();
      this.remembered.set(hash, sha256(secret));
    }
  }

  private async whyWrong({ secretHash }: StoredSecrets, secrets: readonly string[]): Promise<Explanation> {
    const sent = secrets.at(-1) ?? "";
    const bare = sent.trim().replace(/^(["'])(.*)\1$/, "$2");
    if (bare !== sent && (await this.matches(secretHash, [bare]))) {
      const cause = "This is the right secret, but with spaces, a line break or quotes around it";
      return { cause, mend: "Remove them in the app's settings." };
    }
    const length = isSupplied(secretHash) || sent.length === 64 ? "" : `: it has ${sent.length} characters, not 64`;
    return { cause: `The secret is wrong${length}`, mend: "Copy the secret again. If it is lost, rotate it." };
  }
}

function whyOutdated({ secretReplacedAt, previousSecretExpiresAt }: StoredSecrets): Explanation {
  const kept = previousSecretExpiresAt === null ? "" : `; it was kept until ${moment(previousSecretExpiresAt)}`;
  return {
    cause: `This is the secret that was replaced on ${moment(secretReplacedAt ?? 0)}${kept}`,
    mend: "Give the app the new secret. If that is lost, rotate the secret again.",
  };
}
