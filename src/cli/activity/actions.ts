import type { Command } from "commander";
import { loginKey } from "../../accounts/user-fields.js";
import type { Core } from "../../core.js";
import { eventCategories } from "../../store/events.js";
import type { Result } from "../action.js";
import { CommandError } from "../failure.js";
import { details, moment, table } from "../table.js";

interface Filters extends Partial<Record<"category" | "action" | "user" | "client" | "actor" | "address", string>> {
  since?: (now: number) => number;
  until?: (now: number) => number;
  limit: number;
}

export async function list({ activity, store, clock }: Core, filters: Filters): Promise<Result> {
  const { action, actor, address, user, client: clientId, since, until, limit } = filters;
  const category = eventCategories.find((name) => name === filters.category);
  if (category !== filters.category) throw new CommandError(`--category: use one of ${eventCategories.join(", ")}`);
  // Someone who has been deleted is still in the log, under their sub.
  const sub = user && ((await store.users.withLoginKey(loginKey(user)))[0]?.sub ?? user);
  const times = { from: since?.(clock()), until: until?.(clock()) };
  const events = await activity.list({ category, action, actor, address, sub, clientId, ...times }, limit);
  const rows = events.map((event) => ({
    time: moment(event.at),
    action: event.action,
    who: event.actor ?? event.sub,
    client: event.clientId,
    reference: event.reference,
    what: event.cause ? `${event.summary}: ${event.cause}` : event.summary,
  }));
  return { value: events, lines: table(rows, "No entry matches.") };
}

export async function explain({ activity, settings }: Core, _flags: object, command: Command): Promise<Result> {
  const reference = command.args[0] ?? "";
  const event = await activity.explain(reference);
  if (!event) {
    throw new CommandError(
      `The log has no refusal ${JSON.stringify(reference)}. A reference looks like 7K3M-Q9XD. Entries are kept for up to ` +
        `${settings.activityMaxAgeDays} days; "portico activity --category refusal" lists the latest.`,
    );
  }
  const lines = details({
    Reference: event.reference,
    Time: moment(event.at),
    Client: event.clientId ?? undefined,
    User: event.sub ?? undefined,
    Address: event.address ?? undefined,
    Answer: `${event.action}: ${event.summary}`,
    Cause: event.cause ?? undefined,
    Mend: event.mend ?? undefined,
  });
  return { value: event, lines };
}
