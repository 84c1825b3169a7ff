// oidc-provider on its memory store, with JWT access tokens by resource indicators as its documentation describes.
import { createPrivateKey } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";
import { apiScope, redirectUri, resource, subOf, userScope } from "../fixture.mjs";
import { answers } from "./probe.mjs";

const { PORT, ALG, PRIVATE_KEYS, SECRET, STORE_SIZE } = process.env;
const DAY = 86_400;

/** Its store keeps only the last 1,000 entries. This is the same store, with room for more. */
async function largerStore() {
  const { default: MemoryAdapter } = await import("oidc-provider/lib/adapters/memory_adapter.js");
  const { default: Lru } = await import("oidc-provider/lib/helpers/lru.js");
  const entries = new Lru({ maxSize: Number(STORE_SIZE) });
  return { adapter: (model) => new MemoryAdapter(model, entries) };
}

const provider = new Provider(`http://127.0.0.1:${PORT}`, {
  ...(STORE_SIZE ? await largerStore() : {}),
  clients: [
    {
      client_id: "bench",
      client_secret: SECRET,
      redirect_uris: [redirectUri],
      grant_types: ["authorization_code", "refresh_token", "client_credentials"],
    },
  ],
  jwks: { keys: JSON.parse(PRIVATE_KEYS).map((pem) => createPrivateKey(pem).export({ format: "jwk" })) },
  cookies: { keys: [SECRET] },
  claims: {
    openid: ["sub", "preferred_username"],
    profile: ["name", "given_name", "family_name", "nickname", "locale"],
    email: ["email", "email_verified"],
  },
  findAccount: (_context, sub) => ({
    accountId: sub,
    claims: () => ({
      ...{ sub, preferred_username: sub, nickname: sub, locale: "de-DE" },
      ...{ name: `Sample ${sub}`, given_name: "Sample", family_name: sub },
      ...{ email: `${sub}@example.org`, email_verified: true },
    }),
  }),
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    resourceIndicators: {
      enabled: true,
      useGrantedResource: () => true,
      getResourceServerInfo: () => ({ scope: apiScope, accessTokenFormat: "jwt", jwt: { sign: { alg: ALG } } }),
    },
  },
  // From here on, what Portico does by default.
  conformIdTokenClaims: false,
  issueRefreshToken: () => true,
  rotateRefreshToken: true,
  expiresWithSession: () => false,
  ttl: {
    ...{ AccessToken: 3600, ClientCredentials: 3600, IdToken: 3600, AuthorizationCode: 600, Interaction: 3600 },
    ...{ RefreshToken: 30 * DAY, Grant: 30 * DAY, Session: 14 * DAY },
  },
});

function saveGrant(accountId) {
  const grant = new provider.Grant({ accountId, clientId: "bench" });
  grant.addOIDCScope(userScope);
  grant.addResourceScope(resource, apiScope);
  return grant.save();
}

/** Login and consent are the host's job with this library. They only prepare a round, so they ask nothing. */
async function interact(request, response) {
  const accountId = (await provider.interactionDetails(request, response)).params.login_hint;
  const result = { login: { accountId }, consent: { grantId: await saveGrant(accountId) } };
  await provider.interactionFinished(request, response, result);
}

/** Opaque ones: its userinfo endpoint takes no JWT. */
answers.accessTokens = async (count) => {
  const client = await provider.Client.find("bench");
  const tokens = [];
  for (let index = 0; index < count; index++) {
    const sub = subOf(index);
    const token = new provider.AccessToken({ client, accountId: sub, grantId: await saveGrant(sub), scope: userScope });
    tokens.push({ sub, token: await token.save() });
  }
  return tokens;
};

const callback = provider.callback();
createServer((request, response) =>
  (request.url.startsWith("/interaction/") ? interact : callback)(request, response),
).listen(Number(PORT), "127.0.0.1");
