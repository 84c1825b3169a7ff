import type { Account } from "../accounts/accounts.js";
import { DAY } from "../config/clock.js";
import type { Delivery, FollowUp, Outbox } from "../outbox/outbox.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import type { Access } from "./access.js";
import { inRequiredRegion } from "./admission.js";
import { type Client, clientOf } from "./client.js";

/** One user's grants, or one client's from the holder after this one. */
export type Review = { sub: string } | { clientId: string; after?: string };

type FindAccount = (sub: string) => Promise<Account | undefined>;

const KIND = "review";

/** The rest is queued, so that no request waits for a million holders and a restart repeats little. */
const HOLDERS_PER_REVIEW = 1000;

/**
 * Ends the grants of users whom a client no longer admits, so that its app hears of it. Each use of a grant checks the
 * region in any case. A review is queued with the change that calls for it, so no fault or crash loses it.
 */
export class Reviews {
  constructor(private readonly parts: Parts & { outbox: Outbox; access: Access }) {}

  /** A process that cannot reach the users leaves its reviews to one that can. */
  carryOutWith(findAccount: FindAccount): void {
    this.parts.outbox.handle<Review>(KIND, (review) =>
      "sub" in review ? this.reviewUser(findAccount, review.sub) : this.reviewClient(findAccount, review),
    );
  }

  queue(tx: Store, review: Review): Promise<FollowUp> {
    return this.parts.outbox.queueFollowUp(tx, deliveryOf(review));
  }

  private async reviewUser(findAccount: FindAccount, sub: string): Promise<void> {
    const { store } = this.parts;
    for (const clientId of new Set((await store.grants.unrevoked({ sub })).map((grant) => grant.clientId))) {
      const client = await this.restricted(clientId);
      if (client) await this.reviewHolder(findAccount, client, sub);
    }
  }

  private async reviewClient(
    findAccount: FindAccount,
    { clientId, after = "" }: Exclude<Review, { sub: string }>,
  ): Promise<void> {
    const { store, outbox } = this.parts;
    const holders = await store.grants.holders(clientId, after, HOLDERS_PER_REVIEW);
    for (const sub of holders) {
      // Read anew, since an administrator may be taking back a mistake.
      const client = await this.restricted(clientId);
      if (!client) return;
      await this.reviewHolder(findAccount, client, sub);
    }
    const last = holders[HOLDERS_PER_REVIEW - 1];
    if (last !== undefined) await outbox.queue(store, deliveryOf({ clientId, after: last }));
  }

  private async restricted(clientId: string): Promise<Client | undefined> {
    const row = await this.parts.store.clients.find(clientId);
    const client = row && clientOf(row);
    return client?.requiredRegions.length ? client : undefined;
  }

  private async reviewHolder(findAccount: FindAccount, client: Client, sub: string): Promise<void> {
    const account = await findAccount(sub);
    if (account && inRequiredRegion(client, account)) return;
    await this.parts.access.end({ sub, clientId: client.identifier }, "the user was no longer in a required region");
  }
}

function deliveryOf(review: Review): Delivery<Review> {
  const shared = { kind: KIND, payload: review, lifetime: 5 * DAY, routine: true };
  return "sub" in review
    ? { ...shared, sub: review.sub, what: "Signing the user out of the apps of a lost region" }
    : { ...shared, clientId: review.clientId, what: `Signing out those whom ${review.clientId} no longer admits` };
}
