import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { TestProject } from "vitest/node";
import { startCluster } from "./cluster.js";

declare module "vitest" {
  interface ProvidedContext {
    /** Answers with the URL of the run's PostgreSQL. */
    clusterStarter: string;
  }
}

/** One PostgreSQL serves the whole run. It starts when the first test asks for it. */
export default async function setup(project: TestProject) {
  let cluster: ReturnType<typeof startCluster> | undefined;
  const starter = createServer((_request, response) => {
    cluster ??= startCluster();
    cluster.then(
      ({ url }) => response.end(url),
      (error) => response.writeHead(500).end(String(error)),
    );
  });
  await once(starter.listen(0, "127.0.0.1"), "listening");
  project.provide("clusterStarter", `http://127.0.0.1:${(starter.address() as AddressInfo).port}`);
  return async () => {
    starter.close();
    await (await cluster?.catch(() => undefined))?.remove();
  };
}
