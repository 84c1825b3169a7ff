import * as z from "zod";
import type { Actor } from "../activity/activity.js";
import { changedFields, definedOnly, parseInput } from "../config/input.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";

export interface PolicySettings {
  /** Administrators need a second factor wherever they sign in. */
  requireAdminSecondFactor: boolean;
}

export const policyChanges = z.strictObject({ requireAdminSecondFactor: z.boolean() }).partial();

async function stored(store: Store): Promise<PolicySettings> {
  return { requireAdminSecondFactor: false, ...JSON.parse((await store.meta.get("policy")) ?? "{}") };
}

/** The rules that hold for every client, and that an administrator changes while the server runs. */
export class Policy {
  readonly get: () => Promise<PolicySettings>;

  constructor(private readonly parts: Parts) {
    this.get = parts.registry.cached(() => stored(parts.store));
  }

  async update(actor: Actor, input: Partial<PolicySettings>): Promise<PolicySettings> {
    const changes = definedOnly(parseInput(policyChanges, input));
    return this.parts.registry.change(async (tx) => {
      const before = await stored(tx);
      const policy = { ...before, ...changes };
      if (changedFields(before, changes).length === 0) return policy;
      await tx.meta.set("policy", JSON.stringify(policy));
      const summary = `Changed the policy: ${JSON.stringify(changes)}`;
      await this.parts.activity.record({ category: "admin", action: "policy.updated", actor, summary }, tx);
      return policy;
    });
  }
}
