import * as z from "zod";
import type { Actor } from "../activity/activity.js";
import { clientOf } from "../clients/client.js";
import type { Reviews } from "../clients/reviews.js";
import { InputError } from "../config/errors.js";
import { line, parseInput, ruled } from "../config/input.js";
import type { FollowUp } from "../outbox/outbox.js";
import type { Parts } from "../parts.js";
import { flag } from "../store/schema.js";
import type { Store } from "../store/store.js";
import { isSub } from "./subs.js";
import { requireUser } from "./user-records.js";

/** Held by every transaction that adds, renames or removes a region. */
const REGIONS_LOCK = "regions";

const HIGHEST_ID = 2 ** 31 - 1;

export interface Region {
  id: number;
  name: string;
}

export interface Member {
  sub: string;
  username: string;
  ambassador: boolean;
}

function isRegionId(id: number): boolean {
  return Number.isInteger(id) && id >= 0 && id <= HIGHEST_ID;
}

const regionId = ruled(z.number(), (id) =>
  isRegionId(id)
    ? undefined
    : { en: `Use a whole number from 0 to ${HIGHEST_ID}`, de: `Bitte eine ganze Zahl von 0 bis ${HIGHEST_ID} angeben` },
);

export const newRegionSchema = z.strictObject({ id: regionId.optional(), name: line(100) });

async function requireRegion(store: Store, id: number): Promise<Region> {
  const region = isRegionId(id) ? await store.regions.find({ id }) : undefined;
  if (region) return region;
  throw InputError.at("", { en: `There is no region ${id}`, de: `Es gibt keine Region ${id}` }, "not-found");
}

function noMember(username: string, region: string): InputError {
  const message = { en: `${username} is not a member of ${region}`, de: `${username} ist kein Mitglied von ${region}` };
  return InputError.at("", message, "not-found");
}

/** Apps turn the names into groups, so two regions cannot share one. */
async function refuseTakenName(tx: Store, name: string): Promise<void> {
  const other = await tx.regions.find({ name });
  if (!other) return;
  const message = { en: `Region ${other.id} has this name`, de: `Die Region ${other.id} trägt diesen Namen` };
  throw InputError.at("name", message, "conflict");
}

/** The groups of a community. */
export class Regions {
  constructor(private readonly parts: Parts & { reviews: Reviews }) {}

  all(): Promise<Region[]> {
    return this.parts.store.regions.all();
  }

  /** With the number of members, which takes a pass over all memberships. */
  async list(): Promise<(Region & { members: number })[]> {
    const counts = await this.parts.store.regions.memberCounts();
    return (await this.all()).map((region) => ({ ...region, members: counts.get(region.id) ?? 0 }));
  }

  get(id: number): Promise<Region> {
    return requireRegion(this.parts.store, id);
  }

  async members(
    id: number,
    { after = "", limit = 50 }: { after?: string; limit?: number } = {},
  ): Promise<{ members: Member[]; next: string | null }> {
    await this.get(id);
    if (after !== "" && !isSub(after)) {
      throw InputError.at("after", {
        en: "This is not the sub of a member",
        de: "Dies ist keine Kennung eines Mitglieds",
      });
    }
    const rows = await this.parts.store.regions.members(id, after, limit + 1);
    const members = rows.slice(0, limit).map((row) => ({ ...row, ambassador: row.ambassador === 1 }));
    return { members, next: rows.length > limit ? (members.at(-1)?.sub ?? null) : null };
  }

  async add(actor: Actor, input: unknown): Promise<Region> {
    const given = parseInput(newRegionSchema, input);
    return this.parts.store.exclusively(REGIONS_LOCK, async (tx) => {
      // A client may still require a deleted region, and must not come to admit a new one's members by chance.
      const highest = Number((await tx.meta.get("highestRegionId")) ?? 0);
      const { id, name } = { ...given, id: given.id ?? highest + 1 };
      if (!isRegionId(id)) {
        throw InputError.at("id", {
          en: "No higher id is left: choose one",
          de: "Es ist keine höhere ID frei: bitte eine wählen",
        });
      }
      if (await tx.regions.find({ id })) {
        throw InputError.at("id", { en: `Region ${id} exists`, de: `Die Region ${id} gibt es bereits` }, "conflict");
      }
      await refuseTakenName(tx, name);
      await tx.regions.insert({ id, name });
      if (id > highest) await tx.meta.set("highestRegionId", String(id));
      await this.record(tx, { action: "region.added", actor, summary: `Added the region ${id} (${name})` });
      return { id, name };
    });
  }

  async rename(actor: Actor, id: number, newName: unknown): Promise<Region> {
    const { name } = parseInput(newRegionSchema, { name: newName });
    return this.parts.store.exclusively(REGIONS_LOCK, async (tx) => {
      const before = await requireRegion(tx, id);
      if (before.name === name) return before;
      await refuseTakenName(tx, name);
      await tx.regions.update({ id, name });
      const summary = `Renamed the region ${id} from ${before.name} to ${name}`;
      await this.record(tx, { action: "region.updated", actor, summary });
      return { id, name };
    });
  }

  /** Clients that require the region go on requiring it, so its deletion opens none of them. */
  async remove(actor: Actor, id: number): Promise<void> {
    const reviews = await this.parts.store.exclusively(REGIONS_LOCK, async (tx) => {
      const { name } = await requireRegion(tx, id);
      await tx.regions.delete(id);
      await this.record(tx, { action: "region.removed", actor, summary: `Removed the region ${id} (${name})` });
      const queued: FollowUp[] = [];
      for (const { identifier: clientId, requiredRegions } of (await tx.clients.all()).map(clientOf)) {
        if (requiredRegions.includes(id)) queued.push(await this.parts.reviews.queue(tx, { clientId }));
      }
      return queued;
    });
    for (const review of reviews) await review();
  }

  /** For someone who is a member already, it sets whether they are an ambassador. */
  join(actor: Actor, id: number, sub: string, ambassador = false, { membersOnly = false } = {}): Promise<Member> {
    return this.parts.store.transaction(async (tx) => {
      const { name } = await requireRegion(tx, id);
      const { username } = await requireUser(tx, sub);
      const row = { regionId: id, sub, ambassador: flag(ambassador) };
      if (!membersOnly) await tx.regions.join(row);
      else if (!(await tx.regions.changeRole(row))) throw noMember(username, name);
      const summary = `Made ${username} ${ambassador ? "an ambassador" : "a member"} of the region ${id} (${name})`;
      await this.record(tx, { action: "region.joined", actor, sub, summary });
      return { sub, username, ambassador };
    });
  }

  async leave(actor: Actor, id: number, sub: string): Promise<void> {
    const review = await this.parts.store.transaction(async (tx) => {
      const { name } = await requireRegion(tx, id);
      const { username } = await requireUser(tx, sub);
      if (!(await tx.regions.leave(id, sub))) throw noMember(username, name);
      const summary = `Took ${username} out of the region ${id} (${name})`;
      await this.record(tx, { action: "region.left", actor, sub, summary });
      return this.parts.reviews.queue(tx, { sub });
    });
    await review();
  }

  private record(tx: Store, entry: { action: string; actor: Actor; sub?: string; summary: string }): Promise<void> {
    return this.parts.activity.record({ category: "admin", ...entry }, tx);
  }
}
