import { createPublicKey, type JsonWebKey } from "node:crypto";
import * as z from "zod";
import type { Problem } from "../config/errors.js";
import { line, ruled } from "../config/input.js";
import type { Text } from "../config/language.js";
import type { ClientRow } from "../store/clients.js";
import { backchannelUriFault, redirectUriFault, resourceFault } from "./addresses.js";

export const grantTypes = [
  "authorization_code",
  "refresh_token",
  "client_credentials",
  "password",
  "device_code",
] as const;
export type GrantType = (typeof grantTypes)[number];

/** What `device_code` is called on the wire (RFC 8628 §3.4). Settings take either name. */
export const DEVICE_GRANT_URN = "urn:ietf:params:oauth:grant-type:device_code";

export const signingAlgorithms = ["RS256", "ES256"] as const;
export type SigningAlgorithm = (typeof signingAlgorithms)[number];

export interface PublicKeySet {
  keys: Record<string, unknown>[];
}

export interface ClientSettings {
  identifier: string;
  name: string;
  confidential: boolean;
  active: boolean;
  redirectUris: string[];
  postLogoutRedirectUris: string[];
  scopes: string[];
  impliedScopes: string[];
  grantTypes: GrantType[];
  requiredRegions: number[];
  resources: string[];
  skipConsent: boolean;
  requirePkce: boolean;
  ignoreUnknownScopes: boolean;
  allowUnauthenticatedRefresh: boolean;
  accessTokenAlg: SigningAlgorithm;
  claimsInIdToken: boolean;
  requireSecondFactor: boolean;
  backchannelLogoutUri: string | null;
  /** With keys, the client authenticates by `private_key_jwt` and has no secret. */
  jwks: PublicKeySet | null;
}

/** It holds nothing secret, so it can be shown whole. */
export interface Client extends ClientSettings {
  createdAt: number;
}

export const clientDefaults: Omit<ClientSettings, "identifier" | "name"> = {
  confidential: false,
  active: true,
  redirectUris: [],
  postLogoutRedirectUris: [],
  scopes: ["openid", "profile", "email"],
  impliedScopes: [],
  grantTypes: ["authorization_code", "refresh_token"],
  requiredRegions: [],
  resources: [],
  skipConsent: false,
  requirePkce: false,
  ignoreUnknownScopes: false,
  allowUnauthenticatedRefresh: false,
  accessTokenAlg: "RS256",
  claimsInIdToken: true,
  requireSecondFactor: false,
  backchannelLogoutUri: null,
  jwks: null,
};

export function clientOf({ identifier, settings, createdAt }: ClientRow): Client {
  return { identifier, name: identifier, ...clientDefaults, ...JSON.parse(settings), createdAt };
}

function setOf<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z
    .array(item)
    .max(1000)
    .overwrite((items) => [...new Set(items)]);
}

function publicKeyFault(jwk: Record<string, unknown>): Text | undefined {
  if ("d" in jwk || "k" in jwk) {
    return {
      en: "This holds a private key. Give only public keys.",
      de: "Dies enthält einen privaten Schlüssel. Bitte nur öffentliche angeben.",
    };
  }
  try {
    const key = createPublicKey({ key: jwk as JsonWebKey, format: "jwk" });
    const strongRsa = (key.asymmetricKeyDetails?.modulusLength ?? 0) >= 2048;
    if (strongRsa || ["P-256", "P-384", "P-521", "Ed25519"].includes(String(jwk.crv))) return undefined;
  } catch {
    // What cannot be read gets the same advice as what is too weak.
  }
  return {
    en: "Each key must be a JWK for RSA with 2048 bits or more, P-256, P-384, P-521 or Ed25519",
    de: "Jeder Schlüssel muss ein JWK für RSA ab 2048 Bit, P-256, P-384, P-521 oder Ed25519 sein",
  };
}

const identifier = ruled(z.string().trim(), (value) =>
  /^[A-Za-z0-9][\w.~@-]{0,99}$/.test(value)
    ? undefined
    : {
        en: "Use 1 to 100 letters, digits and . _ ~ @ -, starting with a letter or digit",
        de: "Erlaubt sind 1 bis 100 Buchstaben, Ziffern und . _ ~ @ -, beginnend mit Buchstabe oder Ziffer",
      },
);

