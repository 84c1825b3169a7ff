import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { DAY, MINUTE } from "../../src/config/clock.js";
import { explained } from "../support/refusals.js";
import { eachDatabase, useServer } from "../support/server.js";
import { enrolApp, isSignedIn, Phone, recoveryCodesOn, userWithApp } from "./authenticators.js";

eachDatabase((database) => {
  const server = useServer({ database });
  const logIn = async (user, code: string) => {
    const page = await (await server.browser().login(user)).submit({ code });
    return { page, signedIn: await isSignedIn(page.browser) };
  };

  describe("an authenticator app", () => {
    it("is asked for after the password, and amr says so", async () => {
      const { user, phone } = await userWithApp(server);
      const app = await server.addClient({ skipConsent: true });
      const question = await app.authorize(user);
      expect(await isSignedIn(question.browser)).toBe(false);
      const { callback } = await question.submit({ code: phone.nextCode().replace(/^.../, "$& ") });
      expect(decodeJwt((await app.exchange(callback.code)).body.id_token).amr).toEqual(["pwd", "otp", "mfa"]);
    });

    it("counts only once it has shown a right code, and a mistake keeps the seed", async () => {
      const user = await server.addUser();
      const page = await (await server.loggedIn(user)).open("/account/security/app");
      const phone = Phone.scanning(server, page);
      const again = await page.submit({ code: phone.wrongCode() });
      expect([again.status, Phone.scanning(server, again).seed]).toEqual([400, phone.seed]);
      expect((await server.core.factors.summary(user.sub)).oneTimeCodes).toBe(false);
      expect(recoveryCodesOn(await again.submit({ code: phone.code() }))).toHaveLength(10);
    });

    it("cannot be set up from an offer that another user got", async () => {
      const theirs = await (await server.loggedIn(await server.addUser())).open("/account/security/app");
      const own = await (await server.loggedIn(await server.addUser())).open("/account/security/app");
      const offer = theirs.form(["offer"]).values.get("offer");
      expect((await own.submit({ offer, code: Phone.scanning(server, theirs).code() })).status).toBe(400);
    });

    it("takes a code once: not the one that set it up, not twice, not twice at once", async () => {
      const { user, phone, firstCode } = await userWithApp(server);
      const replayed = await logIn(user, firstCode);
      expect(replayed.signedIn).toBe(false);
      const code = phone.nextCode();
      const questions = await Promise.all([1, 2, 3, 4].map(() => server.browser().login(user)));
      await Promise.all(questions.map((page) => page.submit({ code })));
      expect((await Promise.all(questions.map(({ browser }) => isSignedIn(browser)))).filter(Boolean)).toHaveLength(1);
      expect((await explained(server, (await logIn(user, code)).page)).cause).toMatch(/had been used/);
    });

    it("allows for a clock that is one step off, and explains one that is further", async () => {
      const { user, phone } = await userWithApp(server);
      expect((await logIn(user, phone.code(30))).signedIn).toBe(true);
      const { page, signedIn } = await logIn(user, phone.code(300));
      expect(signedIn).toBe(false);
      expect(await explained(server, page)).toMatchObject({ sub: user.sub, mend: expect.stringContaining("clock") });
    });

    it("takes no other user's code", async () => {
      const [{ user }, other] = [await userWithApp(server), await userWithApp(server)];
      for (const code of [other.phone.nextCode(), other.recoveryCodes[0], ""]) {
        expect((await logIn(user, code)).signedIn).toBe(false);
      }
    });

    it("stops a burst of guesses at ten, and thirty in a day, whatever the browser", async () => {
      const { user, phone, recoveryCodes } = await userWithApp(server);
      for (let round = 0; round < 3; round++) {
        const question = await server.browser().login(user);
        const pages = await Promise.all(Array.from({ length: 15 }, () => question.submit({ code: phone.wrongCode() })));
        expect(pages.filter(({ status }) => status === 400)).toHaveLength(10);
        const { page } = await logIn(user, phone.nextCode());
        expect([page.status, page.headers.has("retry-after")]).toEqual([429, true]);
        server.clock.advance(16 * MINUTE);
      }
      expect((await logIn(user, phone.nextCode())).page.status).toBe(429);
      expect((await logIn(user, recoveryCodes[0])).signedIn).toBe(true);
      server.clock.advance(DAY);
      expect((await logIn(user, phone.nextCode())).signedIn).toBe(true);
    });

    it("stops working when another replaces it", async () => {
      const { user, browser, phone } = await userWithApp(server);
      const next = await enrolApp(server, browser);
      expect((await logIn(user, phone.nextCode())).signedIn).toBe(false);
      expect((await logIn(user, next.phone.nextCode())).signedIn).toBe(true);
    });

    it("takes the recovery codes with it when the last factor is removed", async () => {
      const { user, browser } = await userWithApp(server);
      await (await browser.open("/account/security")).press("Remove the app");
      expect(await server.core.factors.summary(user.sub)).toEqual({
        passkeys: [],
        oneTimeCodes: false,
        recoveryCodesLeft: 0,
      });
      expect(await isSignedIn(await server.loggedIn(user))).toBe(true);
    });

    it("leaves neither its seed nor a recovery code in the database or a log", async () => {
      const { user, phone, recoveryCodes } = await userWithApp(server);
      await logIn(user, recoveryCodes[0]);
      const { db } = server.core.store.sql;
      const tables = ["portico_totp_seeds", "portico_recovery_codes", "portico_events"];
      await server.core.activity.flush();
      const kept = JSON.stringify([
        server.log,
        await Promise.all(tables.map((name) => db.selectFrom(name).selectAll().execute())),
      ]);
      expect(kept).toContain(user.sub);
      for (const secret of [phone.seed, ...recoveryCodes, recoveryCodes[1].replaceAll("-", "")])
        expect(kept).not.toContain(secret);
    });
  });

  describe("a recovery code", () => {
    it("works once, however it is typed, and its use is logged", async () => {
      const { user, recoveryCodes } = await userWithApp(server);
      const typed = ` ${recoveryCodes[3].toUpperCase().replaceAll("-", " ")}`;
      const attempts = await Promise.all([1, 2, 3].map(() => logIn(user, typed)));
      expect(attempts.filter(({ signedIn }) => signedIn)).toHaveLength(1);
      expect((await server.core.factors.summary(user.sub)).recoveryCodesLeft).toBe(9);
      const entries = await server.core.activity.list({ sub: user.sub }, 50);
      expect(entries.map(({ action }) => action)).toContain("recovery-code.used");
    });

    it("stops working when new ones are made", async () => {
      const { user, browser, recoveryCodes } = await userWithApp(server);
      const [renewed] = recoveryCodesOn(await (await browser.open("/account/security")).press("Make new codes"));
      expect((await logIn(user, recoveryCodes[0])).signedIn).toBe(false);
      expect((await logIn(user, renewed)).signedIn).toBe(true);
    });

    it("cannot be guessed at for long", async () => {
      const { user, recoveryCodes } = await userWithApp(server);
      const question = await server.browser().login(user);
      for (let guess = 0; guess < 10; guess++) await question.submit({ code: "aaaa-bbbb-cccc" });
      expect((await question.submit({ code: recoveryCodes[0] })).status).toBe(429);
    });
  });
});
