import { randomBytes } from "node:crypto";
import * as z from "zod";
import type { Actor } from "../activity/activity.js";
import { SECOND } from "../config/clock.js";
import { InputError } from "../config/errors.js";
import { changedFields, definedOnly, parseInput, required } from "../config/input.js";
import { sha256 } from "../keys/secrets.js";
import { argon2Hash } from "../keys/slow-hash.js";
import type { Parts } from "../parts.js";
import type { ClientRow } from "../store/clients.js";
import type { Store } from "../store/store.js";
import {
  type Client,
  type ClientInput,
  type ClientSettings,
  clientChanges,
  clientDefaults,
  clientOf,
  contradictions,
  hasSecret,
} from "./client.js";
import type { Reviews } from "./reviews.js";
import { knownScopeNames } from "./scopes.js";

export type StoredSecrets = Pick<
  ClientRow,
  "secretHash" | "previousSecretHash" | "secretReplacedAt" | "previousSecretExpiresAt"
>;

export interface SavedClient {
  client: Client;
  /** Only when this change gave it a new one. It cannot be shown again. */
  secret?: string;
}

const noSecrets: StoredSecrets = {
  secretHash: null,
  previousSecretHash: null,
  secretReplacedAt: null,
  previousSecretExpiresAt: null,
};

const rotation = z.strictObject({
  keepOldSeconds: z
    .int()
    .min(0)
    .max(365 * 86_400)
    .default(0),
  secret: clientChanges.shape.secret,
});

async function newSecret(
  supplied: string | undefined,
  knownHash?: string,
): Promise<{ secret: string; secretHash: string }> {
  // Hex passes through forms, headers, shells and configuration files as it is.
  const secret = supplied ?? randomBytes(32).toString("hex");
  return { secret, secretHash: supplied === undefined ? sha256(secret) : (knownHash ?? (await argon2Hash(secret))) };
}

function missing(identifier: string): InputError {
  const name = JSON.stringify(identifier);
  return InputError.at(
    "identifier",
    { en: `There is no client ${name}`, de: `Den Client ${name} gibt es nicht` },
    "not-found",
  );
}

function secretless(): InputError {
  return InputError.at("secret", {
    en: "Only a confidential client without keys has a secret",
    de: "Nur ein vertraulicher Client ohne Schlüssel hat ein Secret",
  });
}

function serialised({ identifier: _, createdAt: __, ...settings }: Client): string {
  return JSON.stringify(settings);
}

/** The settings that `input` makes of `current`, or of the defaults. It stores nothing. */
export function resolveClient(
  input: unknown,
  knownScopes: readonly string[],
  current?: ClientSettings,
): ClientSettings {
  const { secret, ...changes } = definedOnly(parseInput(clientChanges, input));
  const identifier = current?.identifier ?? changes.identifier;
  if (identifier === undefined) throw InputError.at("identifier", required);
  if ((changes.identifier ?? identifier) !== identifier) {
    throw InputError.at("identifier", {
      en: "An identifier cannot be changed",
      de: "Die Client-ID lässt sich nicht ändern",
    });
  }
  const client = { identifier, name: identifier, ...clientDefaults, ...current, ...changes };
  const problems = contradictions(client, knownScopes);
  if (problems.length > 0) throw new InputError(problems);
  if (secret !== undefined && !hasSecret(client)) throw secretless();
  return client;
}

/** The client registry. */
export class Clients {
  private readonly current: () => Promise<Map<string, { client: Client; secrets: StoredSecrets }>>;

  /** `secretHashes` are those of the secrets that will be supplied, by client, from a caller who holds a lock. */
  constructor(private readonly parts: Parts & { reviews: Reviews; secretHashes?: ReadonlyMap<string, string> }) {
    this.current = parts.registry.cached(async () => {
      const rows = await parts.store.clients.all();
      return new Map(rows.map((row) => [row.identifier, { client: clientOf(row), secrets: row }]));
    });
  }

  async list(): Promise<Client[]> {
    return [...(await this.current()).values()].map(({ client }) => client);
  }

  async find(identifier: string): Promise<Client | undefined> {
    return (await this.current()).get(identifier)?.client;
  }

  async get(identifier: string): Promise<Client> {
    return (await this.find(identifier)) ?? Promise.reject(missing(identifier));
  }

  async secretsOf(identifier: string): Promise<StoredSecrets> {
    return (await this.current()).get(identifier)?.secrets ?? noSecrets;
  }