const regionId = ruled(z.custom<number>(), (value) =>
  Number.isSafeInteger(value) && value >= 0
    ? undefined
    : { en: "A region id is a whole number", de: "Eine Regions-ID ist eine ganze Zahl" },
);

/** Any of a client's settings. Each is checked alone here, and against the others by `contradictions`. */
export const clientChanges = z
  .strictObject({
    identifier,
    name: line(100),
    confidential: z.boolean(),
    active: z.boolean(),
    redirectUris: setOf(ruled(z.string().trim(), redirectUriFault)),
    postLogoutRedirectUris: setOf(ruled(z.string().trim(), redirectUriFault)),
    scopes: setOf(z.string().trim()),
    impliedScopes: setOf(z.string().trim()),
    grantTypes: setOf(z.preprocess((name) => (name === DEVICE_GRANT_URN ? "device_code" : name), z.enum(grantTypes))),
    requiredRegions: setOf(regionId),
    resources: setOf(ruled(z.string().trim(), resourceFault)),
    skipConsent: z.boolean(),
    requirePkce: z.boolean(),
    ignoreUnknownScopes: z.boolean(),
    allowUnauthenticatedRefresh: z.boolean(),
    accessTokenAlg: z.enum(signingAlgorithms),
    claimsInIdToken: z.boolean(),
    requireSecondFactor: z.boolean(),
    backchannelLogoutUri: ruled(z.string().trim(), backchannelUriFault).nullable(),
    jwks: z
      .object({
        keys: z
          .array(ruled(z.record(z.string(), z.unknown()), publicKeyFault))
          .min(1)
          .max(10),
      })
      .nullable(),
    /** One that the operator supplies, in place of a generated one. */
    secret: ruled(z.string(), (value) =>
      /^[^\p{Cc}\p{Cs}]{8,1024}$/u.test(value)
        ? undefined
        : { en: "Use 8 to 1,024 characters on one line", de: "Bitte 8 bis 1.024 Zeichen in einer Zeile verwenden" },
    ),
  })
  .partial();

export type ClientInput = Partial<ClientSettings> & { secret?: string };

export function hasSecret(client: ClientSettings): boolean {
  return client.confidential && client.jwks === null;
}

export function contradictions(client: ClientSettings, knownScopes: readonly string[]): Problem[] {
  const problems: Problem[] = [];
  const add = (field: keyof ClientSettings, en: string, de: string): number =>
    problems.push({ field, message: { en, de } });

  for (const scope of client.scopes.filter((name) => !knownScopes.includes(name))) {
    const [name, known] = [JSON.stringify(scope), knownScopes.join(", ")];
    add(
      "scopes",
      `There is no scope ${name}. Add it first, or use: ${known}`,
      `Den Scope ${name} gibt es nicht. Bitte erst anlegen, oder wählen aus: ${known}`,
    );
  }
  for (const scope of client.impliedScopes.filter((name) => !client.scopes.includes(name))) {
    const name = JSON.stringify(scope);
    add("impliedScopes", `${name} is not among the client's scopes`, `${name} gehört nicht zu den Scopes des Clients`);
  }
  if (client.grantTypes.includes("authorization_code") && client.redirectUris.length === 0) {
    add(
      "redirectUris",
      "The authorization_code grant needs a redirect URI",
      "Der Grant authorization_code braucht eine Redirect-URI",
    );
  }
  if (client.confidential) return problems;
  for (const grant of client.grantTypes.filter((name) => name === "client_credentials" || name === "password")) {
    add(
      "grantTypes",
      `Only a confidential client can have the ${grant} grant`,
      `Nur ein vertraulicher Client kann den Grant ${grant} haben`,
    );
  }
  if (client.jwks)
    add("jwks", "Only a confidential client can have keys", "Nur ein vertraulicher Client kann Schlüssel haben");
  return problems;
}
