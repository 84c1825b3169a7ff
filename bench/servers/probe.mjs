// Loaded into every server before its own code, so that the benchmark can ask it what it has used.
import { existsSync, readFileSync, writeFileSync } from "node:fs";

let profiler;

/** On Linux, `maxRSS` starts from the size of the parent process. */
function peakBytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "latin1") : "";
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024;
}

/** A server may add its own. */
export const answers = {
  usage() {
    const { user, system } = process.cpuUsage();
    const { rss, heapUsed } = process.memoryUsage();
    return { cpuMicros: user + system, peakBytes: peakBytes(), residentBytes: rss, heapBytes: heapUsed };
  },
  async startProfile() {
    profiler = new (await import("node:inspector/promises")).Session();
    profiler.connect();
    await profiler.post("Profiler.enable");
    await profiler.post("Profiler.start");
  },
  async saveProfile(path) {
    writeFileSync(path, JSON.stringify((await profiler.post("Profiler.stop")).profile));
    profiler.disconnect();
  },
};

process.on("message", async ({ question, argument }) => process.send({ answer: await answers[question](argument) }));
// No server outlives a benchmark that was killed.
process.on("disconnect", () => process.exit());
process.channel?.unref();
