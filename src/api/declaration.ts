// The types of a route's declaration, and what they make of the handler's.
import type * as z from "zod";
import type { Principal, User } from "./authenticator.js";
import type { Received } from "./models/received.js";
import type { Type } from "./models/zod-tree.js";
import type { Requirement } from "./requirement.js";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/** `required`: only with a token. `optional`: a token counts if there is one. `public`: tokens are not looked at. */
export type Access = "required" | "optional" | "public";

/** `true` lets the request pass. `false` refuses it, and so does a string, which is the message. */
export type Permission = boolean | string;

/** What a handler or a `permit` knows of the request. */
export interface Call<
  Params = Record<string, unknown>,
  Query = Record<string, unknown>,
  Body = unknown,
  U = User | null,
> {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  /** `null` for a client that acts for itself, and for an anonymous caller. */
  readonly user: U;
  readonly client: string | null;
  readonly scopes: readonly string[];
  readonly claims: NonNullable<Principal["claims"]>;
  /** The client's IP address, through trusted proxies. */
  readonly address: string;
  readonly request: Request;
  /** Sets a header of the successful response, such as `Location`. */
  readonly setHeader: (name: string, value: string) => void;
}

/** A limiter's name: counted per client address, or with `key` per address and key. */
export type RateLimit<Params = Record<string, unknown>> =
  string | { name: string; key?: (call: { params: Params; request: Request }) => string | number };

/** Descriptions by status, for what a handler may answer and for rewording what the kit adds. */
export type Responses = Readonly<Record<number, string>>;

export interface ControllerOptions {
  /** Groups the routes in the document. */
  tag?: string;
  /** The tag's description. */
  description?: string;
  /** The documents that list these routes. Default: the main one. */
  area?: string | readonly string[];
  responses?: Responses;
  /** Needed on every route that is not public, besides the route's own. */
  scopes?: readonly string[];
  /** For every route that has none of its own. */
  rateLimit?: RateLimit;
  /** Runs for every route, before the route's own. */
  permit?: (call: Call) => Permission | Promise<Permission>;
}

export interface Declaration<Params, Query, Body, Returns, A, Machines, C extends { params: unknown }> {
  summary?: string;
  description?: string;
  /** Default: made of the method and the path, as in `getExamplesByExampleId`. */
  operationId?: string;
  deprecated?: boolean;
  /** Tags besides the controller's. */
  tags?: readonly string[];
  /** Replaces the controller's. */
  area?: string | readonly string[];
  /** Requirements for the path's parameters. One without is any segment, as a string. */
  params?: Params;
  /** Replaces the controller's. */
  rateLimit?: RateLimit<NoInfer<C["params"]>>;
  /** Default: `required`. */
  access?: A;
  /** The token needs all of them. */
  scopes?: readonly string[];
  /** Lets a token without a user (client credentials) POST, PUT, PATCH or DELETE here. */
  machinesMayWrite?: Machines;
  query?: Query;
  body?: Body;
  permit?: (call: NoInfer<C>) => Permission | Promise<Permission>;
  /** The response body. Without it the response has none. */
  returns?: Returns;
  /** Default: 200, or 204 without `returns`. */
  status?: number;
  responses?: Responses;
}

export type PathNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | PathNames<Rest> : never;

export type Requirements<Path, Params> = {
  [Name in keyof Params]: Name extends PathNames<Path>
    ? Requirement | RegExp
    : `The path has no parameter {${Name & string}}`;
};

type ParamsOf<Path, Params> = {
  [Name in PathNames<Path>]: Params extends Record<Name, Requirement<infer T>> ? T : string;
} & {};

type QueryOf<Query> = { -readonly [Name in keyof Query]: Received<Query[Name]> } & {};

/** Only a closed route that writes, and does not let machines do so, is sure to have a user. */
type UserOf<M, A, Machines> = [A] extends ["public"]
  ? null
  : [M, A, Machines] extends [Exclude<Method, "GET">, "required", false]
    ? User
    : User | null;

export type CallOf<M, Path, Params, Query, Body, A, Machines> = Call<
  ParamsOf<Path, Params>,
  QueryOf<Query>,
  Body extends Type ? Received<Body> : undefined,
  UserOf<M, A, Machines>
>;

type AllowingReadonlyList<T> = T extends (infer Item)[] ? (Item[] extends T ? readonly Item[] : T) : T;

// biome-ignore lint/suspicious/noConfusingVoidType: a handler without `returns` may pass on a gateway's void.
export type ResultOf<Returns> = Returns extends Type ? AllowingReadonlyList<z.output<Returns>> : void;

export type AnyDeclaration = Declaration<
  Readonly<Record<string, Requirement | RegExp>>,
  Readonly<Record<string, Type>>,
  Type,
  Type,
  Access,
  boolean,
  Call
>;
