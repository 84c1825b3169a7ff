import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { DEVICE_GRANT_URN } from "../../src/clients/client.js";
import { MINUTE } from "../../src/config/clock.js";
import { explained, refused } from "../support/refusals.js";
import { eachDatabase, operator, ownServer, useServer } from "../support/server.js";
import { enrolApp, isSignedIn, Phone, SoftPasskey, userWithApp } from "./authenticators.js";

eachDatabase((database) => {
  const server = useServer({ database });
  const strictClient = (more = {}) => server.addClient({ skipConsent: true, requireSecondFactor: true, ...more });
  const amrOf = async (app, { callback }) => decodeJwt((await app.exchange(callback.code)).body.id_token).amr;

  /** A session from before the user had a factor. */
  async function passwordOnlySession() {
    const user = await server.addUser();
    const browser = await server.loggedIn(user);
    const earlierPage = await browser.open("/account/security");
    return { user, browser, earlierPage, ...(await enrolApp(server, await server.loggedIn(user))) };
  }

  describe("a client that requires a second factor", () => {
    it("leads a user without one to enrol, and then back to the app", async () => {
      const app = await strictClient();
      const enrol = await app.authorize(await server.addUser());
      expect(enrol.text).toContain("You need a second factor");
      const setUp = await enrol.click("Set up an app");
      const codes = await setUp.submit({ code: Phone.scanning(server, setUp).code() });
      expect(await amrOf(app, await codes.click("Continue"))).toEqual(["pwd", "otp", "mfa"]);
    });

    it("gives no code to someone who skips the enrolment", async () => {
      const app = await strictClient();
      const enrol = await app.authorize(await server.addUser());
      const silent = await enrol.browser.open(app.authorizeUrl({ prompt: "none" }));
      expect(silent.callback.error).toBe("interaction_required");
      const skipped = await enrol.browser.open(new URL(enrol.url).searchParams.get("return_to"));
      expect([skipped.location, skipped.path]).toEqual([undefined, "/account/security"]);
    });

    it("steps a password-only session up, and a copy of its cookie gains nothing", async () => {
      const app = await strictClient();
      const { browser, phone } = await passwordOnlySession();
      const copy = server.browser();
      for (const [name, value] of browser.cookies) copy.cookies.set(name, value);
      expect((await browser.open(app.authorizeUrl({ prompt: "none" }))).callback.error).toBe("login_required");
      const question = await browser.open(app.authorizeUrl());
      expect(question.hasField("password")).toBe(false);
      expect(await amrOf(app, await question.submit({ code: phone.nextCode() }))).toEqual(["pwd", "otp", "mfa"]);
      expect((await copy.open("/account")).path).toBe("/login");
    });

    it("stops the tokens of earlier password-only sign-ins", async () => {
      const app = await server.addClient();
      const { refresh_token, access_token } = await app.signIn(await server.addUser());
      await server.core.clients.update(operator, app.identifier, { requireSecondFactor: true });
      expect(await app.refresh(refresh_token)).toMatchObject(refused("invalid_grant", "Second factor required"));
      expect((await app.userinfo(access_token)).status).toBe(401);
    });

    it("gives nothing by the password grant", async () => {
      const app = await strictClient({ grantTypes: ["password"] });
      expect(await app.password(await server.addUser())).toMatchObject(refused("invalid_grant"));
    });

    it("asks for it before a device is approved", async () => {
      const app = await strictClient({ grantTypes: ["device_code"] });
      const { device_code, user_code } = (await app.post("/oauth/device", { scope: "openid" })).body;
      const poll = () => app.token({ grant_type: DEVICE_GRANT_URN, device_code });
      const { user, browser, earlierPage, phone } = await passwordOnlySession();
      const csrf = earlierPage.form(["csrf"]).values.get("csrf");
      const question = await browser.post("/device", { csrf, user_code, shown_to: user.sub, decision: "approve" });
      expect((await poll()).body.error).toBe("authorization_pending");
      await (await question.submit({ code: phone.nextCode() })).submit({ decision: "approve" });
      expect(decodeJwt((await poll()).body.id_token).amr).toContain("mfa");
    });
  });

  describe("a user's second factor", () => {
    it("shuts the password grant", async () => {
      const app = await server.addClient({ grantTypes: ["password"] });
      const answer = await app.password((await userWithApp(server)).user);
      expect(answer).toMatchObject(refused("invalid_grant"));
      expect((await explained(server, answer)).cause).toContain("second factor");
    });

    it("is still asked for after a reset link", async () => {
      const { user, phone } = await userWithApp(server);
      const { url } = await server.core.builtIn.links.reset(operator, user.sub);
      const question = await (await server.browser().open(url)).submit({ password: "a new password" });
      expect(await isSignedIn(question.browser)).toBe(false);
      await question.submit({ code: phone.nextCode() });
      expect(await isSignedIn(question.browser)).toBe(true);
    });

    it("leaves a browser that gave only the password with nothing", async () => {
      const { browser } = await server.browser().login((await userWithApp(server)).user);
      const app = await server.addClient({ skipConsent: true });
      for (const target of [app.authorizeUrl(), "/account/security", "/account/security/app", "/device"]) {
        expect((await browser.open(target)).path).toBe("/login");
      }
      browser.cookies.set("portico_session", browser.cookies.get("portico_half_login"));
      expect(await isSignedIn(browser)).toBe(false);
    });

    it.each([
      ["ten minutes pass", () => server.clock.advance(10 * MINUTE)],
      [
        "the password changes",
        ({ sub }) => server.core.builtIn.users.update(operator, sub, { password: "another one" }),
      ],
      ["the user is deactivated", ({ sub }) => server.core.builtIn.users.update(operator, sub, { active: false })],
    ])("finishes no login once %s", async (_, meanwhile) => {
      const { user, phone } = await userWithApp(server);
      const question = await server.browser().login(user);
      await meanwhile(user);
      expect((await question.submit({ code: phone.nextCode() })).path).toBe("/login");
    });

    it("is changed only after a recent login", async () => {
      const { user, browser, phone } = await userWithApp(server);
      const [page, setUp] = [await browser.open("/account/security"), await browser.open("/account/security/app")];
      server.clock.advance(11 * MINUTE);
      expect((await page.press("Make new codes")).status).toBe(400);
      expect((await page.submit({ credential: new SoftPasskey().create(page), name: "Key" })).status).toBe(400);
      expect((await setUp.submit({ code: Phone.scanning(server, setUp).code() })).path).toBe("/login");
      const refusal = await page.press("Remove the app");
      expect(await server.core.factors.summary(user.sub)).toMatchObject({ passkeys: [], oneTimeCodes: true });

      const question = await (await refusal.click("Sign in again")).submit({ password: user.password });
      await (await question.submit({ code: phone.nextCode() })).press("Remove the app");
      expect((await server.core.factors.summary(user.sub)).oneTimeCodes).toBe(false);
    });

    it("is not needed to sign out of a session that never showed it", async () => {
      const { user, browser } = await passwordOnlySession();
      await (await browser.open("/oauth/logout")).press("Sign out");
      expect((await server.core.builtIn.sessions.ofUser(user.sub)).map(({ amr }) => amr.at(-1))).toEqual(["mfa"]);
    });

    it("is not reset by the administrator whose own it is", async () => {
      const { user } = await userWithApp(server, { admin: true });
      await expect(server.core.factors.reset({ id: user.sub }, user.sub)).rejects.toThrow("account page");
    });

    it("is not changed from a session that never showed it", async () => {
      const { user, earlierPage } = await passwordOnlySession();
      const answer = await earlierPage.submit({ credential: new SoftPasskey().create(earlierPage), name: "Key" });
      expect(answer.path).toBe("/login/second-factor");
      expect((await server.core.factors.summary(user.sub)).passkeys).toEqual([]);
    });

    it("is not changed by a form without its CSRF token", async () => {
      const { user, browser } = await userWithApp(server);
      for (const name of ["passkey", "passkey-name", "passkey-removal", "app", "app-removal", "recovery-codes"]) {
        expect((await browser.post(`/account/security/${name}`, {})).status).toBe(403);
      }
      expect((await server.core.factors.summary(user.sub)).oneTimeCodes).toBe(true);
    });

    it("can be reset, which signs the lost device out and is logged", async () => {
      const { user, browser } = await userWithApp(server);
      const app = await server.addClient();
      const { refresh_token } = await app.signIn(undefined, { scope: "offline_access" }, browser);
      await server.core.factors.reset(operator, user.sub);
      expect([await isSignedIn(browser), (await app.refresh(refresh_token)).status]).toEqual([false, 400]);
      expect(await isSignedIn(await server.loggedIn(user))).toBe(true);
      const entries = await server.core.activity.list({ sub: user.sub, category: "admin" }, 1);
      expect(entries).toMatchObject([{ action: "user.factors-reset", actor: operator.id }]);
    });
  });

  it("can be required of administrators, at every app, and of no one else", async () => {
    const own = await ownServer({ database });
    await own.core.policy.update(operator, { requireAdminSecondFactor: true });
    const app = await own.addClient();
    expect((await app.authorize(await own.addUser({ admin: true }))).path).toBe("/account/security");
    expect(await app.signIn(await own.addUser())).toHaveProperty("access_token");
  });
});
