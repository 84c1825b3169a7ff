import { decodeJwt } from "jose";
import { describe, expect, it, onTestFinished } from "vitest";
import { walk } from "../support/app.js";
import { useHost } from "./host.js";

const host = useHost();
const anHourAgo = () => new Date(Date.now() - 3_600_000);

function ignoreDemands() {
  host.platform.honoursDemands = false;
  onTestFinished(() => {
    host.platform.honoursDemands = true;
  });
}

describe("the host's login", () => {
  it("is told where to return and what the app suggests", async () => {
    const app = await host.addClient();
    await host.browser().open(app.authorizeUrl({ login_hint: "ada", ui_locales: "de" }));
    const { returnTo, ...rest } = host.platform.logins.at(-1);
    expect(returnTo.startsWith(`${host.issuer}/`)).toBe(true);
    expect(rest).toEqual({
      fresh: false,
      secondFactor: false,
      loginHint: "ada",
      uiLocales: "de",
      clientId: app.identifier,
    });
  });

  it("gives apps its time and methods, and a sid that is stable but is not its session id", async () => {
    const { app, browser, tokens, session } = await host.signedIn();
    session.authTime = anHourAgo();
    const [first, second] = [tokens, await app.signIn(undefined, {}, browser)].map(({ id_token }) =>
      decodeJwt(id_token),
    );
    expect(second).toMatchObject({
      sid: first.sid,
      amr: ["pwd"],
      auth_time: Math.floor(session.authTime.getTime() / 1000),
    });
    expect(JSON.stringify(second)).not.toContain(session.sessionId);
  });

  it("gives each session of a user its own sid", async () => {
    const { app, user, tokens } = await host.signedIn();
    expect(decodeJwt((await app.signIn(user)).id_token).sid).not.toBe(decodeJwt(tokens.id_token).sid);
  });

  it("is not shown with prompt=none", async () => {
    const app = await host.addClient();
    expect((await app.authorize(undefined, { prompt: "none" })).callback.error).toBe("login_required");
  });

  it("is not asked again within max_age", async () => {
    const { app, browser, session } = await host.signedIn();
    session.authTime = anHourAgo();
    expect((await app.authorize(undefined, { max_age: "7200" }, browser)).callback.code).toBeTruthy();
  });

  describe.each([{ prompt: "login" }, { max_age: "60" }, { max_age: "0" }])("with %o", (params) => {
    it("is asked for credentials again", async () => {
      const { app, user, browser, session } = await host.signedIn();
      session.authTime = anHourAgo();
      const login = await browser.open(app.authorizeUrl(params));
      expect(login.hasField("password")).toBe(true);
      const { body } = await app.exchange((await walk(login, user)).callback.code);
      expect(decodeJwt(body.id_token).auth_time).toBeGreaterThan(Date.now() / 1000 - 60);
    });

    it("gets no code, and starts no loop, by sending the old session back", async () => {
      const { app, browser, session } = await host.signedIn();
      session.authTime = anHourAgo();
      ignoreDemands();
      expect((await app.authorize(undefined, params, browser)).callback.error).toBe("login_required");
    });
  });

  it("is asked for a second factor when a client requires one", async () => {
    const { user, browser } = await host.signedIn();
    const app = await host.addClient({ requireSecondFactor: true });
    expect(decodeJwt((await app.signIn(user, {}, browser)).id_token).amr).toContain("mfa");
  });

  it("gets no code, and starts no loop, by ignoring the demand for a second factor", async () => {
    const { browser } = await host.signedIn();
    const app = await host.addClient({ requireSecondFactor: true });
    ignoreDemands();
    expect((await app.authorize(undefined, {}, browser)).callback.error).toBe("interaction_required");
  });

  it("is ended by a sign-out that an app posts from its own site", async () => {
    const { browser, tokens, session } = await host.signedIn();
    await browser.post("/oauth/logout", { id_token_hint: tokens.id_token }, { crossSite: true });
    expect(host.platform.sessions.has(session.sessionId)).toBe(false);
  });

  it("is not ended by another user's ID token", async () => {
    const [one, other] = [await host.signedIn(), await host.signedIn()];
    await one.browser.open(`/oauth/logout?id_token_hint=${other.tokens.id_token}`);
    expect(host.platform.sessions.has(one.session.sessionId)).toBe(true);
  });
});
