import { model, z } from "../../api/index.js";
import { type ClientSettings, DEVICE_GRANT_URN, grantTypes, signingAlgorithms } from "../../clients/client.js";
import { instant } from "./fields.js";

const texts = z.array(z.string());

const settings = {
  identifier: z.string().meta({ description: "The `client_id`. It cannot be changed", example: "wiki" }),
  name: z.string().meta({ description: "Shown at consent", example: "Community wiki" }),
  confidential: z.boolean().describe("Whether the client can keep a secret"),
  active: z.boolean(),
  redirectUris: texts.meta({ description: "Matched exactly", example: ["https://wiki.example.org/callback"] }),
  postLogoutRedirectUris: texts.describe("Where a user may be sent after sign-out"),
  scopes: texts.meta({ description: "The scopes that it may ask for", example: ["openid", "profile", "email"] }),
  impliedScopes: texts.describe("Added to each request for `openid`"),
  grantTypes: z.array(z.enum(grantTypes)),
  requiredRegions: z.array(z.int().min(0)).describe("A member of any of them is admitted. Empty admits everyone"),
  resources: texts.describe("The APIs that it may ask tokens for (RFC 8707)"),
  skipConsent: z.boolean().describe("For the operator's own apps"),
  requirePkce: z.boolean().describe("A public client needs PKCE in any case"),
  ignoreUnknownScopes: z.boolean().describe("Drops a scope that is unknown or not allowed, and does not refuse"),
  allowUnauthenticatedRefresh: z.boolean().describe("Lets a confidential client refresh without its credentials"),
  accessTokenAlg: z.enum(signingAlgorithms),
  claimsInIdToken: z.boolean().describe("Without it, the granted claims are only at userinfo"),
  requireSecondFactor: z.boolean(),
  backchannelLogoutUri: z.string().nullable().describe("Where logout tokens are posted"),
  jwks: z
    .object({ keys: z.array(z.record(z.string(), z.unknown())) })
    .nullable()
    .describe("Public keys. With them the client authenticates by `private_key_jwt` and has no secret"),
} satisfies { [Name in keyof ClientSettings]: z.ZodType<ClientSettings[Name]> };

const suppliedSecret = z.string().meta({ description: "In place of a generated secret", writeOnly: true });

// Strict, because a misspelt `requirePkce` that is dropped would leave a client less protected than its owner believes.
const changes = z
  .strictObject({
    ...settings,
    grantTypes: z.array(
      z.enum([...grantTypes, DEVICE_GRANT_URN]).transform((name) => (name === DEVICE_GRANT_URN ? "device_code" : name)),
    ),
    secret: suppliedSecret,
  })
  .partial();

export const Client = model("Client", z.object({ ...settings, createdAt: instant }));

export const SavedClient = model(
  "SavedClient",
  Client.extend({ secret: z.string().optional().describe("Only if this call set one. It cannot be shown again") }),
);

export const NewClient = model(
  "NewClient",
  changes.extend({ identifier: settings.identifier }).meta({
    description:
      "Left out, a client is public, with the scopes openid, profile and email, and the code and refresh grants",
    example: { identifier: "wiki", name: "Wiki", confidential: true, redirectUris: ["https://wiki.example.org/cb"] },
  }),
);

export const ClientChanges = model(
  "ClientChanges",
  changes.meta({ description: "What is left out stays. A list is replaced whole", example: { name: "Our wiki" } }),
);

export const SecretRotation = model(
  "SecretRotation",
  z
    .strictObject({
      keepOldSeconds: z.int().min(0).default(0).describe("How long the old secret goes on working"),
      secret: suppliedSecret.optional(),
    })
    .meta({ example: { keepOldSeconds: 3600 } }),
);
