import { randomBytes } from "node:crypto";
import pg from "pg";
import { inject } from "vitest";
import { needing } from "./programs.js";

export type Database = "sqlite" | "postgres";

/** For `describe`: each database, with the options that leave PostgreSQL out where it is not installed. */
export const databases: { database: Database; options: ReturnType<typeof needing> }[] = [
  { database: "sqlite", options: {} },
  { database: "postgres", options: needing("postgres") },
];

export async function queryPostgres(url: string, text: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

/** global-setup.ts starts one PostgreSQL for all test files. */
async function clusterUrl() {
  const response = await fetch(inject("clusterAddress"), { headers: { connection: "close" } });
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

/** The URL of an empty database in the run's PostgreSQL. It is removed with that server when the run ends. */
export async function freshDatabaseUrl() {
  const url = new URL(await clusterUrl());
  const name = `test_${randomBytes(8).toString("hex")}`;
  await queryPostgres(url.href, `create database ${name}`);
  url.pathname = `/${name}`;
  return url.href;
}

/** The value of the setting `databaseUrl` for a new installation. */
export async function databaseUrlFor(database: Database) {
  return database === "postgres" ? freshDatabaseUrl() : undefined;
}
