import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { basicAuthorization } from "../fixture.mjs";
import { keys } from "./keys.mjs";
import { discoveryPath, publishedKeys } from "./peers.mjs";
import { populate } from "./population.mjs";
import { freePort } from "./stage.mjs";

const { bin } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

/**
 * `portico serve` with its defaults, on a database with this many users who each hold a grant.
 * `sample` says for how many of them, evenly spread, the load wants `accessTokens` or `refreshTokens`.
 */
export async function portico(stage, options = {}) {
  const { name = "Portico", alg = "RS256", users = 1000, sample, nodes = 1, databaseUrl, settings } = options;
  const dataDir = stage.folder();
  mkdirSync(join(dataDir, "keys"));
  writeFileSync(join(dataDir, "keys/oauth-private.key"), keys.RS256.privateKey, { mode: 0o600 });
  writeFileSync(join(dataDir, "keys/oauth-public.key"), keys.RS256.publicKey, { mode: 0o600 });

  const firstPort = await freePort();
  const issuer = `http://127.0.0.1:${firstPort}`;
  const population = await populate({ issuer, dataDir, databaseUrl }, { alg, users, sample });
  const env = { PORTICO_ISSUER: issuer, PORTICO_DATA_DIR: dataDir, PORTICO_DATABASE_URL: databaseUrl };
  const start = (port = firstPort) =>
    stage.server(`../${bin.portico}`, {
      args: ["serve"],
      env: { ...env, ...settings, PORTICO_PORT: port },
      port,
      readyPath: discoveryPath,
    });
  const servers = [await start()];
  while (servers.length < nodes) servers.push(await start(await freePort()));

  return {
    name,
    servers,
    start,
    dataDir,
    alg,
    authorization: basicAuthorization("bench", population.secret),
    paths: { token: "/oauth/token", authorize: "/oauth/authorize", userinfo: "/oauth/userinfo" },
    publicKeys: await publishedKeys(servers[0], "/.well-known/jwks.json"),
    accessTokens: (count) => population.accessTokens.slice(0, count),
    refreshTokens: population.refreshTokens,
  };
}
