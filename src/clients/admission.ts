import { type Account, passedSecondFactor } from "../accounts/accounts.js";
import { listed } from "../activity/wording.js";
import type { Client } from "./client.js";
import type { PolicySettings } from "./policy.js";

export interface Denial {
  reason: "client" | "user" | "region" | "second-factor";
  cause: string;
  mend: string;
}

export interface Applicant {
  account: Account | undefined;
  /** How the user proved who they are. */
  amr: readonly string[];
}

export function inRequiredRegion({ requiredRegions }: Client, { regions }: Account): boolean {
  return requiredRegions.length === 0 || regions.some(({ id }) => requiredRegions.includes(id));
}

export function needsSecondFactor(client: Client, account: Account, policy: PolicySettings): boolean {
  return client.requireSecondFactor || (account.admin && policy.requireAdminSecondFactor);
}

/** May this user use this client now? Every path asks here. The answer is why not, or undefined for yes. */
export function denial(client: Client, { account, amr }: Applicant, policy: PolicySettings): Denial | undefined {
  const { identifier, requiredRegions } = client;
  if (!client.active) {
    return { reason: "client", cause: `The client ${identifier} is deactivated`, mend: "Activate the client." };
  }
  if (!account) return { reason: "user", cause: "The user no longer exists", mend: "They need a new account." };
  if (!account.active) {
    return { reason: "user", cause: `The user ${account.username} is deactivated`, mend: "Activate the user." };
  }
  if (!inRequiredRegion(client, account)) {
    const theirs = listed(account.regions.slice(0, 20).map(({ id, name }) => `${id} (${name})`));
    return {
      reason: "region",
      cause: `The client ${identifier} admits only members of region ${requiredRegions.join(" or ")}; the regions of ${account.username} are: ${theirs}`,
      mend: "Add the user to one of those regions, or change the client's required regions.",
    };
  }
  if (needsSecondFactor(client, account, policy) && !passedSecondFactor(amr)) {
    const rule = client.requireSecondFactor ? `The client ${identifier} requires` : "Administrators need";
    return {
      reason: "second-factor",
      cause: `${rule} a second factor, and ${account.username} signed in without one`,
      mend: "The user signs in again in a browser, and is asked for a second factor or led to enrol one.",
    };
  }
  return undefined;
}
