import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { afterAll, beforeAll, describe, onTestFinished } from "vitest";
import { createApp } from "../../src/app.js";
import { parseSettings, type Settings, type SettingsInput } from "../../src/config/settings.js";
import { type Core, openCore } from "../../src/core.js";
import { sweep } from "../../src/store/sweep.js";
import { App, answerOf } from "./app.js";
import { Browser } from "./browser.js";
import { encode, type Fields } from "./fields.js";
import { type Database, databases, databaseUrlFor } from "./postgres.js";

export interface ServerOptions {
  database?: Database;
  /** With an `issuer` of its own, the server acts as if behind that proxy: `fetch` and `browser` still reach it. */
  settings?: SettingsInput;
  /** The issuer's path, such as "/sso". */
  path?: string;
}

export const operator = { id: "test" };
export const password = "correct horse battery staple";

let serial = 0;

/** Portico in this process, on a free loopback port and a temporary folder. */
export class TestServer {
  core: Core;
  settings: Settings;
  port: number;
  /** Every log line, at every level. */
  readonly log: Record<string, unknown>[] = [];
  /** Real time plus an offset. */
  readonly clock = {
    offset: 0,
    now: () => Date.now() + this.clock.offset,
    advance: (milliseconds: number) => {
      this.clock.offset += milliseconds;
    },
  };

  private input: SettingsInput;
  private listener: ReturnType<typeof getRequestListener> | undefined;
  // On a busy machine, a keep-alive timer would close a connection that a test is about to use.
  private readonly http = createServer({ keepAliveTimeout: 0 }, (request, response) =>
    this.listener ? this.listener(request, response) : request.destroy(),
  );
  private folder: string | undefined;

  get issuer() {
    return this.settings.issuer;
  }

  async start({ database = "sqlite", settings, path = "" }: ServerOptions = {}) {
    await once(this.http.listen(0, "127.0.0.1"), "listening");
    this.port = (this.http.address() as { port: number }).port;
    const databaseUrl = await databaseUrlFor(database);
    this.folder = mkdtempSync(join(tmpdir(), "portico-test-"));
    this.input = { issuer: `http://localhost:${this.port}${path}`, port: this.port, dataDir: this.folder, databaseUrl };
    await this.restart(settings);
    return this;
  }

  /** Stops Portico but keeps its port and data, for `restart`. */
  async stop() {
    if (!this.listener) return;
    this.listener = undefined;
    await this.core.close();
  }

  async restart(changes: SettingsInput = {}) {
    await this.stop();
    this.input = { ...this.input, ...changes };
    this.settings = parseSettings(this.input);
    const at = (level: string) => (fields: object, message: string) => this.log.push({ level, message, ...fields });
    const logger = { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
    this.core = await openCore(this.settings, { clock: this.clock.now, logger, serving: true });
    this.listener = getRequestListener((await createApp(this.core)).fetch, { overrideGlobalObjects: false });
    await this.core.start();
  }

  async close() {
    this.http.closeAllConnections();
    this.http.close();
    await this.stop();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  /** Deletes what has expired, as the server does from time to time. */
  async sweep() {
    await this.core.activity.flush();
    await sweep(this.core.store, this.settings, this.clock.now(), new AbortController().signal);
  }

  /** From now on the database itself fails this kind of write, until the returned function is called. */
  async refuseWrites(kind: "insert" | "update" | "delete", table: string) {
    const { sql } = this.core.store;
    const name = `refuse_${kind}_${table}`;
    const trigger = `create trigger ${name} before ${kind} on ${table} for each row`;
    if (sql.dialect === "sqlite") {
      await sql.run(`${trigger} begin select json('refused'); end`, []);
      return () => sql.run(`drop trigger ${name}`, []);
    }
    await sql.run(
      "create or replace function refuse() returns trigger as 'begin raise disk_full; end' language plpgsql",
      [],
    );
    await sql.run(`${trigger} execute function refuse()`, []);
    return () => sql.run(`drop trigger ${name} on ${table}`, []);
  }

  /** Every row of every table. */
  async dump(): Promise<Record<string, object[]>> {
    await this.core.activity.flush();
    const { db } = this.core.store.sql;
    const tables = await db.introspection.getTables();
    const rows = tables.map(async ({ name }) => [
      name,
      await db
        .selectFrom(name as never)
        .selectAll()
        .execute(),
    ]);
    return Object.fromEntries(await Promise.all(rows));
  }

  /** Takes a path below the issuer, or a URL on the issuer's origin. Follows no redirect. */
  readonly fetch = (target: string | URL, init: RequestInit = {}) => {
    const url = new URL(String(target).startsWith("/") ? this.issuer + target : target);
    if (url.origin !== new URL(this.issuer).origin) throw new Error(`${url} is not on this server`);
    return fetch(`http://127.0.0.1:${this.port}${url.pathname}${url.search}`, { redirect: "manual", ...init });
  };

  /** Gives `{ status, headers, body }`, with JSON parsed. */
  get(target: string, headers: Record<string, string> = {}) {
    return answerOf(this.fetch(target, { headers }));
  }

  post(target: string, fields: Fields, headers: Record<string, string> = {}) {
    return answerOf(this.fetch(target, { method: "POST", body: encode(fields), headers }));
  }

  browser(headers: Record<string, string> = {}) {
    return new Browser(this, headers);
  }

  /** A confidential client with a fresh identifier, unless `input` says otherwise. */
  async addClient(input: Record<string, unknown> = {}) {
    const identifier = `app-${++serial}`;
    const defaults = { identifier, name: "Test app", confidential: true, redirectUris: ["https://app.example/cb"] };
    const { client, secret } = await this.core.clients.add(operator, { ...defaults, ...input });
    return new App(this, { identifier: client.identifier, secret, redirectUri: client.redirectUris[0] });
  }

  /** A user with a fresh name, an address and a password, unless `input` says otherwise. */
  async addUser(input: Record<string, unknown> = {}) {
    const username = `user${++serial}`;
    const values = { username, email: `${username}@example.org`, password, ...input };
    return { ...(await this.core.builtIn.users.add(operator, values)), password: values.password };
  }

  async addRegion({ id = ++serial + 1000, name = `Region ${id}`, members = [], ambassadors = [] } = {}) {
    const { regions } = this.core.builtIn;
    await regions.add(operator, { id, name });
    for (const { sub } of members) await regions.join(operator, id, sub, false);
    for (const { sub } of ambassadors) await regions.join(operator, id, sub, true);
    return { id, name };
  }

  /** A browser in which this user is logged in. */
  async loggedIn(user: { username: string; password: string }) {
    const browser = this.browser();
    const page = await browser.login(user);
    if (page.status >= 400) throw new Error(`The login failed: ${page}`);
    return browser;
  }
}

/** The caller closes it. */
export async function startServer(options?: ServerOptions) {
  const server = new TestServer();
  try {
    return await server.start(options);
  } catch (error) {
    await server.close();
    throw error;
  }
}

/** One server for all the tests of this file or `describe` block. */
export function useServer(options?: ServerOptions) {
  const server = new TestServer();
  beforeAll(async () => void (await server.start(options)));
  afterAll(() => server.close());
  return server;
}

/** A server for the running test alone. */
export async function ownServer(options?: ServerOptions) {
  const server = await startServer(options);
  onTestFinished(() => server.close());
  return server;
}

/** Declares the tests once for SQLite and once for PostgreSQL. */
export function eachDatabase(declare: (database: Database) => void) {
  for (const { database, options } of databases) describe(`on ${database}`, options, () => declare(database));
}
