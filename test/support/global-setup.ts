import { execFile } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import type { TestProject } from "vitest/node";
import { startCluster } from "./cluster.js";

declare module "vitest" {
  interface ProvidedContext {
    /** Answers with the URL of the run's PostgreSQL. */
    clusterAddress: string;
  }
}

/** Tests of the sources need the build too: SQLite's writing thread runs from it. */
async function build(root: string) {
  const ensure = [join(root, "scripts/ensure.mjs"), "--no-install", "--examples"];
  await promisify(execFile)(process.execPath, ensure).catch((error) => {
    // Work in progress can be tested despite a type error. `npm test` builds first, and stops at one.
    if (!existsSync(join(root, "dist/cli/main.js"))) throw error;
    console.warn(error.stderr);
  });
}

/** One build and one PostgreSQL serve the whole run. PostgreSQL starts when the first test asks for it. */
export default async function setup(project: TestProject) {
  let cluster: ReturnType<typeof startCluster> | undefined;
  await build(project.config.root);
  project.onTestsRerun(() => build(project.config.root));
  const server = createServer((_, response) => {
    cluster ??= startCluster();
    cluster.then(
      ({ url }) => response.end(url),
      (error) => response.writeHead(500).end(String(error)),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  project.provide("clusterAddress", `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  return async () => {
    server.close();
    await (await cluster?.catch(() => undefined))?.remove();
  };
}
