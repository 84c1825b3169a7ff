import { accessSync, constants, statSync } from "node:fs";
import { duration } from "../../activity/wording.js";
import { SECOND } from "../../config/clock.js";
import { messageOf } from "../../config/errors.js";
import { isLoopbackHost } from "../../config/loopback.js";
import type { Settings } from "../../config/settings.js";
import type { KeyFiles } from "../../keys/key-files.js";
import { pairIsNew } from "../../keys/open-keys.js";
import { postgresFacts, tryWrite } from "../../store/diagnosis.js";
import { schemaVersion } from "../../store/migrate.js";
import type { Sql } from "../../store/sql.js";
import { sqliteDamage } from "../../store/sqlite-file.js";
import { type Store, sqlitePath } from "../../store/store.js";
import { failure, ok, type Verdict, warning } from "./finding.js";

export function* checkSettings({ issuer, host, logo }: Settings): Generator<Verdict> {
  yield ok(`The issuer is ${issuer}`);
  if (isLoopbackHost(new URL(issuer).hostname) && !isLoopbackHost(host === "::1" ? "[::1]" : host)) {
    yield warning(`Portico listens on ${host}, but its issuer works only on this machine. Set PORTICO_ISSUER.`);
  }
  try {
    if (logo) accessSync(logo, constants.R_OK);
  } catch (error) {
    yield failure(`PORTICO_LOGO cannot be read (${messageOf(error)}).`);
  }
}

async function* checkPostgres(sql: Sql): AsyncGenerator<Verdict> {
  const { version, encoding, durable, now } = await postgresFacts(sql);
  const skew = Math.abs(now - Date.now());
  yield ok(`PostgreSQL ${version} answers`);
  if (encoding !== "UTF8") yield failure(`The database's encoding is ${encoding}. Create it with ENCODING 'UTF8'.`);
  if (!durable) yield warning("fsync or synchronous_commit is off, so a crash can bring back what was revoked.");
  if (skew > 5 * SECOND) yield warning(`This machine's clock and the database's differ by ${duration(skew)}. Use NTP.`);
}

export async function* checkDatabase(settings: Settings, store: Store, version: number): AsyncGenerator<Verdict> {
  if (settings.databaseUrl) yield* checkPostgres(store.sql);
  else {
    const path = sqlitePath(settings);
    const damage = await sqliteDamage(path);
    yield damage ? failure(`${path} is damaged (${damage}). Restore a backup.`) : ok(`${path} is intact`);
  }
  if (version < schemaVersion) {
    yield warning(`The schema has version ${version}. The next start migrates it to ${schemaVersion}.`);
    return;
  }
  await tryWrite(store.sql);
  yield ok(`It can be written, and has schema version ${version}`);
  if (await store.meta.get("embeddedAt")) yield ok("Its users are those of an application that embeds Portico");
  else if (!(await store.meta.get("setUpAt"))) {
    yield warning('There is no administrator yet. Open the link that "portico serve" prints.');
  }
}

export async function* checkKeys(store: Store, files: KeyFiles): AsyncGenerator<Verdict> {
  yield (await pairIsNew(store, files))
    ? warning(`${files.privatePath} is new to the database. At the next start it replaces the key that signs now.`)
    : ok(`The files in ${files.folder} fit the database`);
  for (const path of [files.privatePath, files.encryptionPath]) {
    if (process.platform !== "win32" && statSync(path).mode & 0o007) {
      yield warning(`${path} is open to every user of this machine. Run: chmod 600 ${path}`);
    }
  }
}
