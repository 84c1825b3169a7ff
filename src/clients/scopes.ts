import * as z from "zod";
import type { Actor } from "../activity/activity.js";
import { InputError } from "../config/errors.js";
import { line, parseInput, ruled } from "../config/input.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";

/** The scopes that make sense only with a user. */
export const userScopes = ["openid", "profile", "email", "regions", "groups", "offline_access"] as const;
export const standardScopes = [...userScopes, "admin"] as const;
export type StandardScope = (typeof standardScopes)[number];

/** OpenID Connect defines them and Portico has no such claims. They are dropped, so apps that ask still work. */
export const droppedScopes: readonly string[] = ["address", "phone"];

export interface Scope {
  name: string;
  description: string;
  standard: boolean;
}

const standardDescriptions: Record<StandardScope, string> = {
  openid: "Who the user is: sub and user name",
  profile: "Name, picture and language",
  email: "Email address",
  regions: "The user's regions, with their ids",
  groups: "The names of the user's regions",
  offline_access: "Access that outlasts sign-out",
  admin: "The admin API",
};

export function isStandardScope(name: string): name is StandardScope {
  return Object.hasOwn(standardDescriptions, name);
}

export async function knownScopeNames(store: Store): Promise<string[]> {
  return [...standardScopes, ...(await store.scopes.all()).map(({ name }) => name)];
}

export const scopeInput = z.strictObject({
  name: ruled(z.string().trim(), (name) => {
    if (isStandardScope(name) || droppedScopes.includes(name)) {
      return { en: `${name} is a standard scope`, de: `${name} ist ein Standard-Scope` };
    }
    if (/^[A-Za-z0-9][\w.:/-]{0,99}$/.test(name)) return undefined;
    return {
      en: "Use 1 to 100 letters, digits and . _ : / -, starting with a letter or digit",
      de: "Erlaubt sind 1 bis 100 Buchstaben, Ziffern und . _ : / -, beginnend mit Buchstabe oder Ziffer",
    };
  }),
  /** Shown at consent. The default is the name. */
  description: line(200).optional(),
});

function missing(name: string): InputError {
  const quoted = JSON.stringify(name);
  return InputError.at(
    "name",
    { en: `There is no scope ${quoted}`, de: `Den Scope ${quoted} gibt es nicht` },
    "not-found",
  );
}

/** The standard scopes, and the operator's own for APIs. */
export class Scopes {
  readonly list: () => Promise<Scope[]>;

  constructor(private readonly parts: Parts) {
    this.list = parts.registry.cached(async () => [
      ...standardScopes.map((name) => ({ name, description: standardDescriptions[name], standard: true })),
      ...(await parts.store.scopes.all()).map((row) => ({ ...row, standard: false })),
    ]);
  }

  async get(name: string): Promise<Scope> {
    return (await this.list()).find((scope) => scope.name === name) ?? Promise.reject(missing(name));
  }

  async add(actor: Actor, input: z.input<typeof scopeInput>): Promise<Scope> {
    const { name, description = name } = parseInput(scopeInput, input);
    await this.parts.registry.change(async (tx) => {
      if (await tx.scopes.find(name)) {
        throw InputError.at(
          "name",
          { en: `The scope ${name} exists already`, de: `Den Scope ${name} gibt es schon` },
          "conflict",
        );
      }
      await tx.scopes.insert({ name, description });
      await this.record(tx, actor, "added", `Added the scope ${name}`);
    });
    return { name, description, standard: false };
  }

  async update(actor: Actor, input: z.input<typeof scopeInput>): Promise<Scope> {
    const { name, description = name } = parseInput(scopeInput, input);
    await this.parts.registry.change(async (tx) => {
      if (!(await tx.scopes.find(name))) throw missing(name);
      await tx.scopes.update({ name, description });
      await this.record(tx, actor, "updated", `Changed the description of the scope ${name}`);
    });
    return { name, description, standard: false };
  }

  /** Clients lose it too. */
  async remove(actor: Actor, name: string): Promise<void> {
    if (isStandardScope(name)) parseInput(scopeInput, { name });
    await this.parts.registry.change(async (tx) => {
      if (!(await tx.scopes.find(name))) throw missing(name);
      await tx.scopes.delete(name);
      for (const row of await tx.clients.all()) {
        const settings: { scopes: string[]; impliedScopes: string[] } = JSON.parse(row.settings);
        if (!settings.scopes.includes(name)) continue;
        settings.scopes = settings.scopes.filter((scope) => scope !== name);
        settings.impliedScopes = settings.impliedScopes.filter((scope) => scope !== name);
        await tx.clients.update(row.identifier, { settings: JSON.stringify(settings) });
      }
      await this.record(tx, actor, "removed", `Removed the scope ${name}`);
    });
  }

  private record(tx: Store, actor: Actor, action: string, summary: string): Promise<void> {
    return this.parts.activity.record({ category: "admin", action: `scope.${action}`, actor, summary }, tx);
  }
}
