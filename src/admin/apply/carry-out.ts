import { randomUUID } from "node:crypto";
import { type Region, Regions } from "../../accounts/regions.js";
import type { Actor } from "../../activity/activity.js";
import { Clients, type SavedClient } from "../../clients/clients.js";
import { Policy } from "../../clients/policy.js";
import { type Review, Reviews } from "../../clients/reviews.js";
import { Scopes } from "../../clients/scopes.js";
import type { Core } from "../../core.js";
import type { FollowUp } from "../../outbox/outbox.js";
import { Registry } from "../../store/registry.js";
import type { Store } from "../../store/store.js";
import type { Installed, Plan, Steps } from "./plan.js";

/** Lets the services' changes join one that is already under way. */
class JoiningRegistry extends Registry {
  constructor(private readonly tx: Store) {
    super(tx);
  }

  override change<Result>(work: (tx: Store) => Promise<Result>): Promise<Result> {
    return work(this.tx);
  }
}

/** Holds the services' reviews back until the whole change is committed, and makes each once. */
class PostponedReviews extends Reviews {
  readonly due = new Map<string, FollowUp>();

  override async queue(tx: Store, review: Review): Promise<FollowUp> {
    const key = JSON.stringify(review);
    if (!this.due.has(key)) this.due.set(key, await super.queue(tx, review));
    return async () => {};
  }
}

async function changeRegions(regions: Regions, actor: Actor, { add, update, remove }: Steps<Region>): Promise<void> {
  for (const { id } of remove) await regions.remove(actor, id);
  // Two regions cannot share a name even for a moment, so one whose name passes to another steps aside.
  const newNames = new Set(update.map(({ name }) => name));
  for (const { id } of update) {
    if (newNames.has((await regions.get(id)).name)) await regions.rename(actor, id, randomUUID());
  }
  for (const { id, name } of update) await regions.rename(actor, id, name);
  for (const region of add) await regions.add(actor, region);
}

/** The services as they work inside one transaction. */
interface Services extends Installed {
  scopes: Scopes;
  regions: Regions;
}

/** Runs `work` as one change of the registry, during which no other node makes one. */
export async function asOneChange<Result>(
  core: Core,
  secretHashes: ReadonlyMap<string, string>,
  work: (services: Services) => Promise<Result>,
): Promise<Result> {
  const { result, due } = await core.registry.change(async (store) => {
    const reviews = new PostponedReviews(core);
    const parts = { ...core, store, reviews, registry: new JoiningRegistry(store) };
    const result = await work({
      ...parts,
      clients: new Clients({ ...parts, secretHashes }),
      scopes: new Scopes(parts),
      regions: new Regions(parts),
      policy: new Policy(parts),
    });
    return { result, due: reviews.due };
  });
  for (const review of due.values()) await review();
  return result;
}

/** Returns the secrets that it had to generate. */
export async function carryOut(
  { regions, scopes, clients, policy }: Services,
  actor: Actor,
  plan: Plan,
): Promise<Record<string, string>> {
  const generated: Record<string, string> = {};
  const keep = ({ client, secret }: SavedClient, supplied: string | undefined): void => {
    if (secret && !supplied) generated[client.identifier] = secret;
  };
  await changeRegions(regions, actor, plan.regions);
  for (const scope of plan.scopes.add) await scopes.add(actor, scope);
  for (const scope of plan.scopes.update) await scopes.update(actor, scope);
  for (const { identifier } of plan.clients.remove) await clients.remove(actor, identifier);
  for (const client of plan.clients.add) keep(await clients.add(actor, client), client.secret);
  for (const client of plan.clients.update) keep(await clients.update(actor, client.identifier, client), client.secret);
  for (const { name } of plan.scopes.remove) await scopes.remove(actor, name);
  await policy.update(actor, plan.policy);
  return generated;
}
