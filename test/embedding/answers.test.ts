import { describe, expect, it, onTestFinished, vi } from "vitest";
import { useHost } from "./host.js";

const host = useHost();
const params = { scope: "openid profile email" };

function replace(name: string, implementation: () => unknown) {
  const spy = vi.spyOn(host.platform.accounts, name).mockImplementation(implementation);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

describe("what the host says of a user", () => {
  it("reaches apps without its extras, its blanks, an unverified address or a picture that is no web address", async () => {
    const user = {
      passwordHash: "x",
      email: "a@example.org",
      name: " ",
      givenName: null,
      picture: "javascript:1",
      locale: "en_gb",
    };
    const {
      app,
      tokens,
      user: { sub, username },
    } = await host.signedIn({ user, params });
    const claims = { sub, preferred_username: username, nickname: sub, locale: "en-GB" };
    expect((await app.userinfo(tokens.access_token)).body).toEqual(claims);
  });

  it.each([
    ["is deleted", undefined],
    ["is deactivated", { username: "ada", active: false, regions: [{ id: 7, name: "Ulm" }] }],
    ["leaves the required region", { username: "ada", regions: [{ id: 8, name: "Bonn" }] }],
  ])("ends refresh, userinfo and sign-in as soon as the user %s", async (_change, answer) => {
    const member = { user: { regions: [{ id: 7, name: "Ulm" }] }, client: { requiredRegions: [7] } };
    const { app, user, browser, tokens } = await host.signedIn(member);
    host.platform.users.set(user.sub, answer);
    expect((await app.userinfo(tokens.access_token)).status).toBe(401);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
    expect((await app.authorize(undefined, {}, browser)).callback.error).toBe("access_denied");
  });
});

describe("a host that fails", () => {
  it("gives 503, and the refresh token works once the host is back", async () => {
    const { app, tokens } = await host.signedIn();
    const find = replace("find", () => Promise.reject(new Error("the users table is locked")));
    for (const answer of [await app.refresh(tokens.refresh_token), await app.userinfo(tokens.access_token)]) {
      expect([answer.status, answer.headers.has("retry-after")]).toEqual([503, true]);
      expect(JSON.stringify(answer.body)).not.toContain("users table");
    }
    expect(host.complaints.at(-1)).toContain("accounts.find failed: the users table is locked");
    find.mockRestore();
    expect((await app.refresh(tokens.refresh_token)).status).toBe(200);
  });

  it("does not report a sign-out that it could not make", async () => {
    const { browser, tokens } = await host.signedIn();
    replace("signOut", () => Promise.reject(new Error("down")));
    expect((await browser.open(`/oauth/logout?id_token_hint=${tokens.id_token}`)).status).toBe(503);
  });

  it.each([
    [{ username: "ada", admin: "false" }, "admin"],
    [{ username: "ada", active: 0 }, "active"],
    [{ username: "ada", regions: [{ id: "7", name: "Ulm" }] }, "regions[0].id"],
    [{ name: "Ada" }, "username"],
    [false, "expected object"],
  ])("gets no token for the user %j, and the log names %s", async (answer, fault) => {
    const { app, tokens } = await host.signedIn();
    replace("find", () => answer);
    expect((await app.refresh(tokens.refresh_token)).status).toBe(500);
    expect(host.complaints.at(-1)).toContain("accounts.find");
    expect(host.complaints.at(-1)).toContain(fault);
  });

  it.each([
    [{ sub: 42 }, "String(id)"],
    [{ sub: "client:wiki" }, "client:"],
    [{ sub: "command line" }, "without spaces"],
    [{ sessionId: undefined }, "sessionId"],
    [{ authTime: 1_700_000_000 }, "authTime"],
    [{ authTime: new Date(Number.NaN) }, "authTime"],
    [{ authTime: new Date("2999-01-01") }, "future"],
    [{ amr: ["pwd mfa"] }, "amr[0]"],
  ])("gets no code for a session with %j, and the log names %s", async (change, fault) => {
    const { app, browser, session } = await host.signedIn();
    replace("signedIn", () => ({ ...session, ...change }));
    expect((await browser.open(app.authorizeUrl())).status).toBe(500);
    expect(host.complaints.at(-1)).toContain(fault);
    expect(host.complaints.at(-1)).not.toContain(session.sessionId);
  });

  it.each(["javascript:alert(1)", "login", undefined])("sends nobody to the login URL %s", async (url) => {
    const app = await host.addClient();
    replace("loginUrl", () => url);
    expect((await host.browser().open(app.authorizeUrl())).status).toBe(500);
    expect(host.complaints.at(-1)).toContain("accounts.loginUrl");
  });
});
