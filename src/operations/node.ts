import type { RequestListener } from "node:http";
import { isIPv6 } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { createApp } from "../app.js";
import type { Logger } from "../config/logger.js";
import type { Settings } from "../config/settings.js";
import { type Core, openCore } from "../core.js";
import { answerJson } from "./health.js";
import { Listener } from "./listener.js";
import { requestLog } from "./request-log.js";
import { findRoute, operationsRoutes, startingRoutes } from "./routes.js";

/** One serving process. */
export interface ServingNode {
  issuer: string;
  /** Where it listens, as a URL. */
  address: string;
  /** Present until there has been an administrator. */
  setupLink: string | undefined;
  /** Finishes the requests under way, then closes the database. */
  stop(): Promise<void>;
}

async function handlerFor(core: Core): Promise<RequestListener> {
  const { settings, logger, store } = core;
  const app = await createApp(core);
  const metrics = settings.metricsToken
    ? (await import("./metrics.js")).createMetrics(store, settings.basePath)
    : undefined;
  const routes = operationsRoutes(core, metrics);
  const log = requestLog(settings, logger, metrics?.measure);
  const answer = getRequestListener(app.fetch, { hostname: new URL(settings.issuer).host });

  return async (request, response) => {
    const route = findRoute(routes, settings.basePath, request);
    try {
      // Probes come every few seconds, and would bury the lines that matter.
      if (!route) log(request, response);
      await (route ?? answer)(request, response);
    } catch (err) {
      logger.error({ err, id: response.getHeader("X-Request-Id") }, "A request failed");
      if (response.headersSent) response.destroy();
      else answerJson(response, 500, { error: "server_error" });
    }
  };
}

/** With port 0, the default issuer is known only once the system has chosen. */
function withPort(settings: Settings, port: number): Settings {
  return { ...settings, port, issuer: settings.issuer.replace(/^(http:\/\/localhost):0$/, `$1:${port}`) };
}

/** Takes the port first, so that a start which cannot have it touches no data. Early requests wait for the rest. */
export async function startNode(wanted: Settings, logger: Logger): Promise<ServingNode> {
  const early: Parameters<RequestListener>[] = [];
  let handle: RequestListener = (request, response) => {
    const route = findRoute(startingRoutes, wanted.basePath, request);
    if (route) route(request, response);
    else early.push([request, response]);
  };
  const listener = new Listener((request, response) => handle(request, response));
  const settings = withPort(wanted, await listener.listen(wanted.host, wanted.port));

  let core: Core | undefined;
  const stop = async (): Promise<void> => {
    await listener.close();
    await core?.close();
  };
  try {
    core = await openCore(settings, { logger, serving: true });
    const ready = await handlerFor(core);
    const setupLink = await core.builtIn?.setup.link();
    await core.start();
    handle = ready;
    for (const [request, response] of early.splice(0)) handle(request, response);
    const host = isIPv6(settings.host) ? `[${settings.host}]` : settings.host;
    return { issuer: settings.issuer, address: `http://${host}:${settings.port}`, setupLink, stop };
  } catch (error) {
    handle = (request) => request.destroy();
    for (const [request, response] of early) handle(request, response);
    await stop();
    throw error;
  }
}
