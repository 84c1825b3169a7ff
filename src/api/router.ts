import { RegExpRouter } from "hono/router/reg-exp-router";
import { SmartRouter } from "hono/router/smart-router";
import { TrieRouter } from "hono/router/trie-router";
import { HttpStatus } from "./http-status.js";
import { ApiError, notFound } from "./problem.js";
import type { PathParameter, Route } from "./route.js";
import { percentDecoded } from "./url.js";

/** Finds what serves a request. Throws 404, or 405 if only the method is wrong. */
export type Router<T> = (method: string, path: string) => { target: T; params: Record<string, unknown> };

/** Hono finds the routes of the right shape. Requirements are then tried on the decoded values. */
export function createRouter<T extends { readonly route: Route }>(targets: readonly T[]): Router<T> {
  refuseClashes(targets.map(({ route }) => route));
  const shapes = new SmartRouter<T>({ routers: [new RegExpRouter(), new TrieRouter()] });
  for (const target of targets.toSorted((a, b) => precedence(a.route).localeCompare(precedence(b.route)))) {
    shapes.add("GET", shapeOf(target.route), target);
  }

  return (method, path) => {
    const wanted = method === "HEAD" ? "GET" : method;
    const [candidates, values] = shapes.match("GET", path);
    let allowed: string[] | undefined;
    for (const [target, found] of candidates) {
      const params = paramsOf(target.route.parameters, found, values);
      if (!params) continue;
      if (target.route.method === wanted) return { target, params };
      allowed = [...(allowed ?? []), target.route.method];
    }
    if (!allowed) notFound("There is nothing at this path");
    throw methodNotAllowed(allowed);
  };
}

export function methodNotAllowed(methods: readonly string[]): ApiError {
  const allow = [...new Set(methods.flatMap((method) => (method === "GET" ? ["GET", "HEAD"] : method)))].join(", ");
  return new ApiError(HttpStatus.MethodNotAllowed, `This path takes ${allow}`, { headers: { allow } });
}

/** Hono's routers give either the texts themselves or their places in `values`. */
function paramsOf(
  parameters: readonly PathParameter[],
  found: Record<string, string | number>,
  values: readonly string[] | undefined,
): Record<string, unknown> | undefined {
  const params: Record<string, unknown> = {};
  for (const { name, requirement } of parameters) {
    const text = percentDecoded((values ? values[found[name] as number] : (found[name] as string)) ?? "");
    const value = text === undefined ? undefined : requirement.match(text);
    if (value === undefined) return undefined;
    params[name] = value;
  }
  return params;
}

function shapeOf({ segments }: Route): string {
  const shape = (segment: Route["segments"][number]): string =>
    typeof segment === "string" ? segment : `:${segment.name}${segment.requirement.catchAll ? "{.+}" : ""}`;
  return `/${segments.map(shape).join("/")}`;
}

/** As in OpenAPI, `/examples/mine` comes before `/examples/{name}`, in whatever order they were declared. */
function precedence({ segments }: Route): string {
  return segments.map((segment) => (typeof segment === "string" ? 0 : segment.requirement.catchAll ? 2 : 1)).join("");
}

function refuseClashes(routes: readonly Route[]): void {
  const labels = new Set<string>();
  const paths = new Map<string, string>();
  for (const { label, path } of routes) {
    if (labels.has(label)) throw new Error(`${label} is declared twice`);
    labels.add(label);
    const shape = path.replace(/\{\w+\}/g, "{}");
    const other = paths.get(shape) ?? path;
    if (other !== path) throw new Error(`${other} and ${path} are one path to OpenAPI. Name their parameters alike`);
    paths.set(shape, path);
  }
}
