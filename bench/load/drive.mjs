import { quantile } from "./statistics.mjs";

/**
 * Repeats each worker's `operate` for some seconds, one call after the other. It counts only calls that return:
 * `operate` throws when an answer is wrong.
 */
export async function drive(workers, seconds) {
  const latencies = [];
  const failures = { count: 0, first: undefined };
  const cpuBefore = process.cpuUsage();
  const start = performance.now();

  async function repeat({ operate }) {
    for (let began = performance.now(); began < start + seconds * 1000; began = performance.now()) {
      try {
        await operate();
        latencies.push(performance.now() - began);
      } catch (error) {
        failures.count++;
        failures.first ??= error.message;
      }
    }
  }

  await Promise.all(workers.map(repeat));
  const elapsedSeconds = (performance.now() - start) / 1000;
  const { user, system } = process.cpuUsage(cpuBefore);
  return {
    count: latencies.length,
    perSecond: latencies.length / elapsedSeconds,
    p99Ms: quantile(latencies, 0.99),
    generatorCpuMicros: user + system,
    failures,
  };
}
