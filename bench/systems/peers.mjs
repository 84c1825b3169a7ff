// A system is what a row loads: its name, its servers, and what a client must know to use it.
import { createPublicKey, randomBytes } from "node:crypto";
import { basicAuthorization } from "../fixture.mjs";
import { keys } from "./keys.mjs";
import { freePort, get } from "./stage.mjs";

const SECRET = randomBytes(32).toString("hex");
const authorization = basicAuthorization("bench", SECRET);

export const discoveryPath = "/.well-known/openid-configuration";

export async function publishedKeys({ port }, path) {
  return JSON.parse((await get(port, path)).body).keys.map((key) => createPublicKey({ key, format: "jwk" }));
}

export async function oidcProvider(stage, { alg = "RS256", storeSize } = {}) {
  const PRIVATE_KEYS = JSON.stringify([keys.RS256.privateKey, keys.ES256.privateKey]);
  const env = { ALG: alg, PRIVATE_KEYS, SECRET, STORE_SIZE: storeSize };
  const port = await freePort();
  const start = () => stage.server("servers/oidc-provider.mjs", { env, port, readyPath: discoveryPath });
  const server = await start();
  return {
    name: "oidc-provider",
    servers: [server],
    start,
    alg,
    authorization,
    paths: { token: "/token", authorize: "/auth", userinfo: "/me" },
    publicKeys: await publishedKeys(server, "/jwks"),
    accessTokens: (count) => server.ask("accessTokens", count),
  };
}

export async function betterAuth(stage) {
  const server = await stage.server("servers/better-auth.mjs", { env: { SECRET }, port: await freePort() });
  const publicKeys = await publishedKeys(server, "/api/auth/jwks");
  const paths = { token: "/api/auth/oauth2/token" };
  return { name: "Better Auth", servers: [server], alg: "RS256", authorization, paths, publicKeys };
}

export async function bareSigner(stage, { alg }) {
  const env = { ALG: alg, PRIVATE_KEY: keys[alg].privateKey };
  const server = await stage.server("servers/bare-signer.mjs", { env, port: await freePort() });
  const publicKeys = [createPublicKey(keys[alg].publicKey)];
  return {
    name: "Bare signing handler",
    servers: [server],
    alg,
    authorization,
    paths: { token: "/token" },
    publicKeys,
  };
}

export async function apiServer(stage, name, script) {
  return { name, servers: [await stage.server(`api/${script}`, { port: await freePort() })] };
}
