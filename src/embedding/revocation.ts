import * as z from "zod";
import { hostApplication } from "../activity/activity.js";
import type { Core } from "../core.js";
import { sidOf } from "./embedded-accounts.js";
import { checked, hostSessionName, hostSub } from "./host-answers.js";

const revocationOptions = z.strictObject({ clientId: z.string().min(1).optional() }).default({});

export async function revokeGrants({ store, access, activity }: Core, user: unknown, options: unknown): Promise<void> {
  const sub = checked(hostSub, user, "The sub given to revokeGrants");
  const { clientId } = checked(revocationOptions, options, "The second argument of revokeGrants");
  await store.transaction(async (tx) => {
    await access.forget(clientId ? { sub, clientId } : { sub }, "the host application withdrew its access", tx);
    const summary = `Withdrew the access of ${clientId ?? "every app"}`;
    const actor = hostApplication;
    await activity.record({ category: "account", action: "access.withdrawn", actor, sub, clientId, summary }, tx);
  });
}

export async function endHostSession({ access }: Core, given: unknown): Promise<void> {
  const session = checked(hostSessionName, given, "The session given to endSession");
  await access.endSession({ sub: session.sub, sid: sidOf(session) }, "the user signed out at the host");
}
