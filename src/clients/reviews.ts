import type { Account } from "../accounts/accounts.js";
import { DAY, SECOND } from "../config/clock.js";
import type { Delivery, FollowUp, Outbox } from "../outbox/outbox.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import type { Access } from "./access.js";
import { inRequiredRegion } from "./admission.js";
import { type Client, clientOf } from "./client.js";

interface ClientReview {
  clientId: string;
  /** The last holder of a grant who has been dealt with. */
  after?: string;
}

interface UserReview {
  sub: string;
  /** For the log: the client whose review passed this user on. */
  clientId?: string;
}

export type Review = UserReview | ClientReview;

type FindAccount = (sub: string) => Promise<Account | undefined>;

const KIND = "review";

/** The rest is queued, so that no request waits for a million holders and no attempt outlasts its claim. */
const STRETCH = { holders: 1000, millis: 5 * SECOND };

function deliveryOf(review: Review): Delivery<Review> {
  const mend = "Portico gives them no more tokens all the same. End their sessions in the app itself.";
  const shared = { kind: KIND, payload: review, lifetime: 5 * DAY, routine: true, mend, clientId: review.clientId };
  return "sub" in review
    ? { ...shared, sub: review.sub, what: `Signing ${review.sub} out of the apps of a lost region` }
    : { ...shared, what: `Signing out those whom ${review.clientId} no longer admits` };
}

/**
 * Ends the grants of users whom a client no longer admits, so that its app hears of it. Each use of a grant checks the
 * region in any case. A review is queued with the change that calls for it, to be tried again after a fault or crash.
 */
export class Reviews {
  constructor(private readonly parts: Parts & { outbox: Outbox; access: Access }) {}

  /** A process that cannot reach the users leaves its reviews to one that can. */
  carryOutWith(findAccount: FindAccount): void {
    this.parts.outbox.handle<Review>(KIND, (review, stopping) =>
      "sub" in review ? this.reviewUser(findAccount, review.sub) : this.reviewClient(findAccount, review, stopping),
    );
  }

  queue(tx: Store, review: Review): Promise<FollowUp> {
    return this.parts.outbox.queueFollowUp(tx, deliveryOf(review));
  }

  private async reviewUser(findAccount: FindAccount, sub: string): Promise<undefined> {
    const grants = await this.parts.store.grants.unrevoked({ sub });
    for (const clientId of new Set(grants.map((grant) => grant.clientId))) {
      await this.reviewHolder(findAccount, clientId, sub);
    }
  }

  /** Returns what is left to do. */
  private async reviewClient(
    findAccount: FindAccount,
    { clientId, after = "" }: ClientReview,
    stopping: AbortSignal,
  ): Promise<ClientReview | undefined> {
    const { store, clock } = this.parts;
    if (!(await this.restricted(clientId))) return undefined;
    const until = clock() + STRETCH.millis;
    const holders = await store.grants.holders(clientId, after, STRETCH.holders);
    for (const sub of holders) {
      try {
        await this.reviewHolder(findAccount, clientId, sub);
      } catch {
        // Tried again and logged alone, so one faulty account holds up no other. The break slows an outage's pile-up.
        await (await this.queue(store, { sub, clientId }))();
        return { clientId, after: sub };
      }
      if (stopping.aborted || clock() >= until) return { clientId, after: sub };
    }
    return holders.length < STRETCH.holders ? undefined : { clientId, after: holders.at(-1) };
  }

  private async reviewHolder(findAccount: FindAccount, clientId: string, sub: string): Promise<void> {
    const account = await findAccount(sub);
    // Read last, since an administrator may be taking back a mistake.
    const client = await this.restricted(clientId);
    if (!client || (account && inRequiredRegion(client, account))) return;
    await this.parts.access.end({ sub, clientId }, "the user was no longer in a required region");
  }

  private async restricted(clientId: string): Promise<Client | undefined> {
    const row = await this.parts.store.clients.find(clientId);
    const client = row && clientOf(row);
    return client?.requiredRegions.length ? client : undefined;
  }
}
