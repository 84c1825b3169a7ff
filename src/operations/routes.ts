import type { IncomingMessage, ServerResponse } from "node:http";
import type { Core } from "../core.js";
import { sameSecret, sha256 } from "../keys/secrets.js";
import { answerJson, bearerOf, databaseProbe } from "./health.js";
import type { Metrics } from "./metrics.js";
import { PROXY_REPORT_PATH, proxyReport, proxyReportToken } from "./proxy-report.js";

export type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

const LIVE_PATH = "/health/live";
const READY_PATH = "/health/ready";

const live: Route = (_request, response) => answerJson(response, 200, { status: "live" });

function notReady(response: ServerResponse, status: string): void {
  answerJson(response, 503, { status }, { "Retry-After": "2" });
}

function guarded(token: string, route: Route): Route {
  return (request, response) =>
    sameSecret(sha256(bearerOf(request)), sha256(token))
      ? route(request, response)
      : answerJson(response, 401, { error: "invalid_token" }, { "WWW-Authenticate": "Bearer" });
}

/** A long migration must not look like a dead process. */
export const startingRoutes = new Map<string, Route>([
  [LIVE_PATH, live],
  [READY_PATH, (_request, response) => notReady(response, "starting")],
]);

/** What probes and monitoring ask of one node. */
export function operationsRoutes({ store, settings, sealer }: Core, metrics: Metrics | undefined): Map<string, Route> {
  const databaseAnswers = databaseProbe(store);
  const ready: Route = async (_request, response) =>
    (await databaseAnswers())
      ? answerJson(response, 200, { status: "ready" })
      : notReady(response, "database unavailable");
  const report: Route = (request, response) => answerJson(response, 200, proxyReport(request, settings));
  const routes = new Map([
    [LIVE_PATH, live],
    [READY_PATH, ready],
    [PROXY_REPORT_PATH, guarded(proxyReportToken(sealer), report)],
  ]);
  if (metrics && settings.metricsToken) {
    const scrape: Route = async (_request, response) => {
      const { type, text } = await metrics.render();
      response.writeHead(200, { "Content-Type": type, "Cache-Control": "no-store" }).end(text);
    };
    routes.set("/metrics", guarded(settings.metricsToken, scrape));
  }
  return routes;
}

/** They answer at the root as well as below the issuer's path, so that a probe need not know the issuer. */
export function findRoute(
  routes: ReadonlyMap<string, Route>,
  basePath: string,
  { method, url = "" }: IncomingMessage,
): Route | undefined {
  if (method !== "GET" && method !== "HEAD") return undefined;
  const [path = ""] = url.split("?", 1);
  return routes.get(path) ?? (path.startsWith(basePath) ? routes.get(path.slice(basePath.length)) : undefined);
}
