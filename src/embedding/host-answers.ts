import * as z from "zod";
import type { Account } from "../accounts/accounts.js";
import { ConfigurationError } from "../config/errors.js";
import { canonicalLocale } from "../config/language.js";

/** OpenID Connect Core §2 allows 255 ASCII characters. Spaces and `client:` mark actors that are no users. */
export const hostSub = z
  .string("must be a string: write String(id) for a number")
  .regex(/^[!-~]{1,255}$/, "must be 1 to 255 ASCII characters without spaces")
  .refine((sub) => !sub.startsWith("client:"), 'must not start with "client:"');

export const hostSessionName = z.object({ sub: hostSub, sessionId: z.string().min(1) });

export const hostSession = hostSessionName.extend({
  authTime: z.date("must be a valid Date"),
  amr: z.array(z.string().regex(/^[!-~]{1,40}$/, "must be one word")).default([]),
});

const optionalText = z
  .string()
  .nullish()
  .transform((text) => text?.trim() || undefined);

export const hostUser = z.object({
  username: z.string().min(1),
  active: z.boolean().default(true),
  admin: z.boolean().default(false),
  email: optionalText,
  emailVerified: z.boolean().default(false),
  name: optionalText,
  givenName: optionalText,
  familyName: optionalText,
  picture: optionalText,
  locale: optionalText,
  regions: z
    .array(z.object({ id: z.int().min(0), name: z.string(), ambassador: z.boolean().default(false) }))
    .default([]),
});

/** `source` says where the value came from. The value itself is not repeated: it may hold a secret. */
export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown, source: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => [z.core.toDotPath(path), message].filter(Boolean));
  throw new ConfigurationError(`${source} is wrong: ${faults.map((fault) => fault.join(": ")).join("; ")}`);
}

export function isWebUrl(text: string, base?: string): boolean {
  return URL.canParse(text, base) && /^https?:$/.test(new URL(text, base).protocol);
}

/** Users type their picture and locale themselves, so a bad one is left out and locks nobody out. */
export function accountOf(sub: string, { emailVerified, ...user }: z.output<typeof hostUser>): Account {
  return {
    ...user,
    sub,
    email: emailVerified ? user.email : undefined,
    name: user.name ?? ([user.givenName, user.familyName].filter(Boolean).join(" ") || undefined),
    picture: user.picture && isWebUrl(user.picture) ? user.picture : undefined,
    locale: user.locale && canonicalLocale(user.locale),
  };
}
