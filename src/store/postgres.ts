import { hash } from "node:crypto";
import { Kysely, PostgresDialect, type PostgresPoolClient } from "kysely";
import pg from "pg";
import { ConfigurationError, messageOf, UnavailableError } from "../config/errors.js";
import type { Schema } from "./schema.js";
import { concurrentChange, firstQuery, type Sql } from "./sql.js";

/** SQLSTATEs of connection, credentials, resources, shutdown, I/O, a standby, a missing database and lock conflicts. */
const PASSING_FAULT = /^(08|28|53|57|58|25006|25P03|3D000|40001|40P01|55P03)/;

function translate(error: unknown): unknown {
  if (error instanceof pg.DatabaseError) {
    if (error.code === "23505" || error.code === "23503") return concurrentChange();
    if (!PASSING_FAULT.test(error.code ?? "")) return error;
  }
  return new UnavailableError(`PostgreSQL is unavailable: ${messageOf(error)}`, { cause: error });
}

/** PostgreSQL refuses NUL in text. No stored value has one, so a look-up with it should simply find nothing. */
function storable(parameter: unknown): unknown {
  return typeof parameter === "string" ? parameter.replaceAll("\0", "\ufffd") : parameter;
}

const ignore = (): void => {};

const MOST_PREPARED = 100;

/** With a `name`, the statement is prepared: a connection parses and plans it once. */
async function checkOut(pool: pg.Pool, name?: string): Promise<PostgresPoolClient> {
  const client = await pool.connect().catch((error: unknown) => Promise.reject(translate(error)));
  let fault: UnavailableError | undefined;
  async function query(text: string, parameters: readonly unknown[]): Promise<pg.QueryResult> {
    // The connection is about to be discarded, which rolls back. Asking it to would only wait again.
    if (fault) throw fault;
    try {
      return await client.query({ name, text, values: parameters.map(storable) });
    } catch (error) {
      const translated = translate(error);
      if (translated instanceof UnavailableError) fault = translated;
      throw translated;
    }
  }
  return { query, release: () => client.release(fault) } as unknown as PostgresPoolClient;
}

export async function openPostgres(url: string, poolSize: number): Promise<Sql> {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString: url,
    max: poolSize,
    types,
    application_name: "portico",
    keepAlive: true,
    connectionTimeoutMillis: 3000,
    query_timeout: 20_000,
  });
  // A lost connection fails its query. Without listeners it would end the process as well.
  pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));

  const preparedNames = new Map<string, string>();
  async function run<Row>(text: string, parameters: readonly unknown[]): Promise<Row[]> {
    if (!preparedNames.has(text) && preparedNames.size < MOST_PREPARED) {
      // Made from the text, so that nodes behind one connection pooler agree on it.
      preparedNames.set(text, `portico_${hash("sha256", text).slice(0, 32)}`);
    }
    const client = await checkOut(pool, preparedNames.get(text));
    try {
      return (await client.query<Row>(text, parameters)).rows;
    } finally {
      client.release();
    }
  }

  const dialect = new PostgresDialect({ pool: { connect: () => checkOut(pool), end: () => pool.end() } });
  const db = new Kysely<Schema>({ dialect });
  try {
    await firstQuery(db);
  } catch (error) {
    await pool.end();
    throw new ConfigurationError(`PORTICO_DATABASE_URL: ${messageOf(error)}`);
  }
  return { dialect: "postgres", run, db };
}
