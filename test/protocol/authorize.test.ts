import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { MINUTE, SECOND } from "../../src/config/clock.js";
import { walk } from "../support/app.js";
import { oauthError } from "../support/refusals.js";
import { eachDatabase, operator } from "../support/server.js";
import { useSetting } from "./setting.js";

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;
  const errorFor = async (params, app = given.app) => (await server.browser().open(app.authorizeUrl(params))).callback;

  describe("an authorization request", () => {
    it("leads through login and consent back to the app, with code, state and iss", async () => {
      const { app, user } = given;
      const state = "a b&c=d/ü+%20<\"'>";
      const login = await server.browser().open(app.authorizeUrl({ state, unknown_parameter: "ignored" }));
      const consent = await login.submit({ username: user.username, password: user.password });
      const back = await consent.submit({ decision: "approve" });
      expect(back.status).toBe(303);
      expect(back.location).toMatch(/^https:\/\/app\.example\/cb\?/);
      expect(back.callback).toEqual({ code: expect.any(String), state, iss: server.issuer });
    });

    it("works by POST", async () => {
      const start = await server.browser().post("/oauth/authorize", given.app.authorizeParams());
      expect((await walk(start, given.user)).callback.code).toBeDefined();
    });

    it.each([undefined, "none"])("finds the session after a cross-site POST, with prompt %s", async (prompt) => {
      const app = await server.addClient({ skipConsent: true });
      const browser = await server.loggedIn(given.user);
      const page = await browser.post("/oauth/authorize", app.authorizeParams({ prompt }), { crossSite: true });
      expect(page.callback.code).toBeDefined();
    });

    it("returns a state of several kilobytes whole, and says when it is too long", async () => {
      const state = "s".repeat(7500);
      expect(await errorFor({ state: state + "s".repeat(1000) })).toMatchObject(
        oauthError("invalid_request", "The parameters are longer"),
      );
      expect((await given.app.authorize(given.user, { state })).callback.state).toBe(state);
    });

    it("returns no state when none was sent", async () => {
      expect((await given.app.authorize(given.user, { state: undefined })).callback).not.toHaveProperty("state");
    });

    it("fills in login_hint and follows ui_locales", async () => {
      const page = await server.browser().open(given.app.authorizeUrl({ login_hint: "ada", ui_locales: "fr de-AT" }));
      expect(page.form(["password"]).values.get("username")).toBe("ada");
      expect(page.html).toContain('lang="de"');
      const { username, password } = given.user;
      expect((await page.submit({ username, password })).html).toContain('<html lang="de"');
    });

    it("posts its answer and its errors with response_mode=form_post", async () => {
      const { app, user } = given;
      const [form] = (await app.authorize(user, { response_mode: "form_post", state: '"><b>' })).forms;
      expect(form).toMatchObject({ method: "POST", action: app.redirectUri });
      expect(Object.fromEntries(form.values)).toEqual({ code: expect.any(String), state: '"><b>', iss: server.issuer });
      const [failed] = (await app.authorize(user, { response_mode: "form_post", scope: "nonsense" })).forms;
      expect(failed.values.get("error")).toBe("invalid_scope");
    });

    it.each([
      [{ response_type: undefined }, "invalid_request"],
      [{ response_type: "token" }, "unsupported_response_type"],
      [{ response_type: "code id_token" }, "unsupported_response_type"],
      [{ response_mode: "web_message" }, "invalid_request"],
      [{ request: "e30.e30." }, "request_not_supported"],
      [{ request_uri: "urn:example:request" }, "request_uri_not_supported"],
      [{ prompt: "none login" }, "invalid_request"],
      [{ max_age: "-1" }, "invalid_request"],
      [{ max_age: "soon" }, "invalid_request"],
      [{ id_token_hint: "nonsense" }, "invalid_request"],
      [{ resource: "https://unlisted.example" }, "invalid_target"],
      [{ scope: ["openid", "openid"] }, "invalid_request"],
      [{ nonce: ["a", "b"] }, "invalid_request"],
    ])("with %j goes back to the app as %s, with its state", async (params, error) => {
      expect(await errorFor(params)).toMatchObject({ ...oauthError(error), state: "the-state", iss: server.issuer });
    });

    it("is refused for a client without the code grant", async () => {
      const app = await server.addClient({ grantTypes: ["client_credentials"] });
      expect(await errorFor({}, app)).toMatchObject(oauthError("unauthorized_client"));
    });

    it("shows an unknown, missing or inactive client on a page, and never redirects", async () => {
      const inactive = await server.addClient({ active: false });
      for (const client_id of ["nobody", inactive.identifier, given.app.identifier.toUpperCase(), undefined]) {
        const page = await server.browser().open(given.app.authorizeUrl({ client_id, prompt: "none" }));
        expect(page).toMatchObject({
          status: 400,
          location: undefined,
          text: expect.stringContaining("Invalid client"),
        });
      }
    });
  });

  describe("prompt, max_age and id_token_hint", () => {
    it("prompt=none shows no page: it needs a login, then consent, and then gives a code", async () => {
      const app = await server.addClient();
      const browser = server.browser();
      const silently = async () => (await browser.open(app.authorizeUrl({ prompt: "none" }))).callback;
      expect(await silently()).toMatchObject({ error: "login_required", state: "the-state" });
      await browser.login(given.user);
      expect(await silently()).toMatchObject({ error: "consent_required" });
      await walk(await browser.open(app.authorizeUrl()), undefined, { remember: "on" });
      expect(await silently()).toHaveProperty("code");
    });

    it.each([{ prompt: "login" }, { max_age: "60" }, { max_age: "0" }])("%j asks for a new login", async (params) => {
      const { app, user } = given;
      const browser = await server.loggedIn(user);
      server.clock.advance(2 * MINUTE);
      const page = await browser.open(app.authorizeUrl(params));
      expect(page.hasField("password")).toBe(true);
      const { body } = await app.exchange((await walk(page, user)).callback.code);
      expect(decodeJwt(body.id_token).auth_time).toBeGreaterThan((server.clock.now() - MINUTE) / SECOND);
    });

    it("prompt=login cannot be skipped by going straight to the login's return address", async () => {
      const app = await server.addClient({ skipConsent: true });
      const browser = await server.loggedIn(given.user);
      server.clock.advance(5 * SECOND);
      const login = await browser.open(app.authorizeUrl({ prompt: "login" }));
      const skipped = await browser.open(new URL(login.url).searchParams.get("return_to"));
      expect(skipped.hasField("password")).toBe(true);
    });

    it("keeps a login that is younger than max_age, and its auth_time", async () => {
      const browser = server.browser();
      const first = await given.app.signIn(given.user, {}, browser);
      server.clock.advance(MINUTE);
      const second = await given.app.signIn(undefined, { max_age: "600" }, browser);
      expect(decodeJwt(second.id_token).auth_time).toBe(decodeJwt(first.id_token).auth_time);
    });

    it("gives no code for another user than id_token_hint names", async () => {
      const app = await server.addClient({ skipConsent: true });
      const browser = server.browser();
      const own = await app.signIn(given.user, {}, browser);
      const foreign = await app.signIn(await server.addUser());
      const hinted = async ({ id_token }) =>
        (await browser.open(app.authorizeUrl({ prompt: "none", id_token_hint: id_token }))).callback;
      expect(await hinted(own)).toHaveProperty("code");
      expect(await hinted(foreign)).toMatchObject({ error: "login_required" });
      const page = await app.authorize(given.user, { id_token_hint: foreign.id_token }, browser);
      expect(page.location ?? "").not.toContain("code=");
    });
  });

  describe("a pending sign-in", () => {
    it("finishes in each of three tabs, for one client or two", async () => {
      const { app, other, user } = given;
      const browser = server.browser();
      const apps = [app, app, other];
      const tabs = await Promise.all(apps.map((one, tab) => browser.open(one.authorizeUrl({ state: `tab${tab}` }))));
      const consents = [];
      for (const tab of tabs) consents.push(await tab.submit({ username: user.username, password: user.password }));
      for (const [tab, consent] of consents.entries()) {
        const { callback } = await consent.submit({ decision: "approve" });
        expect(callback.state).toBe(`tab${tab}`);
        expect((await apps[tab].exchange(callback.code)).status).toBe(200);
      }
    });

    it("survives a double click and the back button", async () => {
      const { app, user } = given;
      const login = await server.browser().open(app.authorizeUrl());
      const consent = await login.submit({ username: user.username, password: user.password });
      const [, second] = await Promise.all([1, 2].map(() => consent.submit({ decision: "approve" })));
      expect((await app.exchange(second.callback.code)).status).toBe(200);
      expect((await app.exchange((await walk(login, user)).callback.code)).status).toBe(200);
    });

    it("offers a way on when it was left for a day", async () => {
      const consent = await (await server.loggedIn(given.user)).open(given.app.authorizeUrl());
      server.clock.advance(24 * 60 * MINUTE);
      const stale = await consent.submit({ decision: "approve" });
      const again = await stale.click("again");
      expect((await walk(again, given.user)).callback).toMatchObject({ code: expect.any(String), state: "the-state" });
    });

    it("keeps its parameters, whatever the consent form is sent with", async () => {
      const { app, other, user } = given;
      const consent = await (await server.loggedIn(user)).open(app.authorizeUrl({ nonce: "first" }));
      const changes = { scope: "openid email", redirect_uri: "https://evil.example/", client_id: other.identifier };
      const form = consent.form(["decision"]);
      const action = `${form.action}${form.action.includes("?") ? "&" : "?"}${new URLSearchParams(changes)}`;
      const back = await consent.send({ ...form, action }, { ...changes, nonce: "second", decision: "approve" });
      expect(back.location).toMatch(/^https:\/\/app\.example\/cb\?/);
      const { body } = await app.exchange(back.callback.code);
      expect(body.scope).toBe("openid");
      expect(decodeJwt(body.id_token).nonce).toBe("first");
    });

    it("cannot be approved from another browser", async () => {
      const { app, user } = given;
      const consent = await (await server.loggedIn(user)).open(app.authorizeUrl());
      const victim = await (await server.loggedIn(user)).open(app.authorizeUrl());
      const csrf = victim.form(["decision"]).values.get("csrf");
      const page = await victim.send(consent.form(["decision"]), { csrf, decision: "approve" });
      expect(page.location).toBeUndefined();
    });

    it("is not approved for someone who logged in after the page was shown", async () => {
      const browser = await server.loggedIn(given.user);
      const consent = await browser.open(given.app.authorizeUrl());
      await walk(await browser.open(given.other.authorizeUrl({ prompt: "login" })), await server.addUser());
      expect((await consent.submit({ decision: "approve" })).location).toBeUndefined();
    });

    it.each([{ active: false }, { redirectUris: ["https://new.example/cb"] }])("stops at %j", async (changes) => {
      const app = await server.addClient();
      const consent = await (await server.loggedIn(given.user)).open(app.authorizeUrl());
      await server.core.clients.update(operator, app.identifier, changes);
      for (const decision of ["approve", "deny"]) {
        expect(await consent.submit({ decision })).toMatchObject({ status: 400, location: undefined });
      }
    });
  });
});
