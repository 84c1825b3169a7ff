import type { Principal, User } from "./authenticator.js";
import type { Call } from "./declaration.js";
import type { Route } from "./route.js";

const NONE: Readonly<Record<string, never>> = Object.freeze({});
const NO_SCOPES: readonly string[] = Object.freeze([]);

/** One request on its way through the steps, each of which fills in its part. Handlers see it as a `Call`. */
export class Exchange implements Call {
  readonly request: Request;
  readonly address: string;
  search = "";
  route: Route | undefined = undefined;
  params: Record<string, unknown> = NONE;
  query: Record<string, unknown> = NONE;
  body: unknown = undefined;
  user: User | null = null;
  client: string | null = null;
  scopes = NO_SCOPES;
  claims: Call["claims"] = NONE;
  responseHeaders: Headers | undefined = undefined;

  constructor(request: Request, address: string) {
    this.request = request;
    this.address = address;
  }

  // Not a method, so that it survives destructuring and spreading.
  readonly setHeader: Call["setHeader"] = (name, value) => {
    this.responseHeaders ??= new Headers();
    if (name.toLowerCase() === "set-cookie") this.responseHeaders.append(name, value);
    else this.responseHeaders.set(name, value);
  };

  signIn({ user, client, scopes, claims = NONE }: Principal): void {
    this.user = user;
    this.client = client;
    this.scopes = scopes;
    this.claims = claims;
  }
}
