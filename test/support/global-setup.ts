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
    /** Answers /postgres with the URL of the run's PostgreSQL, and /build with the path of the built command, once the examples are built too. */
    sharedUrl: string;
  }
}

async function build(root: string) {
  const command = join(root, "dist/cli/main.js");
  const ensure = [join(root, "scripts/ensure.mjs"), "--no-install", "--examples"];
  await promisify(execFile)(process.execPath, ensure).catch((error) => {
    // Work in progress can be tested despite a type error. `npm test` builds first, and stops at one.
    if (!existsSync(command)) throw error;
    console.warn(error.stderr);
  });
  return command;
}

/** One PostgreSQL and one build serve the whole run. Each is made when the first test asks for it. */
export default async function setup(project: TestProject) {
  let cluster: ReturnType<typeof startCluster> | undefined;
  let built: Promise<string> | undefined;
  project.onTestsRerun(() => {
    built = undefined;
  });
  async function provide(path = "") {
    if (path === "/build") built ??= build(project.config.root);
    else cluster ??= startCluster();
    return path === "/build" ? built : (await cluster).url;
  }
  const server = createServer((request, response) => {
    provide(request.url).then(
      (text) => response.end(text),
      (error) => response.writeHead(500).end(String(error)),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  project.provide("sharedUrl", `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  return async () => {
    server.close();
    await (await cluster?.catch(() => undefined))?.remove();
  };
}
