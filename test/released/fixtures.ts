import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { freshDatabaseUrl, queryPostgres } from "../support/postgres.js";
import { TestServer } from "../support/server.js";

export const fixturesFolder = fileURLToPath(new URL("../fixtures", import.meta.url));
export const issuer = "https://login.example";

/** How many rows each table holds. */
export async function storedRows(server: TestServer) {
  const { db } = server.core.store.sql;
  const counts: Record<string, number> = {};
  for (const { name } of await db.introspection.getTables()) {
    counts[name] = (await db.selectFrom(name).selectAll().execute()).length;
  }
  return counts;
}

/** Serves a copy of a fixture, with the clock a minute after it was made. */
export async function openFixture(name: string) {
  const dataDir = mkdtempSync(join(tmpdir(), "portico-fixture-"));
  cpSync(join(fixturesFolder, name), dataDir, { recursive: true });
  const held = JSON.parse(readFileSync(join(dataDir, "held.json"), "utf8"));
  const dump = join(dataDir, "portico.sql");
  const databaseUrl = existsSync(dump) ? await freshDatabaseUrl() : undefined;
  if (databaseUrl) await queryPostgres(databaseUrl, readFileSync(dump, "utf8"));

  const server = new TestServer();
  server.clock.advance(held.madeAt + 60_000 - Date.now());
  onTestFinished(async () => {
    await server.close();
    rmSync(dataDir, { recursive: true });
  });
  return { server: await server.start({ settings: { issuer, dataDir, databaseUrl } }), held };
}
