import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Store } from "../store/store.js";
import type { Answered } from "./request-log.js";

export interface Metrics {
  measure(answered: Answered): void;
  render(): Promise<{ type: string; text: string }>;
}

const METHODS = new Set(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);

const routeOfAlias: Record<string, string> = {
  "/authorize": "/oauth/authorize",
  "/oauth/v2/auth": "/oauth/authorize",
  "/token": "/oauth/token",
  "/oauth/v2/token": "/oauth/token",
  "/userinfo": "/oauth/userinfo",
};
const ROUTE =
  /^\/(oauth\/(authorize|token|userinfo|revoke|introspect|logout)|\.well-known|api|admin|login|account|device|assets)(?=\/|$)/;

function routeOf(path: string): string {
  return (path.startsWith("/") && (routeOfAlias[path] ?? ROUTE.exec(path)?.[0])) || "other";
}

/** Labels come from fixed lists, so that no caller can make the metrics grow. */
export function createMetrics(store: Store, basePath: string): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const requests = new Counter({
    name: "portico_http_requests_total",
    help: "Requests answered",
    labelNames: ["method", "route", "status"],
    registers,
  });
  const durations = new Histogram({
    name: "portico_http_request_duration_seconds",
    help: "Time from a request's headers to the end of its answer",
    labelNames: ["route"],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers,
  });
  const databaseUp = new Gauge({ name: "portico_database_up", help: "Whether the database answers", registers });
  const waiting = new Gauge({
    name: "portico_deliveries_waiting",
    help: "Mails and logout tokens that were tried and are not yet delivered",
    labelNames: ["kind"],
    registers,
  });

  return {
    measure({ method, path, status, ms }) {
      const route = path.startsWith(basePath) ? routeOf(path.slice(basePath.length)) : "other";
      requests.inc({ method: METHODS.has(method) ? method : "other", route, status });
      durations.observe({ route }, ms / 1000);
    },
    async render() {
      const overdue = await store.outbox.overdue().catch(() => undefined);
      databaseUp.set(overdue ? 1 : 0);
      waiting.reset();
      for (const { kind, count } of overdue ?? []) waiting.set({ kind }, count);
      return { type: registry.contentType, text: await registry.metrics() };
    },
  };
}
