import type { Authenticator } from "../api/authenticator.js";
import type { RateLimitStore } from "../api/rate-limit/store.js";
import type { ClientInput } from "../clients/client.js";
import type { PolicySettings } from "../clients/policy.js";
import type { Logger } from "../config/logger.js";
import type { SettingsInput } from "../config/settings.js";
import type { FastifyPlugin } from "./fastify.js";
import type { HonoHandler } from "./hono.js";
import type { HostAccounts, HostSession } from "./host.js";
import type { NodeListener } from "./node.js";

/** The settings of the server, but for those of listening, which is the host's job. The environment is not read. */
export interface PorticoOptions<HostRequest = unknown>
  extends Omit<SettingsInput, "issuer" | "host" | "port" | "metricsToken"> {
  /** The public URL at which Portico is mounted, path included. */
  issuer: string;
  /** The host's own users. Without it, Portico brings its own, with their login and account pages. */
  accounts?: HostAccounts<HostRequest>;
  /** Called as pino is: fields, then message. Default: lines on stderr, from `logLevel` up. */
  logger?: Logger;
}

/** What a file of `portico apply` holds, with secrets as plain strings. */
export interface PorticoDeclaration {
  scopes?: { name: string; description?: string }[];
  clients?: (ClientInput & { identifier: string; preset?: string; url?: string })[];
  /** Only with Portico's own users. */
  regions?: { id: number; name: string }[];
  policy?: Partial<PolicySettings>;
}

/** One running Portico. Every function works apart from this object. */
export interface Portico {
  /** For `node:http`, and for Express: `app.use("/sso", portico.listener)`. */
  readonly listener: NodeListener;
  /** `app.register(portico.fastify, { prefix: "/sso" })` */
  readonly fastify: FastifyPlugin;
  /** `app.all("/sso/*", portico.hono)` */
  readonly hono: HonoHandler;
  /** For any other host. The URL has its whole path. `connection` is `{ remoteAddress }`, or `@hono/node-server`'s. */
  fetch(request: Request, connection?: unknown): Promise<Response>;

  /** For `portico/api`: accepts access tokens for this audience (default: the issuer), and sees a revocation at once. */
  authenticator(options?: { audience?: string }): Authenticator;
  /** For `portico/api`: keeps rate limits in Portico's database, so that all nodes share them. */
  readonly rateLimitStore: RateLimitStore;

  /** Ends a user's tokens, offline ones too, and forgets their consents: at one client, or at all. */
  revokeGrants(sub: string, options?: { clientId?: string }): Promise<void>;
  /** Call it when a user logs out at the host. It ends the grants of that session, except offline ones. */
  endSession(session: Pick<HostSession, "sub" | "sessionId">): Promise<void>;

  /** Adds and updates, wholly or not at all, and removes nothing. Gives the secrets that it had to generate, by client. */
  apply(declaration: PorticoDeclaration): Promise<{ secrets: Record<string, string> }>;
  /** With Portico's own users: a new one-time link for creating the first administrator, until there has been one. */
  setupLink(): Promise<string | undefined>;
  /** Stops the background work and closes the database. Stop passing requests first. */
  close(): Promise<void>;
}
