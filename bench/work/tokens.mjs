import { apiScope, resource, subOf } from "../fixture.mjs";
import { checkJwt, expect, jsonOf, userTokensOf } from "./checks.mjs";
import { eachClient } from "./client.mjs";
import { signIn } from "./sign-in.mjs";

export const clientCredentials = eachClient((client) => {
  const form = new URLSearchParams({ grant_type: "client_credentials", scope: apiScope, resource }).toString();
  let previous;
  return async () => {
    const { access_token } = jsonOf(await client.token(form));
    checkJwt(client.system, access_token, client.system.alg, { aud: resource, scope: apiScope });
    expect(access_token !== previous, "a new token");
    previous = access_token;
  };
});

async function refresh(client, chain) {
  const response = await client.token(`grant_type=refresh_token&refresh_token=${chain.token}`);
  const { refresh_token } = userTokensOf(client.system, response, chain.sub);
  expect(refresh_token !== chain.token, "a rotated refresh token");
  chain.token = refresh_token;
}

/** Each round has new chains, since oidc-provider's memory store slows down as a chain grows. */
export const refreshChains = eachClient(async (client, index) => {
  const sub = subOf(index);
  const chain = { sub, token: (await signIn(client, sub, { withPages: true })).refresh_token };
  return () => refresh(client, chain);
});

/** Gives a function that walks through a system's list, and goes on in the next round where it stopped. */
function walker() {
  const positions = new Map();
  return (system, list) => {
    const position = positions.get(system) ?? 0;
    positions.set(system, position + 1);
    return list[position % list.length];
  };
}

/** Every refresh is of another grant. */
export function scatteredRefreshes() {
  const next = walker();
  return eachClient((client) => () => refresh(client, next(client.system, client.system.refreshTokens)));
}

/** With this many tokens in turn, each of another user. */
export function userinfo(count) {
  const next = walker();
  const tokensOf = new Map();
  return eachClient(async (client) => {
    const { system } = client;
    if (!tokensOf.has(system)) tokensOf.set(system, system.accessTokens(count));
    const tokens = await tokensOf.get(system);
    return async () => {
      const { sub, token } = next(system, tokens);
      const response = await client.get(system.paths.userinfo, { authorization: `Bearer ${token}` });
      const claims = jsonOf(response);
      expect(claims.sub === sub && claims.email === `${sub}@example.org`, "the token's user", response);
    };
  });
}
