import { DEFAULT_MAX_BODY_BYTES } from "./body.js";
import { clientAddressResolver, peerAddress } from "./client-address.js";
import { routesOf } from "./controller.js";
import { createEndpoint, type EndpointParts } from "./endpoint.js";
import { Exchange } from "./exchange.js";
import { failureResponder } from "./failure.js";
import { HttpStatus } from "./http-status.js";
import { describeAreas, type OpenApiDocument } from "./openapi/document.js";
import { documentPages, type Page } from "./openapi/pages.js";
import type { ApiOptions } from "./options.js";
import { inLowerCase, notFound } from "./problem.js";
import { resourceMetadata } from "./protected-resource.js";
import { createLimiters } from "./rate-limit/limiter.js";
import { blaming, MAIN_AREA } from "./route.js";
import { createRouter, methodNotAllowed } from "./router.js";
import { splitUrl } from "./url.js";

export interface Api {
  /**
   * A standard fetch handler. The second argument tells the peer's address to the limiters: `{ remoteAddress }`,
   * or what `@hono/node-server` passes.
   */
  readonly fetch: (request: Request, env?: unknown) => Response | Promise<Response>;
  /** The OpenAPI document of an area, or the main one. */
  readonly document: (area?: string) => OpenApiDocument;
}

/** Puts controllers together. A mistake in a declaration throws here, not at the first request. */
export function createApi(options: ApiOptions): Api {
  const { openapi = {}, queryErrorStatus = HttpStatus.NotFound, maxBodyBytes = DEFAULT_MAX_BODY_BYTES } = options;
  const { trustedProxies = [] } = options;
  if (!Number.isSafeInteger(maxBodyBytes) || maxBodyBytes < 1)
    throw new Error("maxBodyBytes must be a positive integer");
  const basePath = checkedBasePath(options.basePath ?? "");
  const routes = options.controllers.flatMap(routesOf);
  const metadata = options.protectedResource && resourceMetadata(options.protectedResource, routes);
  const parts: EndpointParts = {
    authenticator: options.authenticator,
    limiters: createLimiters(options.rateLimiters ?? {}, options.rateLimitStore, options.clock ?? (() => Date.now())),
    metadataUrl: metadata?.url.href,
    queryErrorStatus,
    maxBodyBytes,
    headers: inLowerCase(options.headers ?? {}),
  };
  const findEndpoint = createRouter(routes.map((route) => blaming(route.label, () => createEndpoint(route, parts))));
  const documents = describeAreas(routes, openapi, { basePath, queryErrorStatus });
  const pages: Map<string, Page> = documentPages(documents, openapi, basePath);
  if (metadata) pages.set(metadata.url.pathname, () => Response.json(metadata.document));
  const hidden = routes.find((route) => pages.has(basePath + route.path));
  if (hidden)
    throw new Error(`${hidden.label}: The kit serves this path itself. Move the route, or set openapi.serve to false`);

  const fail = failureResponder(options, parts.headers);
  const resolveAddress = clientAddressResolver(trustedProxies);
  const prefix = `${basePath}/`;

  function dispatch(exchange: Exchange): Response | Promise<Response> {
    const { method, url } = exchange.request;
    const { path, search } = splitUrl(url);
    const page = pages.get(path);
    if (page && method !== "GET" && method !== "HEAD") throw methodNotAllowed(["GET"]);
    if (page) return page(exchange.request);
    if (!path.startsWith(prefix) && path !== basePath) notFound("There is nothing at this path");
    const { target, params } = findEndpoint(method, path.slice(basePath.length) || "/");
    exchange.route = target.route;
    exchange.params = params;
    exchange.search = search;
    return target.serve(exchange);
  }

  function answer(exchange: Exchange): Response | Promise<Response> {
    try {
      const response = dispatch(exchange);
      return response instanceof Promise ? response.catch((error) => fail(error, exchange)) : response;
    } catch (error) {
      return fail(error, exchange);
    }
  }

  return {
    fetch(request, env) {
      const forwardedFor = trustedProxies.length > 0 ? request.headers.get("x-forwarded-for") : null;
      // Read now: a socket that has closed no longer tells its peer.
      const response = answer(new Exchange(request, resolveAddress(peerAddress(env), forwardedFor)));
      return request.method === "HEAD" ? withoutBody(response) : response;
    },
    document(area = MAIN_AREA) {
      const document = documents.get(area);
      if (!document) throw new Error(`There is no area "${area}". There are: ${[...documents.keys()].join(", ")}`);
      return structuredClone(document);
    },
  };
}

function checkedBasePath(basePath: string): string {
  if (!/^(?:\/[^/?#\s]+)*\/?$/.test(basePath))
    throw new Error(`basePath must be a path such as /api, not "${basePath}"`);
  // Requests arrive percent-encoded.
  return new URL(basePath, "http://localhost").pathname.replace(/\/$/, "");
}

async function withoutBody(pending: Response | Promise<Response>): Promise<Response> {
  const { status, headers } = await pending;
  return new Response(null, { status, headers });
}
