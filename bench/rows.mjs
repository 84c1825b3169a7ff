// A row measures its entries. A target bounds the ratio of the first entry to the one named by `to`, else the second.
import { availableParallelism } from "node:os";
import { alternate, compareRates, failuresOf, loadRound } from "./load/rounds.mjs";
import { summary } from "./load/statistics.mjs";
import { soak } from "./soak.mjs";
import { apiServer, bareSigner, betterAuth, oidcProvider } from "./systems/peers.mjs";
import { portico } from "./systems/portico.mjs";
import { postgresFolder, startPostgres } from "./systems/postgres.mjs";
import { validatedGets, validatedPosts } from "./work/api.mjs";
import { bareArgon2 } from "./work/argon2.mjs";
import { passwordLogins, returningSignIns } from "./work/sign-in.mjs";
import { clientCredentials, refreshChains, scatteredRefreshes, userinfo } from "./work/tokens.mjs";

const PEER = "oidc-provider";
const BARE = "Bare signing handler";

/** The same work for each of these systems. */
function rates(systems, work, method) {
  return compareRates(
    systems.map((system) => ({ system, work, connections: method.connections })),
    method,
  );
}

async function withPeer(stage, options) {
  return [await portico(stage, options), await oidcProvider(stage, options)];
}

async function userinfoRates(stage, method, count) {
  const options = { users: Math.max(count, 1000), sample: { accessTokens: count }, storeSize: count * 10 };
  return rates(await withPeer(stage, options), userinfo(count), method);
}

function apiRow(verb, work) {
  const servers = {
    "Portico API kit": "kit",
    "@hono/zod-openapi": "hono-zod-openapi",
    "Fastify with Zod": "fastify-zod",
  };
  return {
    title: `API kit: validated ${verb}`,
    targets: Object.keys(servers)
      .slice(1)
      .map((to) => ({ to, atLeast: 1 })),
    async measure(stage, method) {
      const systems = [];
      for (const [name, script] of Object.entries(servers)) systems.push(await apiServer(stage, name, `${script}.mjs`));
      return rates(systems, work, method);
    },
  };
}

/** Stops the systems, then starts each anew for each round. */
async function afterRestarts(systems, rounds, measure) {
  for (const { servers } of systems) await servers[0].stop();
  return alternate(systems, rounds, async (system) => {
    const server = await system.start();
    const result = await measure({ ...system, servers: [server] });
    await server.stop();
    return result;
  });
}

function scaleRow(what, tokens, work) {
  return {
    title: `${what}, by number of users and grants`,
    targets: [{ atLeast: 0.8 }, { field: "peakMiB", atMost: 1.1 }],
    async measure(stage, method) {
      const systems = [];
      for (const users of [method.manyUsers, method.manyUsers / 10]) {
        const name = `Portico, ${users.toLocaleString("en")} users`;
        systems.push(await portico(stage, { name, users, sample: { [tokens]: method.distinctTokens } }));
      }
      return rates(systems, work(method.distinctTokens), method);
    },
  };
}

function postgresRow(what, work, sampleOf = () => undefined) {
  return {
    title: `${what} on PostgreSQL`,
    lacks: () => (postgresFolder() ? undefined : "PostgreSQL is not installed (Debian: apt-get install postgresql)"),
    async measure(stage, method) {
      const newDatabase = await startPostgres(stage);
      const systems = [];
      for (const [index, name] of ["Portico, one node", "Portico, two nodes"].entries()) {
        const options = { name, nodes: index + 1, users: method.distinctTokens, sample: sampleOf(method) };
        systems.push(await portico(stage, { ...options, databaseUrl: await newDatabase(`bench_${index}`) }));
      }
      return rates(systems, work(method.distinctTokens), { ...method, rounds: Math.min(method.rounds, 3) });
    },
  };
}

export const rows = {
  rs256: {
    title: "Client credentials, RS256",
    targets: [
      { to: PEER, atLeast: 1.8 },
      { to: BARE, atLeast: 0.85 },
    ],
    async measure(stage, method) {
      const others = [await bareSigner(stage, { alg: "RS256" }), await betterAuth(stage)];
      return rates([...(await withPeer(stage)), ...others], clientCredentials, method);
    },
  },
  es256: {
    title: "Client credentials, ES256",
    targets: [{ to: PEER, atLeast: 2.5 }],
    async measure(stage, method) {
      const options = { alg: "ES256" };
      return rates([...(await withPeer(stage, options)), await bareSigner(stage, options)], clientCredentials, method);
    },
  },
  refresh: {
    title: "Refresh with rotation and ID token",
    targets: [{ to: PEER, atLeast: 1.5 }],
    measure: async (stage, method) => rates(await withPeer(stage), refreshChains, method),
  },
  userinfo: {
    title: "Userinfo, many distinct tokens",
    targets: [{ to: PEER, atLeast: 2 }],
    measure: (stage, method) => userinfoRates(stage, method, method.distinctTokens),
  },
  "userinfo-repeated": {
    title: "Userinfo, one repeated token",
    measure: (stage, method) => userinfoRates(stage, method, 1),
  },
  "sign-in": {
    title: "Sign-in with a session and remembered consent",
    targets: [{ to: PEER, atLeast: 1.5 }],
    measure: async (stage, method) => rates(await withPeer(stage), returningSignIns, method),
  },
  password: {
    title: "Password logins",
    targets: [{ atLeast: 0.9 }],
    async measure(stage, method) {
      const logins = { system: await portico(stage), work: passwordLogins, connections: method.connections };
      // More hashes at once than there are cores would only slow each other down.
      const connections = availableParallelism();
      return compareRates(
        [logins, { system: { name: "Bare argon2id", servers: [] }, work: bareArgon2, connections }],
        method,
      );
    },
  },
  "api-get": apiRow("GET", validatedGets),
  "api-post": apiRow("POST", validatedPosts),
  memory: {
    title: "Peak memory under the RS256 token load",
    unit: "MiB",
    targets: [{ to: PEER, atMost: 1 }],
    async measure(stage, { rounds, roundSeconds, connections }) {
      const systems = await withPeer(stage);
      const results = await afterRestarts(systems, Math.min(rounds, 3), (system) =>
        loadRound({ system, work: clientCredentials, connections }, 2 * roundSeconds),
      );
      return results.map((each, index) => ({
        name: systems[index].name,
        ...summary(each.map(({ peakBytes }) => peakBytes / 2 ** 20)),
        ...failuresOf(each),
      }));
    },
  },
  "start-up": {
    title: "Time to ready",
    unit: "ms",
    targets: [{ to: PEER, atMost: 1.5 }],
    async measure(stage, { rounds }) {
      const systems = await withPeer(stage);
      const results = await afterRestarts(systems, 2 * rounds + 1, ({ servers }) => servers[0].readyMs);
      return results.map((times, index) => ({ name: systems[index].name, ...summary(times) }));
    },
  },
  "scale-refresh": scaleRow("Refresh", "refreshTokens", scatteredRefreshes),
  "scale-userinfo": scaleRow("Userinfo", "accessTokens", userinfo),
  "postgres-refresh": postgresRow("Refresh", () => refreshChains),
  "postgres-userinfo": postgresRow("Userinfo", userinfo, (method) => ({ accessTokens: method.distinctTokens })),
  "postgres-sign-in": postgresRow("Sign-in", () => returningSignIns),
  soak: { title: "Soak", onlyWhenNamed: true, measure: soak },
};
