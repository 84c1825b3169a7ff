import { drive } from "./drive.mjs";
import { median, rounded, sum, summary } from "./statistics.mjs";

/** Every entry once a round, and each round starts with the next entry: a machine's drift falls on all alike. */
export async function alternate(entries, rounds, measure) {
  const results = entries.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const index = (round + turn) % entries.length;
      results[index].push(await measure(entries[index]));
    }
  }
  return results;
}

async function usageOf(servers) {
  const usages = await Promise.all(servers.map((server) => server.ask("usage")));
  const total = (name) => sum(usages.map((usage) => usage[name]));
  return { cpuMicros: total("cpuMicros"), peakBytes: total("peakBytes") };
}

/** One round, on new connections. What `work` does to prepare them is not measured. */
export async function loadRound({ system, work, connections }, seconds, { profileTo } = {}) {
  const workers = await work(system, connections);
  const [profiled] = profileTo ? system.servers : [];
  await profiled?.ask("startProfile");
  const before = await usageOf(system.servers);
  const result = await drive(workers, seconds);
  const after = await usageOf(system.servers);
  await profiled?.ask("saveProfile", profileTo);
  for (const worker of workers) worker.close();
  return { ...result, cpuMicros: after.cpuMicros - before.cpuMicros, peakBytes: after.peakBytes };
}

export function failuresOf(rounds) {
  const failures = rounds.map((round) => round.failures);
  return { failed: sum(failures.map(({ count }) => count)), firstFailure: failures.find(({ first }) => first)?.first };
}

/** Operations per second of each entry, after a warm-up of each. */
export async function compareRates(entries, method) {
  const warmUps = await alternate(entries, 1, (entry) => loadRound(entry, method.warmUpSeconds));
  const results = await alternate(entries, method.rounds, (entry) => loadRound(entry, method.roundSeconds));
  for (const entry of method.profilePath ? entries : []) {
    await loadRound(entry, method.roundSeconds, { profileTo: method.profilePath(entry.system.name) });
  }
  return results.map((rounds, index) => {
    const { name, servers } = entries[index].system;
    const each = (field) => rounded(median(rounds.map((round) => round[field] / round.count)));
    // Work that needs no server is done in the generator's process.
    const costs =
      servers.length === 0
        ? { cpuMicros: each("generatorCpuMicros") }
        : {
            cpuMicros: each("cpuMicros"),
            generatorCpuMicros: each("generatorCpuMicros"),
            peakMiB: rounded(rounds.at(-1).peakBytes / 2 ** 20),
          };
    return {
      name,
      ...summary(rounds.map(({ perSecond }) => perSecond)),
      p99Ms: rounded(median(rounds.map(({ p99Ms }) => p99Ms))),
      ...costs,
      ...failuresOf([...warmUps[index], ...rounds]),
    };
  });
}
