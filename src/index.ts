import { peerAddress } from "./api/client-address.js";
import { createApp } from "./app.js";
import { ConfigurationError } from "./config/errors.js";
import { createLogger } from "./config/logger.js";
import { parseSettings } from "./config/settings.js";
import { type Core, openCore } from "./core.js";
import { applyDeclaration } from "./embedding/apply.js";
import type { Handler } from "./embedding/caller.js";
import { EmbeddedAccounts } from "./embedding/embedded-accounts.js";
import { fastifyPlugin } from "./embedding/fastify.js";
import { honoHandler } from "./embedding/hono.js";
import { nodeListener } from "./embedding/node.js";
import type { Portico, PorticoDeclaration, PorticoOptions } from "./embedding/portico.js";
import { endHostSession, revokeGrants } from "./embedding/revocation.js";
import { inProcessAuthenticator } from "./oauth/authenticator.js";

export type { Logger } from "./config/logger.js";
export type { HostAccounts, HostLogin, HostRegion, HostSession, HostUser } from "./embedding/host.js";
export type { Portico, PorticoDeclaration, PorticoOptions };

function porticoOf(core: Core, handle: Handler): Portico {
  let closed: Promise<void> | undefined;
  return {
    listener: nodeListener(handle, core.logger),
    fastify: fastifyPlugin(handle, core.settings.issuer),
    hono: honoHandler(handle),
    fetch: (request, connection) => handle(request, { hostRequest: request, remoteAddress: peerAddress(connection) }),
    authenticator: ({ audience } = {}) => inProcessAuthenticator(core, audience),
    rateLimitStore: core.store.rateLimits,
    revokeGrants: (sub, options) => revokeGrants(core, sub, options),
    endSession: (session) => endHostSession(core, session),
    apply: (declaration) => applyDeclaration(core, declaration),
    setupLink: async () => core.builtIn?.setup.link(),
    close: () => (closed ??= core.close()),
  };
}

/** Opens the database and the keys, creating and migrating them as needed, and starts the background work. */
export async function createPortico<HostRequest = unknown>(options: PorticoOptions<HostRequest>): Promise<Portico> {
  if (!options?.issuer) throw new ConfigurationError("createPortico needs an issuer: the URL at which it is mounted");
  const { accounts: host, logger: hostLogger, ...input } = options;
  const settings = parseSettings(input);
  const clock = Date.now;
  // `accounts: undefined` is more likely a broken import than a wish for a second set of users.
  const accounts = "accounts" in options ? new EmbeddedAccounts(host, settings.issuer, clock) : undefined;
  const logger = hostLogger ?? (await createLogger(settings.logLevel, process.stderr));

  const core = await openCore(settings, { clock, logger, accounts, serving: true });
  try {
    const app = await createApp(core);
    await core.start();
    return porticoOf(core, async (request, caller) => app.fetch(request, caller));
  } catch (error) {
    await core.close();
    throw error;
  }
}
