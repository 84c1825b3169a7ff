import * as z from "zod";
import { InputError } from "../config/errors.js";
import { unprintable } from "../config/input.js";
import type { Store } from "../store/store.js";
import { searchColumns } from "../store/users.js";
import { loginKey, type User, userOf } from "./user-fields.js";

export interface UserSearch {
  /** The start of a user name, address, full name or family name. */
  query?: string;
  /** The `next` of the page before. */
  after?: string;
  limit?: number;
}

export interface UserPage {
  users: User[];
  next: string | null;
}

const printableText = z.string().refine((text) => !unprintable.test(text));

/** The search column that a page ended in, with its last key and `sub`. */
const position = z.tuple([z.int().min(0).lt(searchColumns.length), printableText, printableText]);
type Position = z.output<typeof position>;

function positionOf(cursor: string): Position {
  try {
    return position.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
  } catch {
    throw InputError.at("after", {
      en: "This is not the place where a page of users ended",
      de: "An dieser Stelle endete keine Seite der Benutzerliste",
    });
  }
}

/** Walks one index after another, from where the last page ended: a page reads only its own users and those shown before. */
export async function searchUsers(store: Store, { query = "", after, limit = 50 }: UserSearch): Promise<UserPage> {
  const prefix = loginKey(query);
  const [first, afterKey, afterSub]: Position = after ? positionOf(after) : [0, "", ""];
  if (unprintable.test(prefix)) return { users: [], next: null };

  const found: { user: User; at: Position }[] = [];
  // Everyone has a user name, so without a query the other indexes have no one to add.
  for (const [index, column] of searchColumns.slice(0, prefix ? undefined : 1).entries()) {
    if (index < first || found.length > limit) continue;
    const from: [string, string] = index === first ? [afterKey, afterSub] : ["", ""];
    const rows = await store.users.withPrefix(column, prefix, from, limit + 1 - found.length);
    for (const row of rows) found.push({ user: userOf(row), at: [index, row[column] ?? "", row.sub] });
  }
  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    users: found.slice(0, limit).map(({ user }) => user),
    next: last ? Buffer.from(JSON.stringify(last.at)).toString("base64url") : null,
  };
}
