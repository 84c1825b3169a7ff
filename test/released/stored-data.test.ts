import { createPrivateKey } from "node:crypto";
import { readdirSync } from "node:fs";
import { decodeProtectedHeader } from "jose";
import { describe, expect, it } from "vitest";
import { DEVICE_GRANT_URN } from "../../src/clients/client.js";
import { HOUR } from "../../src/config/clock.js";
import { isSignedIn, Phone, SoftPasskey } from "../factors/authenticators.js";
import { App } from "../support/app.js";
import { explained } from "../support/refusals.js";
import { eachDatabase, ownServer } from "../support/server.js";
import { fixturesFolder, openFixture, storedRows } from "./fixtures.js";

eachDatabase((database) => {
  const names = readdirSync(fixturesFolder).filter((name) => name.endsWith(`-${database}`));

  it("has a fixture of every stored format", async () => {
    const formats = (await storedRows(await ownServer({ database }))).portico_migrations;
    expect(names).toHaveLength(formats);
  });

  describe.each(names)("the installation %s", (name) => {
    async function open() {
      const { server, held } = await openFixture(name);
      const app = (identifier: string) =>
        new App(server, { identifier, secret: held.secrets[identifier], redirectUri: "https://app.example/cb" });
      const browser = server.browser();
      for (const [cookie, value] of held.cookies) browser.cookies.set(cookie, value);
      return { server, held, browser, wiki: app("wiki"), legacy: app("legacy") };
    }

    it("opens with every row, its policy, its log and its spent names", async () => {
      const { server, held } = await open();
      const rows = await storedRows(server);
      for (const [table, count] of Object.entries(held.rows)) expect(rows[table], table).toBeGreaterThanOrEqual(count);
      expect(await server.core.policy.get()).toMatchObject({ requireAdminSecondFactor: true });
      expect((await explained(server, { body: held.refusal })).clientId).toBe("wiki");
      expect(await server.core.builtIn.setup.link()).toBeUndefined();
      expect((await server.addUser({ username: "gone", email: undefined })).sub).not.toBe("gone");
    });

    it("honours its tokens, codes and secrets", async () => {
      const { held, browser, wiki, legacy } = await open();
      expect((await wiki.userinfo(held.tokens.access_token)).body).toMatchObject({
        sub: "juergen-m",
        name: "Jürgen Müller",
        email: "juergen@example.org",
        regions: [{ id: 741, name: "Köln" }],
        region_ambassador: ["741"],
      });
      expect((await wiki.refresh(held.tokens.refresh_token)).status).toBe(200);
      expect((await wiki.exchange(held.code)).status).toBe(200);
      expect((await legacy.introspect(held.machineToken)).body.active).toBe(true);
      await (await browser.open(held.device.verification_uri_complete)).submit({ decision: "approve" });
      expect((await wiki.token({ grant_type: DEVICE_GRANT_URN, device_code: held.device.device_code })).status).toBe(
        200,
      );
    });

    it("brings nothing back that was revoked or replaced", async () => {
      const { held, wiki, legacy } = await open();
      expect((await wiki.refresh(held.revoked.refresh_token)).status).toBe(400);
      expect((await wiki.userinfo(held.revoked.access_token)).status).toBe(401);
      expect((await legacy.introspect(held.revokedMachineToken)).body.active).toBe(false);
      expect((await wiki.refresh(held.replacedRefreshToken)).status).toBe(400);
    });

    it("keeps its session, consent, password and invitation, and finishes its key rotation", async () => {
      const { server, held, browser, wiki } = await open();
      expect((await browser.open(wiki.authorizeUrl({ prompt: "none" }))).callback).toHaveProperty("code");
      const welcomed = await (await server.browser().open(held.invitation)).submit({ password: "a first password" });
      expect(await isSignedIn(welcomed.browser)).toBe(true);
      server.clock.advance(HOUR);
      expect(decodeProtectedHeader((await wiki.signIn(held.member)).id_token).kid).toBe("2");
    });

    it("keeps its second factors", async () => {
      const { server, held } = await open();
      const { user, seed, recoveryCode, passkey } = held.guarded;
      const keys = { privateKey: createPrivateKey({ key: passkey.privateKey, format: "jwk" }) };
      const answers = [
        () => ({ code: new Phone(server, seed).code() }),
        () => ({ code: recoveryCode }),
        (page) => ({ credential: Object.assign(new SoftPasskey(), passkey, { keys }).get(page) }),
      ];
      for (const answer of answers) {
        const question = await server.browser().login(user);
        expect(await isSignedIn((await question.submit(answer(question))).browser)).toBe(true);
      }
    });
  });
});
