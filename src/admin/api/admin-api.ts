import { type Api, createApi, HttpStatus } from "../../api/index.js";
import type { Core } from "../../core.js";
import { clientRoutes } from "./clients.js";
import { eventRoutes } from "./events.js";
import { answerToFailure, explainRefusal } from "./failures.js";
import { administratorsOnly, LIMITER } from "./guard.js";
import { introduction } from "./introduction.js";
import { keyRoutes } from "./keys.js";
import { policyRoutes } from "./policy.js";
import { previewRoutes } from "./preview.js";
import { regionRoutes } from "./regions.js";
import { scopeRoutes } from "./scopes.js";
import { userAccessRoutes } from "./user-access.js";
import { userRoutes } from "./users.js";

/** Everything under `/api`: the admin API, its OpenAPI document and its reference page. */
export function adminApi(core: Core): Api {
  const { settings, builtIn, factors } = core;
  // A host that embeds Portico administers its people itself.
  const people =
    builtIn && factors
      ? [userRoutes(builtIn), userAccessRoutes(core, builtIn, factors), regionRoutes(builtIn.regions)]
      : [];
  return createApi({
    basePath: `${settings.basePath}/api`,
    controllers: [
      clientRoutes(core.clients),
      previewRoutes(core),
      ...people,
      scopeRoutes(core.scopes),
      keyRoutes(core.keys),
      policyRoutes(core.policy),
      eventRoutes(core.activity),
    ],
    authenticator: administratorsOnly(core),
    rateLimiters: { [LIMITER]: { policy: "token_bucket", limit: 600, refill: 20, intervalSeconds: 1 } },
    rateLimitStore: core.store.rateLimits,
    trustedProxies: settings.trustedProxies,
    clock: core.clock,
    queryErrorStatus: HttpStatus.BadRequest,
    headers: { "cache-control": "no-store", "x-content-type-options": "nosniff" },
    onError: (error, call) => answerToFailure(core.logger, error, call),
    onRefusal: (refusal, call) => explainRefusal(core.activity, refusal, call),
    openapi: introduction(settings.issuer),
  });
}
