import type {
  Access,
  AnyDeclaration,
  CallOf,
  ControllerOptions,
  Declaration,
  Method,
  Requirements,
  ResultOf,
} from "./declaration.js";
import type { Type } from "./models/zod-tree.js";
import { declareRoute, type Route } from "./route.js";

type Nothing = Record<never, never>;

type Handler<C, Result> = (call: C) => Result | Promise<Result>;

type AddRoute<M extends Method> = <
  Path extends `/${string}`,
  Params extends Requirements<Path, Params> = Nothing,
  Query extends Record<string, Type> = Nothing,
  Body extends M extends "GET" ? undefined : Type | undefined = undefined,
  Returns extends Type | undefined = undefined,
  A extends Access = "required",
  Machines extends boolean = false,
>(
  path: Path,
  declaration: Declaration<
    Params,
    Query,
    Body,
    Returns,
    A,
    Machines,
    CallOf<M, Path, Params, Query, Body, A, Machines>
  >,
  handler: NoInfer<Handler<CallOf<M, Path, Params, Query, Body, A, Machines>, ResultOf<Returns>>>,
) => Controller;

/** A group of routes. Each method adds one and gives the controller back. */
export interface Controller {
  /** Also answers HEAD. */
  readonly get: AddRoute<"GET">;
  readonly post: AddRoute<"POST">;
  readonly put: AddRoute<"PUT">;
  readonly patch: AddRoute<"PATCH">;
  readonly delete: AddRoute<"DELETE">;
}

const optionNames: Record<keyof ControllerOptions, 0> = {
  tag: 0,
  description: 0,
  area: 0,
  responses: 0,
  scopes: 0,
  rateLimit: 0,
  permit: 0,
};

const declarationNames: Record<keyof AnyDeclaration, 0> = {
  summary: 0,
  description: 0,
  operationId: 0,
  deprecated: 0,
  tags: 0,
  area: 0,
  params: 0,
  rateLimit: 0,
  access: 0,
  scopes: 0,
  machinesMayWrite: 0,
  query: 0,
  body: 0,
  permit: 0,
  returns: 0,
  status: 0,
  responses: 0,
};

/** Where no compiler looks, `scope` for `scopes` would leave a route open to every token. */
function refuseUnknown(given: object, known: object, where: string): void {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(known, name));
  if (unknown) throw new Error(`${where} has no option "${unknown}". It takes: ${Object.keys(known).join(", ")}`);
}

const routesByController = new WeakMap<Controller, Route[]>();

/** Starts a group of routes that share a tag, responses, scopes, a limiter or a permission. */
export function controller(options: ControllerOptions = {}): Controller {
  refuseUnknown(options, optionNames, "A controller");
  const routes: Route[] = [];
  function adder<M extends Method>(method: M): AddRoute<M> {
    return (path, declaration, handler) => {
      refuseUnknown(declaration, declarationNames, `${method} ${path}`);
      const untyped = declaration as unknown as AnyDeclaration;
      routes.push(declareRoute(options, method, path, untyped, handler as Route["handler"]));
      return self;
    };
  }
  const self: Controller = {
    get: adder("GET"),
    post: adder("POST"),
    put: adder("PUT"),
    patch: adder("PATCH"),
    delete: adder("DELETE"),
  };
  routesByController.set(self, routes);
  return self;
}

export function routesOf(given: Controller): readonly Route[] {
  const routes = routesByController.get(given);
  if (!routes)
    throw new Error("`controllers` takes what controller() returns. Was a function passed without calling it?");
  return routes;
}
