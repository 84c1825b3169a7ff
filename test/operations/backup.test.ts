import { cpSync, existsSync, mkdirSync, readdirSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { type Database, freshDatabaseUrl } from "../support/postgres.js";
import { type Installation, ownInstallation, type ServerProcess, useInstallation } from "../support/process.js";
import { needing } from "../support/programs.js";

const env = { PORTICO_ISSUER: "https://login.example.org" };

async function inUse(database: Database) {
  const site = await ownInstallation({ database, env });
  const server = await site.serve();
  const [app, user, browser] = [await site.addClient(server), await site.addUser(), server.browser()];
  const signIn = () => app.signIn(user, {}, browser);
  const [kept, revoked] = [await signIn(), await signIn()];
  await app.revoke(revoked.refresh_token);
  const keys = (await server.get("/.well-known/jwks.json")).body;

  async function expectAllOfIt(successor: ServerProcess) {
    const there = app.with({ site: successor });
    expect((await successor.get("/.well-known/jwks.json")).body).toEqual(keys);
    expect((await there.userinfo(kept.access_token)).body.sub).toBe(user.sub);
    expect((await there.refresh(kept.refresh_token)).status).toBe(200);
    expect((await there.refresh(revoked.refresh_token)).body.error).toBe("invalid_grant");
    expect(await there.signIn(user)).toHaveProperty("id_token");
    const sameBrowser = Object.assign(successor.browser(), { cookies: browser.cookies });
    expect(await there.code(undefined, {}, sameBrowser)).toBeTruthy();
  }
  return { site, server, app, signIn, expectAllOfIt };
}

const routes: [Database, Database][] = [
  ["sqlite", "sqlite"],
  ["postgres", "postgres"],
  ["postgres", "sqlite"],
];
for (const [from, to] of routes) {
  const options = from === "postgres" ? needing("postgres") : {};
  it(`backs up ${from} while it is written to, and restores all of it into ${to}`, options, async () => {
    const { site, app, signIn, expectAllOfIt } = await inUse(from);
    let { refresh_token } = await signIn();
    let backup: Awaited<ReturnType<Installation["run"]>>;
    site.run(["backup", "--json"]).then((result) => {
      backup = result;
    });
    while (!backup) {
      const answer = await app.refresh(refresh_token);
      expect(answer.status).toBe(200);
      ({ refresh_token } = answer.body);
    }
    expect(backup).toMatchObject({ code: 0, stderr: "" });
    const { folder } = backup.json;
    const modes = readdirSync(folder, { recursive: true }).map((name) => [
      name,
      statSync(join(folder, String(name))).mode & 0o777,
    ]);
    expect(Object.fromEntries(modes)).toEqual({
      "portico.db": 0o600,
      keys: 0o700,
      "keys/oauth-encryption.key": 0o600,
      "keys/oauth-private.key": 0o600,
      "keys/oauth-public.key": 0o600,
    });

    const successor = await ownInstallation({ database: to, env });
    expect(await successor.run(["restore", folder])).toMatchObject({ code: 0, stderr: "" });
    await expectAllOfIt(await successor.serve());
    await successor.addUser();
  });
}

it("copies a stopped SQLite installation into an empty PostgreSQL, once", needing("postgres"), async () => {
  const { site, server, expectAllOfIt } = await inUse("sqlite");
  const postgres = { PORTICO_DATABASE_URL: await freshDatabaseUrl() };
  const copy = () => site.run(["copy-to-postgres"], { env: postgres });
  expect(await copy()).toMatchObject({ code: 1, stderr: expect.stringContaining("is in use. Stop Portico first") });
  await server.stop();
  expect(await copy()).toMatchObject({ code: 0, stderr: "" });
  await expectAllOfIt(await site.serve(postgres));
  expect(await copy()).toMatchObject({ code: 1, stderr: expect.stringContaining("already holds") });
});

describe("Backup and restore refuse", () => {
  const site = useInstallation();
  let saved: string;
  beforeAll(async () => {
    await site.addUser();
    saved = (await site.run(["backup", "saved", "--json"])).json.folder;
  });
  const refusal = (text: string | RegExp) => ({ code: 1, stderr: expect.stringMatching(text) });

  function copyOfBackup(name: string) {
    cpSync(saved, join(site.folder, name), { recursive: true });
    return join(site.folder, name);
  }

  it("to overwrite a backup", async () => {
    expect(await site.run(["backup", saved])).toMatchObject(refusal("is not empty"));
  });

  it("to save an installation that is not there", async () => {
    const empty = await ownInstallation();
    expect(await empty.run(["backup"])).toMatchObject(refusal("holds no installation"));
    expect(existsSync(empty.dataDir)).toBe(false);
  });

  it("to save or restore a database with keys that are not its own", async () => {
    const mixed = copyOfBackup("mixed");
    writeFileSync(join(mixed, "keys/oauth-encryption.key"), "k".repeat(44));
    const notItsOwn = refusal("oauth-encryption.key is not the key");
    expect(await site.run(["backup", "useless"], { env: { PORTICO_DATA_DIR: mixed } })).toMatchObject(notItsOwn);
    expect(readdirSync(join(site.folder, "useless"))).toEqual([]);
    expect(await (await ownInstallation()).run(["restore", mixed])).toMatchObject(notItsOwn);
  });

  it("a backup that was cut short, and leave the installation empty", async () => {
    const [cut, empty] = [copyOfBackup("cut"), await ownInstallation()];
    truncateSync(join(cut, "portico.db"), 20_000);
    expect(await empty.run(["restore", cut])).toMatchObject(refusal("portico.db: .*malformed"));
    expect(existsSync(empty.dataDir)).toBe(false);
  });

  it("to overwrite data or keys", async () => {
    expect(await site.run(["restore", saved])).toMatchObject(refusal("already holds"));
    const other = await ownInstallation();
    mkdirSync(join(other.dataDir, "keys"), { recursive: true });
    writeFileSync(join(other.dataDir, "keys/oauth-encryption.key"), "k".repeat(44));
    expect(await other.run(["restore", saved])).toMatchObject(refusal("differs from the backup's"));
  });
});
