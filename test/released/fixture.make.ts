import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { sqlitePath } from "../../src/store/store.js";
import { enrolApp, userWithPasskey } from "../factors/authenticators.js";
import { walk } from "../support/app.js";
import { programPath } from "../support/programs.js";
import { eachDatabase, operator, ownServer } from "../support/server.js";
import { fixturesFolder, issuer, storedRows } from "./fixtures.js";

/** Puts something in every table that outlasts a restart, and gives what people and apps would hold. */
async function populate(server) {
  const { core } = server;
  await server.addUser({ username: "root", admin: true });
  const member = await server.addUser({
    username: "Jürgen M",
    email: "juergen@example.org",
    givenName: "Jürgen",
    familyName: "Müller",
  });
  await server.addRegion({ id: 741, name: "Köln", ambassadors: [member] });
  await core.builtIn.users.remove(operator, (await server.addUser({ username: "gone" })).sub);
  await core.scopes.add(operator, { name: "notes:read", description: "Read your notes" });
  await core.policy.update(operator, { requireAdminSecondFactor: true });
  const wiki = await server.addClient({
    identifier: "wiki",
    scopes: ["openid", "profile", "email", "regions", "notes:read"],
    grantTypes: ["authorization_code", "refresh_token", "client_credentials", "device_code"],
    requiredRegions: [741],
  });
  const legacy = await server.addClient({
    identifier: "legacy",
    secret: "chosen by the operator",
    grantTypes: ["client_credentials"],
    accessTokenAlg: "ES256",
  });

  const browser = server.browser();
  const scope = "openid profile email regions";
  const approved = await walk(await browser.open(wiki.authorizeUrl({ scope })), member, { remember: "on" });
  const replaced = (await wiki.exchange(approved.callback.code)).body.refresh_token;
  const tokens = (await wiki.refresh(replaced)).body;
  const revoked = await wiki.signIn(undefined, {}, browser);
  await wiki.revoke(revoked.refresh_token);
  const [machineToken, revokedMachineToken] = [await legacy.clientCredentials(), await legacy.clientCredentials()].map(
    ({ body }) => body.access_token,
  );
  await legacy.revoke(revokedMachineToken);

  const guarded = await userWithPasskey(server);
  const { phone } = await enrolApp(server, guarded.browser);
  const { passkey, recoveryCodes } = guarded;
  const invited = await server.addUser({ username: "invited", password: undefined });
  await core.keys.rotate(operator);
  return {
    member: { username: member.username, password: member.password },
    cookies: [...browser.cookies],
    secrets: { wiki: wiki.secret, legacy: legacy.secret },
    tokens,
    replacedRefreshToken: replaced,
    revoked,
    machineToken,
    revokedMachineToken,
    code: await wiki.code(undefined, {}, browser),
    device: (await wiki.post("/oauth/device", { scope: "openid" })).body,
    invitation: (await core.builtIn.links.invite(operator, invited.sub)).url,
    refusal: (await wiki.with({ secret: "wrong" }).clientCredentials()).body,
    guarded: {
      user: { username: guarded.user.username, password: guarded.user.password },
      seed: phone.seed,
      recoveryCode: recoveryCodes[0],
      passkey: { ...passkey, keys: undefined, privateKey: passkey.keys.privateKey.export({ format: "jwk" }) },
    },
  };
}

function dump(databaseUrl: string) {
  const pgDump = join(dirname(realpathSync(programPath("postgres"))), "pg_dump");
  const text = execFileSync(pgDump, ["--inserts", "--no-owner", databaseUrl], { encoding: "utf8" });
  // Comments, and psql's own commands, which a server does not take.
  return text.replace(/^(--( .*)?|\\.*)\n/gm, "").replace(/\n{2,}/g, "\n");
}

eachDatabase((database) => {
  it("saves an installation in the current format", async () => {
    const server = await ownServer({ database, settings: { issuer } });
    const { db } = server.core.store.sql;
    const { version } = await db
      .selectFrom("portico_migrations")
      .select("version")
      .orderBy("version", "desc")
      .executeTakeFirst();
    const folder = join(fixturesFolder, `format-${version}-${database}`);
    expect(existsSync(folder), "A fixture is never made again").toBe(false);

    const held = await populate(server);
    await server.core.activity.flush();
    const record = { madeAt: server.clock.now(), rows: await storedRows(server), ...held };
    await server.stop();
    mkdirSync(folder, { recursive: true });
    cpSync(join(server.settings.dataDir, "keys"), join(folder, "keys"), { recursive: true });
    if (database === "sqlite") cpSync(sqlitePath(server.settings), join(folder, "portico.db"));
    else writeFileSync(join(folder, "portico.sql"), dump(server.settings.databaseUrl));
    writeFileSync(join(folder, "held.json"), `${JSON.stringify(record, null, 2)}\n`);
  });
});
