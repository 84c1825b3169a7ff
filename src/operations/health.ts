import type { IncomingMessage, ServerResponse } from "node:http";
import { setTimeout as pause } from "node:timers/promises";
import { SECOND } from "../config/clock.js";
import type { Store } from "../store/store.js";

export function answerJson(response: ServerResponse, status: number, body: object, headers: object = {}): void {
  const text = JSON.stringify(body);
  response.writeHead(status, {
    "Content-Type": "application/json",
    "Content-Length": Buffer.byteLength(text),
    "Cache-Control": "no-store",
    ...headers,
  });
  response.end(text);
}

export function bearerOf(request: IncomingMessage): string {
  return /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "";
}

/** Makes the test of whether the database answers. Callers share one query, so probes cannot use up the pool. */
export function databaseProbe(store: Store): () => Promise<boolean> {
  let asking: Promise<boolean> | undefined;
  return () => {
    asking ??= store.meta
      .get("registryVersion")
      .then(
        () => true,
        () => false,
      )
      .finally(() => {
        asking = undefined;
      });
    return Promise.race([asking, pause(2 * SECOND, false, { ref: false })]);
  };
}
