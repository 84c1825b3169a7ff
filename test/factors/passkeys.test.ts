import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { HOUR } from "../../src/config/clock.js";
import { explained } from "../support/refusals.js";
import { eachDatabase, operator, ownServer, useServer } from "../support/server.js";
import { isSignedIn, type Quirks, SoftPasskey, userWithPasskey } from "./authenticators.js";

const flawed: [Quirks, RegExp][] = [
  [{ origin: "https://look-alike.example" }, /origin/],
  [{ rpId: "look-alike.example" }, /RP ID/],
  [{ verified: false }, /User verification/],
];

eachDatabase((database) => {
  const server = useServer({ database });
  const logIn = async (passkey: SoftPasskey, quirks?: Quirks) => {
    const login = await server.browser().open("/login");
    return login.submit({ credential: passkey.get(login, quirks) });
  };
  const expectRefused = async (page, cause: RegExp) => {
    expect(await isSignedIn(page.browser)).toBe(false);
    expect((await explained(server, page)).cause).toMatch(cause);
  };

  describe("signing in with a passkey", () => {
    it.each([
      [false, "hwk"],
      [true, "swk"],
    ])("needs nothing else, and satisfies a client that wants a second factor (synced: %s)", async (synced, method) => {
      const { user, passkey } = await userWithPasskey(server, new SoftPasskey(synced));
      const app = await server.addClient({ skipConsent: true, requireSecondFactor: true });
      const login = await server.browser().open(app.authorizeUrl());
      const { callback } = await login.submit({ credential: passkey.get(login) });
      expect(decodeJwt((await app.exchange(callback.code)).body.id_token)).toMatchObject({
        sub: user.sub,
        amr: [method, "mfa"],
      });
    });

    it("finishes a login that began with the password, with that user's passkey alone", async () => {
      const [{ user, passkey }, other] = [await userWithPasskey(server), await userWithPasskey(server)];
      const question = await server.browser().login(user);
      await expectRefused(await question.submit({ credential: other.passkey.get(question) }), /another account/);
      await question.submit({ credential: passkey.get(question) });
      expect(await isSignedIn(question.browser)).toBe(true);
    });

    it.each([...flawed, [{ userHandle: "c29tZW9uZQ" }, /another account/]])(
      "is refused with %j",
      async (quirks, cause) => {
        await expectRefused(await logIn((await userWithPasskey(server)).passkey, quirks), cause);
      },
    );

    it("is refused when another key signs", async () => {
      const { passkey } = await userWithPasskey(server);
      passkey.keys = new SoftPasskey().keys;
      await expectRefused(await logIn(passkey), /signature is wrong/);
    });

    it("takes an answer once, in the browser that was asked, and in time", async () => {
      const { passkey } = await userWithPasskey(server);
      const [login, elsewhere] = [await server.browser().open("/login"), await server.browser().open("/login")];
      const credential = passkey.get(login);
      await expectRefused(await elsewhere.submit({ credential }), /this browser was not given/);
      const pages = await Promise.all([1, 2, 3, 4].map(() => login.submit({ credential }, { follow: false })));
      expect(pages.map(({ status }) => status).sort()).toEqual([303, 400, 400, 400]);
      server.clock.advance(HOUR);
      await expectRefused(await elsewhere.submit({ credential: passkey.get(elsewhere) }), /expired/);
    });

    it("is refused when the counter goes back, as that of a copied key does", async () => {
      const { passkey } = await userWithPasskey(server);
      expect(await isSignedIn((await logIn(passkey, { counter: 5 })).browser)).toBe(true);
      for (const counter of [5, 0]) await expectRefused(await logIn(passkey, { counter }), /counter/);
    });

    it("is refused for a deactivated user", async () => {
      const { user, passkey } = await userWithPasskey(server);
      await server.core.builtIn.users.update(operator, user.sub, { active: false });
      await expectRefused(await logIn(passkey), /deactivated/);
    });

    it.each([
      "",
      "{",
      "null",
      '{"id":"a\\u0000","response":{"clientDataJSON":"e30"}}',
      '{"id":"a","response":{"clientDataJSON":"bnVsbA"}}',
    ])("refuses the answer %j clearly", async (credential) => {
      await expectRefused(await (await server.browser().open("/login")).submit({ credential }), /no readable answer/);
    });
  });

  describe("on the account page", () => {
    const names = async ({ sub }) => (await server.core.factors.summary(sub)).passkeys.map(({ name }) => name);

    it("a passkey is renamed, shown as text, and removed", async () => {
      const { user, browser, passkey } = await userWithPasskey(server);
      const page = await (await browser.open("/account/security")).press("Rename", { name: "<b>Work</b>" });
      expect(page.text).toContain("<b>Work</b>");
      await page.press("Remove");
      expect(await names(user)).toEqual([]);
      await expectRefused(await logIn(passkey), /No account has this passkey/);
    });

    it("nobody changes or takes over another user's passkey", async () => {
      const [victim, { browser }] = [await userWithPasskey(server), await userWithPasskey(server)];
      const page = await browser.open("/account/security");
      const { id } = victim.passkey;
      const sameId = Object.assign(new SoftPasskey(), { id });
      const answers = [
        await page.press("Rename", { id, name: "Mine" }),
        await page.press("Remove", { id }),
        await page.submit({ credential: sameId.create(page), name: "Mine" }),
      ];
      expect(answers.map(({ status }) => status)).toEqual([400, 400, 400]);
      expect(await names(victim.user)).toEqual(["Laptop"]);
      expect(await isSignedIn((await logIn(victim.passkey)).browser)).toBe(true);
    });

    it.each(flawed)("a passkey with %j is not added", async (quirks, cause) => {
      const user = await server.addUser();
      const page = await (await server.loggedIn(user)).open("/account/security");
      const answer = await page.submit({ credential: new SoftPasskey().create(page, quirks), name: "Key" });
      expect((await explained(server, answer)).cause).toMatch(cause);
      expect(await names(user)).toEqual([]);
    });

    it("an attestation that was not asked for is not looked into", async () => {
      const user = await server.addUser();
      const page = await (await server.loggedIn(user)).open("/account/security");
      await page.submit({ credential: new SoftPasskey().create(page, {}, ["android-key", new Map()]), name: "Key" });
      expect(await names(user)).toEqual(["Key"]);
    });
  });
});

it("offers no passkeys when the issuer is an IP address, and says why", async () => {
  const server = await ownServer({ settings: { issuer: "http://127.0.0.1:4000" } });
  expect((await server.browser().open("/login")).hasField("credential")).toBe(false);
  const page = await (await server.loggedIn(await server.addUser())).open("/account/security");
  expect([page.hasField("credential"), page.text]).toEqual([false, expect.stringContaining("IP address")]);
});
