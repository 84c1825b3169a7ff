import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { drive } from "./load/drive.mjs";
import { failuresOf } from "./load/rounds.mjs";
import { median, rounded, summary } from "./load/statistics.mjs";
import { portico } from "./systems/portico.mjs";
import { expect } from "./work/checks.mjs";
import { eachClient } from "./work/client.mjs";
import { clientCredentials, refreshChains, userinfo } from "./work/tokens.mjs";

const SAMPLES = 40;

/** Each is written to the activity log, which must not grow without bound. */
const refusedRefreshes = eachClient((client) => async () => {
  const response = await client.token("grant_type=refresh_token&refresh_token=stale");
  expect(response.status === 400 && response.body.includes("invalid_grant"), "a refusal", response);
});

function databaseBytes({ dataDir }) {
  const sizeOf = (name) => (existsSync(join(dataDir, name)) ? statSync(join(dataDir, name)).size : 0);
  return sizeOf("portico.db") + sizeOf("portico.db-wal");
}

/** A steady mixed load on one server. It has no sign-ins: each of them rightly adds a row for weeks. */
export async function soak(stage, { soakSeconds, distinctTokens }) {
  // The default bound would not be reached in the time.
  const settings = { PORTICO_ACTIVITY_MAX_ENTRIES: 500 };
  const system = await portico(stage, { settings, users: distinctTokens, sample: { accessTokens: distinctTokens } });
  const workers = [
    ...(await refreshChains(system, 16)),
    ...(await clientCredentials(system, 7)),
    ...(await userinfo(distinctTokens)(system, 8)),
    ...(await refusedRefreshes(system, 1)),
  ];
  const rounds = [];
  const samples = [];
  while (samples.length < SAMPLES) {
    rounds.push(await drive(workers, soakSeconds / SAMPLES));
    const { residentBytes, heapBytes } = await system.servers[0].ask("usage");
    samples.push({
      seconds: rounded((rounds.length * soakSeconds) / SAMPLES),
      perSecond: rounded(rounds.at(-1).perSecond),
      residentMiB: rounded(residentBytes / 2 ** 20),
      heapMiB: rounded(heapBytes / 2 ** 20),
      databaseMiB: rounded(databaseBytes(system) / 2 ** 20),
    });
  }
  for (const worker of workers) worker.close();
  const rates = summary(rounds.map(({ perSecond }) => perSecond));
  const p99Ms = rounded(median(rounds.map((round) => round.p99Ms)));
  return [{ name: system.name, ...rates, p99Ms, ...failuresOf(rounds), samples }];
}
