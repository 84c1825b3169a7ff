import { resolve } from "node:path";
import * as z from "zod";
import { clientAddressResolver } from "../api/client-address.js";
import { ConfigurationError, messageOf } from "./errors.js";
import { line } from "./input.js";
import { canonicalLocale } from "./language.js";
import { isProtectedUrl } from "./loopback.js";

const DAY_SECONDS = 86_400;

function whole(min: number, max: number): z.ZodType<number, number | string> {
  const error = `must be a whole number from ${min} to ${max}`;
  const digits = z.string().regex(/^\d+$/, error).transform(Number);
  return z.union([z.number(), digits], error).pipe(z.int(error).min(min, error).max(max, error));
}

const lifetime = whole(1, 3650 * DAY_SECONDS);

function urlWith(...protocols: string[]): z.ZodString {
  return z.string().refine((text) => URL.canParse(text) && protocols.includes(new URL(text).protocol), {
    error: `must be a URL that starts with ${protocols.map((protocol) => `${protocol}//`).join(" or ")}`,
    abort: true,
  });
}

const issuer = urlWith("https:", "http:")
  .refine((text) => isProtectedUrl(new URL(text)), "must be https unless its host is localhost or a loopback address")
  .refine((text) => !/[?#@]/.test(text), "must have no query, fragment or user part")
  .refine((text) => /^(\/[\w.~-]+)*\/*$/.test(new URL(text).pathname), "may have only A-Z, 0-9 and ._~- in its path")
  .transform((text) => new URL(text).href.replace(/\/+$/, ""));

const trustedProxies = z
  .union([z.array(z.string()), z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean))])
  .superRefine((proxies, context) => {
    try {
      clientAddressResolver(proxies);
    } catch (error) {
      context.addIssue({ code: "custom", message: `must list addresses or CIDR ranges (${messageOf(error)})` });
    }
  });

/** Every setting. `refreshGraceSeconds` is `PORTICO_REFRESH_GRACE_SECONDS` in the environment. */
const settingsSchema = z.strictObject({
  issuer: issuer.optional(),
  host: z.string().min(1).default("127.0.0.1"),
  port: whole(0, 65_535).default(4000),
  dataDir: z.string().min(1).default("./data"),
  databaseUrl: urlWith("postgres:", "postgresql:").optional(),
  databasePoolSize: whole(2, 1000).default(10),
  trustedProxies: trustedProxies.default([]),

  siteName: line(80).default("Portico"),
  logo: z
    .string()
    .regex(/\.(svg|png|jpe?g|webp)$/i, "must be the path of an SVG, PNG, JPEG or WebP file")
    .optional(),
  defaultLocale: z
    .string()
    .transform(canonicalLocale)
    .pipe(z.string("must be a language tag such as en-GB"))
    .default("de-DE"),

  codeLifetimeSeconds: lifetime.default(600),
  accessTokenLifetimeSeconds: lifetime.default(3600),
  idTokenLifetimeSeconds: lifetime.default(3600),
  refreshTokenLifetimeSeconds: lifetime.default(30 * DAY_SECONDS),
  refreshGraceSeconds: whole(0, 3600).default(30),
  // Browsers keep no cookie for longer than 400 days.
  sessionLifetimeSeconds: whole(1, 400 * DAY_SECONDS).default(14 * DAY_SECONDS),
  deviceCodeLifetimeSeconds: lifetime.default(600),
  invitationLifetimeSeconds: lifetime.default(7 * DAY_SECONDS),
  resetLifetimeSeconds: lifetime.default(3600),
  keyPublishSeconds: whole(0, 30 * DAY_SECONDS).default(3600),

  loginFailuresPerAccount: whole(1, 1_000_000).default(10),
  loginFailuresPerAddress: whole(1, 1_000_000).default(50),
  loginWindowSeconds: whole(1, DAY_SECONDS).default(900),

  smtpUrl: urlWith("smtp:", "smtps:").optional(),
  mailFrom: line(320).optional(),

  activityMaxAgeDays: whole(1, 3650).default(90),
  activityMaxEntries: whole(10, 100_000_000).default(100_000),
  logLevel: z.enum(["debug", "info", "warn", "error", "silent"]).default("info"),
  metricsToken: z.string().min(16, "must have at least 16 characters").optional(),
});

export type SettingsInput = z.input<typeof settingsSchema>;

export interface Settings extends Omit<z.output<typeof settingsSchema>, "issuer"> {
  /** Canonical: no trailing slash. Every URL is `issuer + path`. */
  issuer: string;
  /** The issuer's path: "" or "/like/this". */
  basePath: string;
}

export const settingNames = Object.keys(settingsSchema.shape) as (keyof SettingsInput)[];

export function environmentName(setting: string): string {
  return `PORTICO_${setting.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

export function parseSettings(input: SettingsInput): Settings {
  const result = settingsSchema.safeParse(input);
  if (!result.success) {
    // The value is not repeated: it may hold a password.
    const lines = result.error.issues.map(({ path: [name], message }) =>
      name === undefined ? message : `${environmentName(String(name))} (option ${String(name)}): ${message}`,
    );
    throw new ConfigurationError(lines.join("\n"));
  }
  const { issuer = `http://localhost${result.data.port === 80 ? "" : `:${result.data.port}`}`, ...rest } = result.data;
  return { ...rest, issuer, basePath: new URL(issuer).pathname.replace(/\/$/, ""), dataDir: resolve(rest.dataDir) };
}
