import { readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";

const PEERS = ["oidc-provider", "better-auth", "@hono/zod-openapi", "fastify-type-provider-zod"];

export function describeMachine() {
  const { dependencies } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  return {
    cpu: cpus()[0]?.model.trim(),
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    system: type(),
    node: process.versions.node,
    peers: Object.fromEntries(PEERS.map((name) => [name, dependencies[name]])),
  };
}