  async add(actor: Actor, input: ClientInput): Promise<SavedClient> {
    const given = parseInput(clientChanges, input);
    const { secret, secretHash } = await newSecret(given.secret, this.parts.secretHashes?.get(given.identifier ?? ""));
    return this.parts.registry.change(async (tx) => {
      const client = { ...resolveClient(input, await knownScopeNames(tx)), createdAt: this.parts.clock() };
      const { identifier, createdAt } = client;
      if (await tx.clients.find(identifier)) {
        const message = { en: `The client ${identifier} exists already`, de: `Den Client ${identifier} gibt es schon` };
        throw InputError.at("identifier", message, "conflict");
      }
      const secrets = hasSecret(client) ? { ...noSecrets, secretHash } : noSecrets;
      await tx.clients.insert({ identifier, settings: serialised(client), createdAt, ...secrets });
      await this.record(tx, actor, "added", identifier, `Added the client ${identifier}`);
      return hasSecret(client) ? { client, secret } : { client };
    });
  }

  /**
   * A client that becomes confidential gets a secret. One that is given replaces the old one at once.
   * `check` sees the client as it is under the lock, and may throw.
   */
  async update(
    actor: Actor,
    identifier: string,
    input: ClientInput,
    check?: (current: Client) => void,
  ): Promise<SavedClient> {
    const supplied = parseInput(clientChanges, input).secret;
    const { secret, secretHash } = await newSecret(supplied, this.parts.secretHashes?.get(identifier));
    const { saved, review } = await this.parts.registry.change(async (tx) => {
      const row = await tx.clients.find(identifier);
      if (!row) throw missing(identifier);
      const before = clientOf(row);
      check?.(before);
      const client = { ...resolveClient(input, await knownScopeNames(tx), before), createdAt: row.createdAt };
      const renewed = hasSecret(client) && (supplied !== undefined || row.secretHash === null);
      const secrets = renewed ? this.replacing(row, secretHash, 0) : hasSecret(client) ? {} : noSecrets;
      await tx.clients.update(identifier, { settings: serialised(client), ...secrets });

      const changed = changedFields(before, client);
      const details = changed.map((name) =>
        name === "jwks" ? name : `${name} = ${JSON.stringify(client[name as keyof Client])}`,
      );
      if (renewed) details.push("a new secret");
      if (details.length > 0)
        await this.record(tx, actor, "updated", identifier, `Changed the client ${identifier}: ${details.join("; ")}`);
      const review = changed.includes("requiredRegions")
        ? await this.parts.reviews.queue(tx, { clientId: identifier })
        : undefined;
      return { saved: renewed ? { client, secret } : { client }, review };
    });
    await review?.();
    return saved;
  }

  async rotateSecret(
    actor: Actor,
    identifier: string,
    options: z.input<typeof rotation> = {},
  ): Promise<Required<SavedClient>> {
    const { keepOldSeconds, secret: supplied } = parseInput(rotation, options);
    const { secret, secretHash } = await newSecret(supplied);
    return this.parts.registry.change(async (tx) => {
      const row = await tx.clients.find(identifier);
      if (!row) throw missing(identifier);
      if (row.secretHash === null) throw secretless();
      await tx.clients.update(identifier, this.replacing(row, secretHash, keepOldSeconds));
      const old = keepOldSeconds > 0 ? `works for another ${keepOldSeconds} s` : "no longer works";
      await this.record(
        tx,
        actor,
        "secret-rotated",
        identifier,
        `Gave the client ${identifier} a new secret; the old one ${old}`,
      );
      return { client: clientOf(row), secret };
    });
  }

  /** Its grants and consents go with it. */
  remove(actor: Actor, identifier: string): Promise<void> {
    return this.parts.registry.change(async (tx) => {
      if (!(await tx.clients.find(identifier))) throw missing(identifier);
      await tx.clients.delete(identifier);
      await this.record(tx, actor, "removed", identifier, `Removed the client ${identifier}`);
    });
  }

  /** The old hash stays even after it stops working, to explain the refusal of an app that still sends it. */
  private replacing(row: ClientRow, secretHash: string, keepOldSeconds: number): StoredSecrets {
    const now = this.parts.clock();
    return {
      secretHash,
      previousSecretHash: row.secretHash,
      secretReplacedAt: now,
      previousSecretExpiresAt: keepOldSeconds > 0 ? now + keepOldSeconds * SECOND : null,
    };
  }

  private record(tx: Store, actor: Actor, action: string, clientId: string, summary: string): Promise<void> {
    return this.parts.activity.record({ category: "admin", action: `client.${action}`, actor, clientId, summary }, tx);
  }
}
