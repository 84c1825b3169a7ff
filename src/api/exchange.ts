import type { Principal, User } from "./authenticator.js";
import type { Call } from "./declaration.js";
import type { Route } from "./route.js";

const NONE: Readonly<Record<string, never>> = Object.freeze({});
const NO_SCOPES: readonly string[] = Object.freeze([]);

/** One request on its way through the steps, each of which fills in its part. Handlers see it as a `Call`. */
export class Exchange implements Call {
  readonly request: Request;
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
  readonly #env: unknown;
  readonly #addressOf: (request: Request, env: unknown) => string;

  constructor(request: Request, env: unknown, addressOf: (request: Request, env: unknown) => string) {
    this.request = request;
    this.#env = env;
    this.#addressOf = addressOf;
  }

  get address(): string {
    return this.#addressOf(this.request, this.#env);
  }

  // A getter, so that it works when destructured and costs nothing when unused.
  get setHeader(): Call["setHeader"] {
    return (name, value) => {
      this.responseHeaders ??= new Headers();
      if (name.toLowerCase() === "set-cookie") this.responseHeaders.append(name, value);
      else this.responseHeaders.set(name, value);
    };
  }

  signIn({ user, client, scopes, claims = NONE }: Principal): void {
    this.user = user;
    this.client = client;
    this.scopes = scopes;
    this.claims = claims;
  }
}
