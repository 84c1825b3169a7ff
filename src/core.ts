import type { Accounts } from "./accounts/accounts.js";
import { BuiltInAccounts } from "./accounts/built-in.js";
import { Factors } from "./accounts/factors/factors.js";
import { unreachableAccounts, usersAreTheHosts } from "./accounts/unreachable.js";
import { Activity } from "./activity/activity.js";
import { Background } from "./background.js";
import { Access, LOGOUT_DELIVERY, type LogoutNotice } from "./clients/access.js";
import { Clients } from "./clients/clients.js";
import { Policy } from "./clients/policy.js";
import { Reviews } from "./clients/reviews.js";
import { Scopes } from "./clients/scopes.js";
import type { Clock } from "./config/clock.js";
import { ConfigurationError } from "./config/errors.js";
import { type Logger, silentLogger } from "./config/logger.js";
import type { Settings } from "./config/settings.js";
import { createHttp } from "./http/http.js";
import { Keys } from "./keys/keys.js";
import { openKeys } from "./keys/open-keys.js";
import type { Sealer } from "./keys/sealer.js";
import { Signer } from "./keys/signer.js";
import { deliverLogout } from "./oauth/backchannel.js";
import type { ProtocolParts } from "./oauth/parts.js";
import { Outbox } from "./outbox/outbox.js";
import type { Parts } from "./parts.js";
import { Registry } from "./store/registry.js";
import { openStore } from "./store/store.js";

/** Every service of one installation. The server, the library and the command line all work through it. */
export interface Core extends ProtocolParts {
  keys: Keys;
  outbox: Outbox;
  reviews: Reviews;
  /** These two are undefined when a host brings its own users. */
  builtIn: BuiltInAccounts | undefined;
  factors: Factors | undefined;
  /** Begins the background work of a serving process. */
  start(): Promise<void>;
  close(): Promise<void>;
}

export interface CoreOptions {
  clock?: Clock;
  logger?: Logger;
  /** A host's users, in place of the built-in ones. */
  accounts?: Accounts;
  /** Only a process that is about to serve adopts key files that the operator has replaced. */
  serving?: boolean;
}

function wire(parts: Parts & { sealer: Sealer }, hostAccounts: Accounts | undefined): Core {
  const http = createHttp(parts.settings, parts.sealer);
  const outbox = new Outbox(parts);
  const access = new Access({ ...parts, outbox });
  const reviews = new Reviews({ ...parts, outbox, access });
  const shared = { ...parts, http, outbox, access, reviews, signer: new Signer(parts) };
  const builtIn = hostAccounts ? undefined : new BuiltInAccounts(shared);
  const accounts: Accounts = hostAccounts ?? (builtIn as BuiltInAccounts);
  const background = new Background(shared);
  const core: Core = {
    ...shared,
    accounts,
    builtIn,
    factors: builtIn && new Factors({ ...shared, mailer: builtIn.mailer }),
    clients: new Clients(shared),
    scopes: new Scopes(parts),
    policy: new Policy(parts),
    keys: new Keys(parts),
    start: () => background.start(),
    async close() {
      await background.stop();
      await parts.activity.flush();
      await parts.store.close();
    },
  };
  outbox.handle<LogoutNotice>(LOGOUT_DELIVERY, (notice) => deliverLogout(core, notice));
  if (accounts !== unreachableAccounts) reviews.carryOutWith((sub) => accounts.find(sub));
  return core;
}

/** A database keeps to one set of users: a `sub` of the other would inherit a stranger's grants and consents. */
async function hostAccountsOf(
  { store, clock }: Parts,
  { accounts, serving }: CoreOptions,
): Promise<Accounts | undefined> {
  if (await store.meta.get("embeddedAt")) return accounts ?? (serving ? usersAreTheHosts() : unreachableAccounts);
  if (!accounts) return undefined;
  if (await store.users.anySubGivenOut()) {
    throw new ConfigurationError(
      "This database has users of its own, so it cannot serve those of a host. Give createPortico another dataDir or databaseUrl.",
    );
  }
  await store.meta.setOnce("embeddedAt", String(clock()));
  return accounts;
}

/** Opens the database and the keys, creating and migrating them as needed. */
export async function openCore(settings: Settings, options: CoreOptions = {}): Promise<Core> {
  const { clock = Date.now, logger = silentLogger, serving = false } = options;
  const store = await openStore(settings);
  try {
    const activity = new Activity({ store, clock, logger });
    const parts: Parts = { settings, clock, logger, store, registry: new Registry(store), activity };
    const hostAccounts = await hostAccountsOf(parts, options);
    return wire({ ...parts, sealer: await openKeys(parts, { serving }) }, hostAccounts);
  } catch (error) {
    await store.close();
    throw error;
  }
}
