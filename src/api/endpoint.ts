import * as z from "zod";
import type { Authentication, Authenticator } from "./authenticator.js";
import { bodyReader } from "./body.js";
import type { Permission } from "./declaration.js";
import type { Exchange } from "./exchange.js";
import { admit, identify } from "./firewall.js";
import { responseParser } from "./models/wire.js";
import { forbidden } from "./problem.js";
import { queryReader } from "./query.js";
import type { Limiter } from "./rate-limit/limiter.js";
import type { Route } from "./route.js";

export interface EndpointParts {
  readonly authenticator: Authenticator | undefined;
  readonly limiters: ReadonlyMap<string, Limiter>;
  readonly metadataUrl: string | undefined;
  readonly queryErrorStatus: number;
  readonly maxBodyBytes: number;
  readonly headers: Readonly<Record<string, string>>;
}

export interface Endpoint {
  readonly route: Route;
  serve(exchange: Exchange): Response | Promise<Response>;
}

/** Throws to refuse the request. It gives a promise only if it has to wait: most requests need none. */
type Step = (exchange: Exchange) => unknown;

/** Turns a route into the steps that serve it, in the documented order. */
export function createEndpoint(route: Route, parts: EndpointParts): Endpoint {
  const steps = [
    rateLimitStep(route, parts),
    authenticationStep(route, parts),
    queryStep(route, parts),
    bodyStep(route, parts),
    ...route.permits.map(permitStep),
  ].filter((step) => step !== undefined);
  const respond = responder(route, parts);
  const { handler } = route;

  function serve(exchange: Exchange, first = 0): Response | Promise<Response> {
    for (let index = first; index < steps.length; index++) {
      const pending = (steps[index] as Step)(exchange);
      if (pending instanceof Promise) return pending.then(() => serve(exchange, index + 1));
    }
    return whenReady(handler(exchange), exchange, respond);
  }
  return { route, serve };
}

/** Like `await`, but without yielding when the value is already there. Query builders are often bare thenables. */
function whenReady<T, R>(
  value: T | PromiseLike<T>,
  exchange: Exchange,
  next: (value: T, exchange: Exchange) => R,
): R | Promise<R> {
  if (typeof (value as PromiseLike<T> | undefined)?.then !== "function") return next(value as T, exchange);
  return Promise.resolve(value).then((ready) => next(ready, exchange));
}

function rateLimitStep({ rateLimit }: Route, { limiters }: EndpointParts): Step | undefined {
  if (!rateLimit) return undefined;
  const limiter = limiters.get(rateLimit.name);
  if (!limiter) throw new Error(`There is no limiter "${rateLimit.name}" in \`rateLimiters\``);
  return (exchange) => limiter(exchange.address, rateLimit.key?.(exchange));
}

function authenticationStep(route: Route, { authenticator, metadataUrl }: EndpointParts): Step | undefined {
  if (route.access === "public") return undefined;
  if (!authenticator) throw new Error('The API has no `authenticator`. Give it one, or declare access: "public"');
  const decide = (outcome: Authentication, exchange: Exchange): void => {
    const principal = identify(route, outcome, metadataUrl);
    if (!principal) return;
    exchange.signIn(principal);
    admit(route, principal, metadataUrl);
  };
  return (exchange) => whenReady(authenticator(exchange.request), exchange, decide);
}

function queryStep({ declaration }: Route, { queryErrorStatus }: EndpointParts): Step | undefined {
  if (!declaration.query) return undefined;
  const read = queryReader(declaration.query, queryErrorStatus);
  return (exchange) => {
    exchange.query = read(exchange.search);
  };
}

function bodyStep({ declaration }: Route, { maxBodyBytes }: EndpointParts): Step | undefined {
  if (!declaration.body) return undefined;
  const read = bodyReader(declaration.body, maxBodyBytes);
  return (exchange) =>
    read(exchange.request).then((body) => {
      exchange.body = body;
    });
}

function permitStep(permit: Route["permits"][number]): Step {
  const decide = (permission: Permission): void => {
    if (permission !== true) forbidden(typeof permission === "string" && permission ? permission : undefined);
  };
  return (exchange) => whenReady(permit(exchange), exchange, decide);
}

function responder(route: Route, parts: EndpointParts): (result: unknown, exchange: Exchange) => Response {
  const { status, declaration } = route;
  const parser = declaration.returns && responseParser(declaration.returns);
  const usualHeaders = parser ? { ...parts.headers, "content-type": "application/json" } : parts.headers;

  function serialise(result: unknown): string | null {
    if (!parser) return null;
    const checked = z.safeParse(parser(), result);
    if (checked.success) return JSON.stringify(checked.data ?? null);
    throw new Error(`The result of ${route.label} breaks its schema:\n${z.prettifyError(checked.error)}`);
  }

  return (result, { responseHeaders }) => {
    const body = serialise(result);
    // A copy, because an HTTP adapter or a middleware may write to what it is given.
    if (!responseHeaders) return new Response(body, { status, headers: { ...usualHeaders } });
    for (const [name, value] of Object.entries(usualHeaders)) {
      if (!responseHeaders.has(name)) responseHeaders.set(name, value);
    }
    return new Response(body, { status, headers: responseHeaders });
  };
}
