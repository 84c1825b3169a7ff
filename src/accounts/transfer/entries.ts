import { setImmediate as nextTurn } from "node:timers/promises";
import * as z from "zod";
import { InputError } from "../../config/errors.js";
import { parseInput } from "../../config/input.js";
import type { Text } from "../../config/language.js";
import { USERS_PER_BATCH } from "../../store/user-batches.js";
import type { UserRow } from "../../store/users.js";
import { importedHash } from "../imported-hashes.js";
import { newUserRow, userFields } from "../user-fields.js";
import type { Field, Source, SourceRow } from "./columns.js";
import { type NamedRegion, RegionFault, type RegionLists } from "./region-lists.js";
import { quoted, type Remark } from "./report.js";

/** A row that keeps every rule that can be checked without the database. */
export interface Entry {
  line: number;
  /** Its `sub` is "" until one is chosen, if the file gives none. */
  user: UserRow;
  /** Each region, and whether the user is its ambassador. */
  regions: Map<NamedRegion, boolean>;
}

const rowSchema = z.object({ ...userFields, passwordHash: importedHash.optional() });

const flags: readonly string[] = ["active", "admin", "emailVerified"] satisfies Field[];
const YES = /^(1|true|t|yes|y|wahr|ja|j)$/i;
const NO = /^(0|false|f|no|n|falsch|nein)$/i;
const notAFlag: Text = { en: "Use yes or no (or true/false, 1/0)", de: "Bitte ja oder nein angeben (oder 1/0)" };

/** The value as the schema wants it. Undefined is a value that is left out. */
function typed(field: string, value: unknown): unknown {
  const text = Number.isSafeInteger(value) ? String(value) : value;
  if (typeof text !== "string") return text ?? undefined;
  if (text.trim() === "") return undefined;
  if (!flags.includes(field)) return text;
  return YES.test(text.trim()) || (NO.test(text.trim()) ? false : text);
}

type Complain = (field: Field, message: Text) => void;

function userIn({ values }: SourceRow, createdAt: number, complain: Complain): UserRow | undefined {
  const input: Record<string, unknown> = {};
  for (const field in values) input[field] = typed(field, values[field as Field]);
  try {
    const user = parseInput(rowSchema, input);
    return newUserRow(user, { sub: user.sub ?? "", passwordHash: user.passwordHash ?? null, createdAt });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    for (const { field, message } of error.problems) {
      const { en, de } = flags.includes(field) ? notAFlag : message;
      // What stands in place of a hash may be a password.
      const value = field !== "passwordHash" && typeof input[field] === "string" ? `${quoted(input[field])}: ` : "";
      complain(field as Field, { en: `${value}${en}.`, de: `${value}${de}.` });
    }
    return undefined;
  }
}

function regionsIn({ values }: SourceRow, lists: RegionLists, complain: Complain): Entry["regions"] {
  const regions: Entry["regions"] = new Map();
  for (const field of ["regions", "ambassadorOf"] as const) {
    try {
      for (const region of lists.read(values[field])) regions.set(region, field === "ambassadorOf");
    } catch (error) {
      if (!(error instanceof RegionFault)) throw error;
      complain(field, error.text);
    }
  }
  return regions;
}

/** Notes the line that has a value, and complains if an earlier one has it. */
function claims(): (line: number, user: UserRow, complain: Complain) => void {
  const [subs, logins] = [new Map<string, number>(), new Map<string, number>()];
  return (line, user, complain) => {
    const claim = (lines: Map<string, number>, key: string | null, field: "sub" | "username" | "email"): void => {
      const first = key ? lines.get(key) : undefined;
      if (key && first === undefined) lines.set(key, line);
      if (first === undefined) return;
      const value = quoted(user[field] ?? "");
      complain(field, { en: `${value} is in line ${first} too.`, de: `${value} steht auch in Zeile ${first}.` });
    };
    claim(subs, user.sub, "sub");
    // The login form takes either, so names and addresses must differ from each other too.
    claim(logins, user.usernameKey, "username");
    if (user.emailKey !== user.usernameKey) claim(logins, user.emailKey, "email");
  };
}

/** The good rows. What is wrong with the others goes to `problems`. */
export async function readEntries(
  source: Source,
  { lists, createdAt, problems }: { lists: RegionLists; createdAt: number; problems: Remark[] },
): Promise<Entry[]> {
  const entries: Entry[] = [];
  const claim = claims();
  let count = 0;
  for await (const row of source.rows) {
    const { line } = row;
    const before = problems.length;
    const complain: Complain = (field, message) =>
      void problems.push({ line, column: source.headings[field] ?? field, message });
    const user = userIn(row, createdAt, complain);
    const regions = regionsIn(row, lists, complain);
    if (user) claim(line, user, complain);
    if (user && problems.length === before) entries.push({ line, user, regions });
    if (++count % USERS_PER_BATCH === 0) await nextTurn();
  }
  return entries;
}
