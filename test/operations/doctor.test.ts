import { once } from "node:events";
import { chmodSync, closeSync, existsSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { SMTPServer } from "smtp-server";
import { describe, expect, it, onTestFinished } from "vitest";
import { createPortico } from "../../src/index.js";
import { type Installation, ownInstallation } from "../support/process.js";
import { eachDatabase } from "../support/server.js";
import { holdPort } from "./sockets.js";

/** Unless a test names a server, the issuer is a port of the test's own that hangs up. */
async function doctor(site: Installation, env = {}) {
  const PORTICO_ISSUER = `http://127.0.0.1:${(await holdPort()).port}`;
  return site.run(["doctor"], { env: { PORTICO_ISSUER, ...env } });
}

describe("portico doctor", () => {
  eachDatabase((database) => {
    it("finds no failure in a running installation", async () => {
      const site = await ownInstallation({ database });
      const { issuer } = await site.serve();
      const { code, json } = await site.run(["doctor", "--json"], { env: { PORTICO_ISSUER: issuer } });
      expect([code, json.healthy]).toEqual([0, true]);
      const passed = new Set(json.findings.filter(({ status }) => status === "ok").map(({ check }) => check));
      expect([...passed]).toEqual(["settings", "database", "keys", "issuer", "proxy", "mail"]);
    });
  });

  it("creates nothing before the first start", async () => {
    const site = await ownInstallation();
    const { code, stdout } = await doctor(site, { PORTICO_HOST: "0.0.0.0" });
    expect([code, existsSync(site.dataDir)]).toEqual([0, false]);
    expect(stdout).toMatch(/^warning +database .*does not exist/m);
    expect(stdout).toMatch(/^warning +settings .*works only on this machine/m);
    expect(stdout).toMatch(/^warning +issuer .*cannot be reached/m);
  });

  it("asks for a first administrator, unless a host keeps the users", async () => {
    const site = await ownInstallation();
    await site.withCore(async () => {});
    expect((await doctor(site)).stdout).toContain("There is no administrator yet");
    const accounts = { signedIn() {}, find() {}, loginUrl: () => "/login", signOut() {} };
    await (await createPortico({ issuer: "https://example.org/sso", dataDir: site.dataDir, accounts })).close();
    const { stdout } = await doctor(site);
    expect(stdout).toMatch(/^ok +database .*embeds Portico/m);
    expect(stdout).not.toContain("administrator yet");
  });

  it("names each wrong or misspelt setting", async () => {
    const { code, stdout } = await doctor(await ownInstallation(), { PORTICO_PORT: "x", PORTICO_ISUER: "y" });
    expect(code).toBe(1);
    expect(stdout).toMatch(/^warning +settings +PORTICO_ISUER .*\nfailure +settings +PORTICO_PORT /);
  });

  it("finds key files that are open to all or are another database's, and a damaged database", async () => {
    const site = await ownInstallation();
    await site.addUser();
    chmodSync(join(site.dataDir, "keys/oauth-private.key"), 0o644);
    expect((await doctor(site)).stdout).toMatch(/^warning +keys .*chmod 600 .*oauth-private.key/m);

    writeFileSync(join(site.dataDir, "keys/oauth-encryption.key"), "k".repeat(44));
    expect(await doctor(site)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^failure +keys .*not the key/m),
    });

    const file = openSync(join(site.dataDir, "portico.db"), "r+");
    writeSync(file, "x".repeat(4096), 8 * 4096);
    closeSync(file);
    expect((await doctor(site)).stdout).toMatch(/^failure +database .*(damaged|malformed)/m);
  });

  it("goes on to the mail server when the database is down, and tries the credentials", async () => {
    const smtp = new SMTPServer({
      allowInsecureAuth: true,
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      onAuth: ({ password }, _session, done) =>
        password === "right" ? done(null, { user: "portico" }) : done(new Error("Wrong password")),
    });
    await once(smtp.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => smtp.close());
    const PORTICO_DATABASE_URL = `postgres://portico:hush@127.0.0.1:${(await holdPort()).port}/portico`;
    const site = await ownInstallation({ env: { PORTICO_DATABASE_URL } });
    const withPassword = async (password: string) =>
      (await doctor(site, { PORTICO_SMTP_URL: `smtp://portico:${password}@127.0.0.1:${smtp.server.address().port}` }))
        .stdout;

    expect(await withPassword("right")).toMatch(/^failure +database .*^ok +mail/ms);
    const refused = await withPassword("hush");
    expect(refused).toMatch(/^failure +mail .*Wrong password/m);
    expect(refused).not.toContain("hush");
  });
});
