import { setImmediate as nextTurn } from "node:timers/promises";
import { stringify } from "csv-stringify/sync";
import type { Actor } from "../../activity/activity.js";
import { printable } from "../../config/logger.js";
import type { Parts } from "../../parts.js";
import type { Store } from "../../store/store.js";
import type { UserRow } from "../../store/users.js";
import type { Region } from "../regions.js";
import { cellOfText } from "./cells.js";
import { regionList } from "./region-lists.js";

export interface ExportOptions {
  format: "csv" | "json";
  /** Without them, the users have no password where the file is imported. */
  passwordHashes: boolean;
  /** Excel takes a CSV file for UTF-8 only if it starts with one. */
  byteOrderMark?: boolean;
}

type Value = string | boolean | null | Region[];

interface Exported {
  user: UserRow;
  regions: Region[];
  ambassadorOf: Region[];
}

const columns: Record<string, (exported: Exported) => Value> = {
  username: ({ user }) => user.username,
  email: ({ user }) => user.email,
  email_verified: ({ user }) => user.emailVerified === 1,
  given_name: ({ user }) => user.givenName,
  family_name: ({ user }) => user.familyName,
  sub: ({ user }) => user.sub,
  picture: ({ user }) => user.picture,
  locale: ({ user }) => user.locale,
  active: ({ user }) => user.active === 1,
  admin: ({ user }) => user.admin === 1,
  regions: ({ regions }) => regions,
  ambassador_of: ({ ambassadorOf }) => ambassadorOf,
  password_hash: ({ user }) => user.passwordHash,
};

async function* everyone(store: Store): AsyncGenerator<Exported[]> {
  const regionsById = new Map((await store.regions.all()).map((region) => [region.id, region]));
  for (let users = await store.userBatches.after(""); users.length > 0; ) {
    const batch = new Map<string, Exported>(users.map((user) => [user.sub, { user, regions: [], ambassadorOf: [] }]));
    const memberships = await store.userBatches.membershipsOf([...batch.keys()]);
    for (const { sub, regionId, ambassador } of memberships.sort((one, other) => one.regionId - other.regionId)) {
      const region = regionsById.get(regionId) ?? (await store.regions.find({ id: regionId }));
      if (region) batch.get(sub)?.regions.push(region);
      if (region && ambassador) batch.get(sub)?.ambassadorOf.push(region);
    }
    yield [...batch.values()];
    await nextTurn();
    users = await store.userBatches.after(users.at(-1)?.sub ?? "");
  }
}

function cellOf(value: Value): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return cellOfText(Array.isArray(value) ? regionList(value) : (value ?? ""));
}

function csvLines(rows: string[][]): string {
  return stringify(rows, { record_delimiter: "windows", quoted_match: /[;|]/ });
}

/** Every user, as the pieces of a file that `importUsers` reads back. */
export async function* exportUsers(
  { store, activity }: Parts,
  actor: Actor,
  { format, passwordHashes, byteOrderMark }: ExportOptions,
): AsyncGenerator<string> {
  const summary = `Exported the users, ${passwordHashes ? "with" : "without"} their password hashes`;
  await activity.record({ category: "admin", action: "user.exported", actor, summary });
  const chosen = Object.entries(columns).filter(([name]) => passwordHashes || name !== "password_hash");

  if (format === "csv") {
    yield `${byteOrderMark ? "\ufeff" : ""}${csvLines([chosen.map(([name]) => name)])}`;
    for await (const batch of everyone(store)) {
      yield csvLines(batch.map((exported) => chosen.map(([, read]) => cellOf(read(exported)))));
    }
    return;
  }
  yield "[";
  let separator = "\n";
  for await (const batch of everyone(store)) {
    const objects = batch.map((exported) => Object.fromEntries(chosen.map(([name, read]) => [name, read(exported)])));
    yield separator + objects.map((object) => printable(JSON.stringify(object))).join(",\n");
    separator = ",\n";
  }
  yield "\n]\n";
}
