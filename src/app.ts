import { type Context, type Handler, Hono } from "hono";
import type { Core } from "./core.js";
import { addProtocolRoutes } from "./oauth/routes.js";
import { accountPages } from "./web/accounts/routes.js";
import { failurePages } from "./web/failure-pages.js";
import { protocolPages } from "./web/protocol-pages.js";
import { createView } from "./web/view.js";

interface Mountable {
  fetch(request: Request, env: Context["env"]): Response | Promise<Response>;
}

/** Loads a rarely used part at its first request, so that the server starts sooner and holds less memory. */
function lazily(load: () => Promise<Mountable>): Handler {
  let loaded: Promise<Mountable> | undefined;
  return async (c) => {
    loaded ??= load();
    return (await loaded).fetch(c.req.raw, c.env);
  };
}

/** Every route. The app takes requests with their whole path, the issuer's included. */
export async function createApp(core: Core): Promise<Hono> {
  const { basePath } = core.settings;
  const view = createView(core);
  const { notFound, onError } = failurePages(core, view);
  const withFailurePages = (): Hono => new Hono({ strict: false }).notFound(notFound).onError(onError);

  const app = withFailurePages();
  addProtocolRoutes(app, { ...core, pages: protocolPages(view) });
  app.get(`${basePath}/assets/:name`, view.asset);
  app.route(basePath, accountPages(core, view));
  app.all(
    `${basePath}/api/*`,
    lazily(async () => (await import("./admin/api/admin-api.js")).adminApi(core)),
  );
  app.all(
    `${basePath}/admin/*`,
    lazily(async () => {
      const { adminPages } = await import("./admin/pages/index.js");
      return withFailurePages().route(basePath, adminPages(core, view));
    }),
  );
  return app;
}
