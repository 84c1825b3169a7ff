import * as z from "zod";
import { line, ruled } from "../config/input.js";
import { canonicalLocale } from "../config/language.js";
import { isProtectedUrl } from "../config/loopback.js";
import { flag } from "../store/schema.js";
import type { SearchColumn, UserRow } from "../store/users.js";
import { newPassword } from "./passwords.js";
import { isSub } from "./subs.js";

/** Held by every transaction that changes a user: no constraint compares names with addresses, or counts administrators. */
export const USERS_LOCK = "users";

const LONGEST_KEY = 254;

/** A user as administrators see one. */
export interface User {
  sub: string;
  username: string;
  email: string | null;
  emailVerified: boolean;
  givenName: string | null;
  familyName: string | null;
  picture: string | null;
  locale: string | null;
  active: boolean;
  admin: boolean;
  hasPassword: boolean;
  createdAt: number;
}

/** What a user name or address is compared by. */
export function loginKey(typed: string): string {
  return typed.normalize("NFKC").toLowerCase().trim();
}

/** Left out, it stays as it is. Empty or null, it is cleared. */
function clearable(schema: z.ZodType<string>): z.ZodOptional<z.ZodType<string | null>> {
  const blankAsNull = (value: unknown): unknown => (typeof value === "string" && value.trim() === "" ? null : value);
  return z.preprocess(blankAsNull, schema.nullable()).optional();
}

const username = ruled(line(LONGEST_KEY), (value) => {
  if (/\p{Default_Ignorable_Code_Point}/u.test(value)) {
    return { en: "Invisible characters are not allowed", de: "Unsichtbare Zeichen sind nicht erlaubt" };
  }
  if (value.length > LONGEST_KEY || loginKey(value).length <= LONGEST_KEY) return undefined;
  return { en: "This user name is too long", de: "Dieser Benutzername ist zu lang" };
});

/** One mailbox, with nothing that a mail header would read as a name, a comment or a second recipient. */
const MAILBOX = /^[^\s\p{C}@<>()[\],;:\\"]{1,64}@[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)*$/u;

export const emailAddress = ruled(z.string().trim().normalize(), (value) =>
  value.length <= LONGEST_KEY && loginKey(value).length <= LONGEST_KEY && MAILBOX.test(value)
    ? undefined
    : { en: "Use an address such as name@example.org", de: "Bitte eine Adresse wie name@example.org angeben" },
);

const picture = ruled(line(2000), (value) => {
  const url = /^https?:\/\/[^\s\\"<>]+$/i.test(value) && URL.canParse(value) ? new URL(value) : undefined;
  if (url && isProtectedUrl(url) && !url.username && !url.password) return undefined;
  return { en: "Use the https address of an image", de: "Bitte die https-Adresse eines Bildes angeben" };
});

const locale = ruled(z.string().trim(), (value) =>
  canonicalLocale(value)
    ? undefined
    : { en: "Use a language tag such as en-GB", de: "Bitte ein Sprachkürzel wie de-DE angeben" },
).transform((value) => canonicalLocale(value) ?? value);

const sub = ruled(z.string().trim(), (value) =>
  isSub(value)
    ? undefined
    : {
        en: "Use up to 255 of A-Z, a-z, 0-9 and . _ ~ -, starting with a letter or digit",
        de: "Erlaubt sind bis zu 255 Zeichen aus A-Z, a-z, 0-9 und . _ ~ -, am Anfang ein Buchstabe oder eine Ziffer",
      },
);

/** All that members may change on their own. Apps link accounts by user name and address, so neither is here. */
export const profileSchema = z.strictObject({
  givenName: clearable(line(100)),
  familyName: clearable(line(100)),
  picture: clearable(picture),
  locale: clearable(locale),
});

export const userFields = {
  username,
  email: clearable(emailAddress),
  /** An address that an administrator enters counts as verified unless this says otherwise. */
  emailVerified: z.boolean().optional(),
  ...profileSchema.shape,
  sub: clearable(sub),
  active: z.boolean().optional(),
  admin: z.boolean().optional(),
};

export const newUserSchema = z.strictObject({ ...userFields, password: newPassword.optional() });
export const userChangesSchema = newUserSchema.omit({ sub: true }).partial();

export type NewUser = Omit<z.output<typeof newUserSchema>, "password">;

type Names = Pick<UserRow, "username" | "email" | "givenName" | "familyName">;

export function fullName({ givenName, familyName }: Pick<Names, "givenName" | "familyName">): string | undefined {
  return [givenName, familyName].filter(Boolean).join(" ") || undefined;
}

export function verifiedAddress({
  email,
  emailVerified,
}: Pick<UserRow, "email" | "emailVerified">): string | undefined {
  return (emailVerified && email) || undefined;
}

export function searchKeys(user: Names): Pick<UserRow, SearchColumn> {
  const keyOf = (text: string | null | undefined): string | null =>
    text ? [...loginKey(text)].slice(0, LONGEST_KEY).join("") : null;
  return {
    usernameKey: loginKey(user.username),
    emailKey: keyOf(user.email),
    nameKey: keyOf(fullName(user)),
    familyNameKey: keyOf(user.familyName),
  };
}

export function newUserRow(user: NewUser, given: Pick<UserRow, "sub" | "passwordHash" | "createdAt">): UserRow {
  const { username, email = null, givenName = null, familyName = null, picture = null, locale = null } = user;
  const names = { username, email, givenName, familyName };
  return {
    // Before the spreads: V8 gives each object that starts with one and then grows a shape of its own, which slows imports.
    picture,
    locale,
    ...given,
    ...names,
    ...searchKeys(names),
    emailVerified: flag(email !== null && (user.emailVerified ?? true)),
    active: flag(user.active ?? true),
    admin: flag(user.admin ?? false),
    passwordVersion: 0,
  };
}

export function userOf(row: UserRow): User {
  return {
    sub: row.sub,
    username: row.username,
    email: row.email,
    emailVerified: row.emailVerified === 1,
    givenName: row.givenName,
    familyName: row.familyName,
    picture: row.picture,
    locale: row.locale,
    active: row.active === 1,
    admin: row.admin === 1,
    hasPassword: row.passwordHash !== null,
    createdAt: row.createdAt,
  };
}
