import { join } from "node:path";
import type { Settings } from "../config/settings.js";
import { ClientGateway } from "./clients.js";
import { ConsentGateway } from "./consents.js";
import { CounterGateway } from "./counters.js";
import { DeviceCodeGateway } from "./device-codes.js";
import { EventGateway } from "./events.js";
import { FactorGateway } from "./factors.js";
import { GrantGateway } from "./grants.js";
import { KeyGateway } from "./keys.js";
import { LinkGateway } from "./links.js";
import { MetaGateway } from "./meta.js";
import { migrate } from "./migrate.js";
import { OutboxGateway } from "./outbox.js";
import { RateLimitGateway } from "./rate-limits.js";
import { RegionGateway } from "./regions.js";
import { ScopeGateway } from "./scopes.js";
import { SessionGateway } from "./sessions.js";
import { SpentGateway } from "./spent.js";
import { inTransaction, lock, type Sql } from "./sql.js";
import { UserBatchGateway } from "./user-batches.js";
import { UserGateway } from "./users.js";

/** Every gateway, on the database or inside one transaction. */
export class Store {
  readonly clients: ClientGateway;
  readonly consents: ConsentGateway;
  readonly counters: CounterGateway;
  readonly deviceCodes: DeviceCodeGateway;
  readonly events: EventGateway;
  readonly factors: FactorGateway;
  readonly grants: GrantGateway;
  readonly keys: KeyGateway;
  readonly links: LinkGateway;
  readonly meta: MetaGateway;
  readonly outbox: OutboxGateway;
  readonly rateLimits: RateLimitGateway;
  readonly regions: RegionGateway;
  readonly scopes: ScopeGateway;
  readonly sessions: SessionGateway;
  readonly spent: SpentGateway;
  readonly userBatches: UserBatchGateway;
  readonly users: UserGateway;

  constructor(readonly sql: Sql) {
    this.clients = new ClientGateway(sql);
    this.consents = new ConsentGateway(sql);
    this.counters = new CounterGateway(sql);
    this.deviceCodes = new DeviceCodeGateway(sql);
    this.events = new EventGateway(sql);
    this.factors = new FactorGateway(sql);
    this.grants = new GrantGateway(sql);
    this.keys = new KeyGateway(sql);
    this.links = new LinkGateway(sql);
    this.meta = new MetaGateway(sql);
    this.outbox = new OutboxGateway(sql);
    this.rateLimits = new RateLimitGateway(sql);
    this.regions = new RegionGateway(sql);
    this.scopes = new ScopeGateway(sql);
    this.sessions = new SessionGateway(sql);
    this.spent = new SpentGateway(sql);
    this.userBatches = new UserBatchGateway(sql);
    this.users = new UserGateway(sql);
  }

  /** Inside `work`, use only `tx` and do nothing slow: on SQLite every other write waits for it. */
  transaction<Result>(work: (tx: Store) => Promise<Result>): Promise<Result> {
    return inTransaction(this.sql, (tx) => work(new Store(tx)));
  }

  /** A transaction that waits for every other of the same name, on any node. */
  exclusively<Result>(name: string, work: (tx: Store) => Promise<Result>): Promise<Result> {
    return this.transaction(async (tx) => {
      await lock(tx.sql, name);
      return work(tx);
    });
  }

  close(): Promise<void> {
    return this.sql.db.destroy();
  }
}

type StoreSettings = Pick<Settings, "databaseUrl" | "databasePoolSize" | "dataDir">;

export function sqlitePath({ dataDir }: Pick<Settings, "dataDir">): string {
  return join(dataDir, "portico.db");
}

/** Connects without migrating. Only the driver in use is loaded. */
async function connect(settings: StoreSettings): Promise<Sql> {
  return settings.databaseUrl
    ? (await import("./postgres.js")).openPostgres(settings.databaseUrl, settings.databasePoolSize)
    : (await import("./sqlite.js")).openSqlite(sqlitePath(settings));
}

export async function openStore(settings: StoreSettings): Promise<Store> {
  const store = new Store(await connect(settings));
  try {
    await migrate(store.sql);
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** Connects for the length of `work`, without migrating. */
export async function withDatabase<Result>(
  settings: StoreSettings,
  work: (sql: Sql) => Promise<Result>,
): Promise<Result> {
  const sql = await connect(settings);
  try {
    return await work(sql);
  } finally {
    await sql.db.destroy();
  }
}
