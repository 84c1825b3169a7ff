import type { Actor } from "../activity/activity.js";
import { DAY } from "../config/clock.js";
import type { Outbox } from "../outbox/outbox.js";
import type { Parts } from "../parts.js";
import type { GrantFilter, GrantRow } from "../store/grants.js";
import { words } from "../store/schema.js";
import type { Store } from "../store/store.js";
import { type Client, clientOf } from "./client.js";

export const LOGOUT_DELIVERY = "logout";

export interface LogoutNotice {
  clientId: string;
  sub: string;
  sid: string | null;
}

export interface AppAccess {
  client: Client;
  scopes: string[];
  since: number;
  /** When it last got tokens, if it has any that live. */
  usedAt?: number;
}

/**
 * What apps may do for a user, and every way in which that ends. Apps with a back channel are told.
 * `because` completes "The grant was revoked because …". Given a `tx`, the change is part of it.
 */
export class Access {
  constructor(private readonly parts: Parts & { outbox: Outbox }) {}

  async appsOf(sub: string): Promise<AppAccess[]> {
    const { store, clock } = this.parts;
    const grants = (await store.grants.unrevoked({ sub })).filter(
      (row) => row.generation > 0 && row.expiresAt > clock(),
    );
    const consents = await store.consents.ofUser(sub);
    const apps: AppAccess[] = [];
    for (const row of await store.clients.all()) {
      const granted = grants.filter(({ clientId }) => clientId === row.identifier);
      const remembered = consents.filter(({ clientId }) => clientId === row.identifier);
      if (granted.length + remembered.length === 0) continue;
      apps.push({
        client: clientOf(row),
        scopes: [...new Set([...granted, ...remembered].flatMap(({ scope }) => words(scope)))],
        since: granted.reduce((first, grant) => Math.min(first, grant.createdAt), remembered[0]?.grantedAt ?? clock()),
        usedAt: granted.reduce((last, grant) => Math.max(last, grant.rotatedAt), 0) || undefined,
      });
    }
    return apps;
  }

  end(filter: GrantFilter, because: string, tx: Store = this.parts.store): Promise<void> {
    return tx.transaction(async (tx) => this.notify(tx, await tx.grants.revoke(filter, because, this.parts.clock())));
  }

  /**
   * Sign-out. A grant with `offline_access` lives on, and its app hears that the session is over: once, however often
   * the request is repeated. False if nothing was left to end.
   */
  endSession(
    { sub, sid }: { sub: string; sid: string },
    because: string,
    tx: Store = this.parts.store,
  ): Promise<boolean> {
    return tx.transaction(async (tx) => {
      const ended = await tx.grants.revoke({ sub, sid }, because, this.parts.clock(), "offline_access");
      for (const grant of await tx.grants.unrevoked({ sub, sid })) {
        if (await tx.spent.spend(`sign-out:${grant.id}`, grant.expiresAt)) ended.push(grant);
      }
      await this.notify(tx, ended);
      return ended.length > 0;
    });
  }

  /** Every grant of the user, offline ones too, but for those made in one session. */
  endOthers({ sub, sid }: { sub: string; sid: string }, because: string, tx: Store = this.parts.store): Promise<void> {
    return tx.transaction(async (tx) => {
      const others = (await tx.grants.unrevoked({ sub })).filter((grant) => grant.sid !== sid);
      for (const { id } of others) await tx.grants.revoke({ id }, because, this.parts.clock());
      await this.notify(tx, others);
    });
  }

  /** Ends the grants and forgets the consents: of one client, or of all. */
  forget(filter: { sub: string; clientId?: string }, because: string, tx: Store = this.parts.store): Promise<void> {
    return tx.transaction(async (tx) => {
      await tx.consents.delete(filter);
      await this.end(filter, because, tx);
    });
  }

  withdraw(actor: Actor, sub: string, clientId: string): Promise<void> {
    return this.parts.store.transaction(async (tx) => {
      if (!(await tx.clients.find(clientId))) return;
      await this.forget({ sub, clientId }, "its access was withdrawn", tx);
      const summary = `Withdrew the access of ${clientId}`;
      const category = actor.id === sub ? "account" : "admin";
      await this.parts.activity.record({ category, action: "access.withdrawn", actor, sub, clientId, summary }, tx);
    });
  }

  private async notify(tx: Store, grants: readonly GrantRow[]): Promise<void> {
    // An app whose code was never exchanged, or that got no ID token, has no session to end.
    const signedIn = grants.filter(({ generation, scope }) => generation > 0 && words(scope).includes("openid"));
    for (const { clientId, sub, sid } of new Map(
      signedIn.map((grant) => [`${grant.clientId} ${grant.sid}`, grant]),
    ).values()) {
      const row = await tx.clients.find(clientId);
      if (!row || !clientOf(row).backchannelLogoutUri) continue;
      const payload: LogoutNotice = { clientId, sub, sid };
      const what = `The logout token for ${clientId}`;
      const mend = "Check the client's back-channel logout URI, and that Portico's server can reach it.";
      await this.parts.outbox.queue(tx, { kind: LOGOUT_DELIVERY, payload, lifetime: DAY, what, mend, sub, clientId });
    }
  }
}
