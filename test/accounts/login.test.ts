import { describe, expect, it, vi } from "vitest";
import { DAY } from "../../src/config/clock.js";
import { eachDatabase, operator, ownServer, useServer } from "../support/server.js";
import { appearance, explanation, isSignedIn } from "./visiting.js";

describe("the login page", () => {
  const server = useServer();

  it("takes a user name or an address, in any case, width or composition, with spaces around it", async () => {
    const { password } = await server.addUser({ username: "Jürgen M", email: "Juergen@Example.org" });
    for (const username of ["  JÜRGEN m ", "Ju\u0308rgen M", "Ｊürgen M", "juergen@example.ORG "]) {
      const page = await server.browser().login({ username, password });
      expect(page.text, username).toContain("You are signed in");
    }
  });

  it("takes the password exactly as it was chosen", async () => {
    const user = await server.addUser({ password: " spaced Pässword " });
    expect((await server.browser().login({ ...user, password: "spaced Pässword" })).status).toBe(400);
    expect((await server.browser().login(user)).status).toBe(200);
  });

  it("looks the same for every kind of failure, and tells only the activity log why", async () => {
    const causes = {
      "No account has this user name": { username: "nobody", password: "any password" },
      "was wrong": { ...(await server.addUser()), password: "any password" },
      "is deactivated": await server.addUser({ active: false }),
      "has no password yet": { ...(await server.addUser({ password: undefined })), password: "any password" },
    };
    const seen = [];
    for (const [cause, credentials] of Object.entries(causes)) {
      const page = await server.browser().login(credentials);
      expect((await explanation(server, page)).cause).toContain(cause);
      expect(await isSignedIn(page.browser)).toBe(false);
      seen.push(appearance(page));
    }
    expect(seen[0]).toMatchObject({ status: 400, text: expect.stringContaining("user name or password is wrong") });
    for (const other of seen) expect(other).toEqual(seen[0]);
  });

  it("keeps the name as text after a failure, and never the password", async () => {
    const username = '"><script>alert(1)</script>';
    const page = await server.browser().login({ username, password: "my secret words" });
    expect(page.form(["username"]).values.get("username")).toBe(username);
    expect(page.html).not.toMatch(/<script>alert|my secret words/);
  });

  it("writes neither password nor a mistyped name to any log", async () => {
    const user = await server.addUser({ password: "the-right-secret" });
    await server.browser().login({ username: "secret-in-the-name-field", password: "a-wrong-secret" });
    await server.browser().login({ ...user, password: "a-wrong-secret" });
    await server.loggedIn(user);
    const written = JSON.stringify([server.log, await server.core.activity.list({}, 1000)]);
    expect(written).toContain(`The password of ${user.username} was wrong`);
    expect(written).not.toMatch(/-secret|secret-in/);
  });

  it("refuses a password over 1,024 characters and a form over 64 KiB, saying so", async () => {
    const user = await server.addUser({ password: "🔑".repeat(1024) });
    expect((await server.browser().login(user)).status).toBe(200);
    const long = await server.browser().login({ ...user, password: "x".repeat(1025) });
    expect([long.status, long.text]).toEqual([400, expect.stringContaining("at most 1024 characters")]);
    expect((await server.browser().login({ ...user, password: "x".repeat(70_000) })).status).toBe(413);
  });

  it("names the app, takes its hint and keeps its language through a failure", async () => {
    const app = await server.addClient({ name: "Wiki <b>" });
    const page = await server.browser().open(app.authorizeUrl({ login_hint: "ada", ui_locales: "de" }));
    const again = await page.submit({ password: "not the one" });
    for (const { text } of [page, again]) expect(text).toContain("Weiter zu Wiki <b>");
    expect(again.form(["username"]).values.get("username")).toBe("ada");
    expect(await explanation(server, again)).toMatchObject({ clientId: app.identifier });
  });

  it.each(["https://evil.example/", "//evil.example", "/\\evil.example", "@evil.example", "/a/../..//x", "/\r\nX: y"])(
    "goes to the start page rather than to %j",
    async (target) => {
      const { username, password } = await server.addUser();
      const browser = server.browser();
      const page = await browser.open("/login");
      const action = `${server.issuer}/login?return_to=${encodeURIComponent(target)}`;
      const answer = await page.send({ ...page.form(["username"]), action }, { username, password }, { follow: false });
      expect(answer.location).toBe(`${server.issuer}/`);
    },
  );

  it("sends on someone who is signed in, unless a fresh login is wanted", async () => {
    const browser = await server.loggedIn(await server.addUser());
    expect((await browser.open("/login?return_to=/account")).path).toBe("/account");
    expect((await browser.open("/login?return_to=/account&fresh=1")).path).toBe("/login");
  });

  it("signs out with one press, from the start page and from the account", async () => {
    for (const path of ["/", "/account"]) {
      const browser = await server.loggedIn(await server.addUser());
      expect((await (await browser.open(path)).press("Sign out")).text).toContain("You are signed out");
      expect(await isSignedIn(browser)).toBe(false);
    }
  });

  it("treats broken cookies as none", async () => {
    const cookie = "portico_session=%ff%; portico_known=....; portico_known; =; portico_browser_=";
    expect((await server.get("/account", { cookie })).status).toBe(302);
    const browser = server.browser();
    browser.cookies.set("portico_known", "a.b.c").set("portico_session", "x".repeat(3000));
    expect((await browser.login(await server.addUser())).text).toContain("You are signed in");
  });
});

it("sets only protected cookies, under https and a path", async () => {
  const server = await ownServer({ settings: { issuer: "https://id.example/sso" } });
  const browser = await server.loggedIn(await server.addUser());
  expect(browser.setCookies).toHaveLength(3);
  for (const line of browser.setCookies) expect(line).toMatch(/^__Secure-.*Path=\/sso; HttpOnly; SameSite=Lax; Secure/);
  expect((await browser.open("/account")).url).toBe("https://id.example/sso/account");
});

eachDatabase((database) => {
  const server = useServer({ database });
  const sidsOf = async ({ sub }) => (await server.core.builtIn.sessions.ofUser(sub)).map(({ sid }) => sid);

  function copyOf(browser) {
    const copy = server.browser();
    for (const [name, value] of browser.cookies) copy.cookies.set(name, value);
    return copy;
  }

  it("replaces the cookie at a second login, and keeps the sid that apps know", async () => {
    const user = await server.addUser();
    const browser = await server.loggedIn(user);
    const [copy, sids] = [copyOf(browser), await sidsOf(user)];
    expect(await isSignedIn(copy)).toBe(true);
    await browser.login(user);
    expect([await isSignedIn(browser), await isSignedIn(copy)]).toEqual([true, false]);
    expect(await sidsOf(user)).toEqual(sids);
  });

  it("does not hand a planted session to the next user", async () => {
    const [planter, victim] = [await server.addUser(), await server.addUser()];
    const planted = await server.loggedIn(planter);
    const [plantedSid] = await sidsOf(planter);
    await copyOf(planted).login(victim);
    expect(await isSignedIn(planted)).toBe(false);
    expect(await sidsOf(victim)).toEqual([expect.not.stringContaining(plantedSid)]);
  });

  it("stores nothing that would pass as the cookie", async () => {
    const user = await server.addUser();
    const browser = await server.loggedIn(user);
    const [row] = await server.core.store.sessions.liveOfUser(user.sub, 0);
    for (const value of Object.values(row)) {
      browser.cookies.set("portico_session", String(value));
      expect(await isSignedIn(browser)).toBe(false);
    }
  });

  it.each([
    ["deactivated", (sub) => server.core.builtIn.users.update(operator, sub, { active: false })],
    ["deleted", (sub) => server.core.builtIn.users.remove(operator, sub)],
    [
      "given a new password",
      (sub) => server.core.builtIn.users.update(operator, sub, { password: "another password" }),
    ],
    ["signed out by an administrator", (sub) => server.core.builtIn.users.endSessions(operator, sub)],
  ])("ends the sessions and tokens of a user who is %s", async (_, change) => {
    const [user, app] = [await server.addUser(), await server.addClient()];
    const browser = server.browser();
    const tokens = await app.signIn(user, { scope: "openid offline_access" }, browser);
    await change(user.sub);
    expect(await isSignedIn(browser)).toBe(false);
    expect((await app.userinfo(tokens.access_token)).status).toBe(401);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
  });

  it("does not revive a session when the user is activated again", async () => {
    const user = await server.addUser();
    const browser = await server.loggedIn(user);
    for (const active of [false, true]) await server.core.builtIn.users.update(operator, user.sub, { active });
    expect(await isSignedIn(browser)).toBe(false);
  });

  it("starts no session if the password was replaced while the old one was being checked", async () => {
    const user = await server.addUser();
    const { login, users } = server.core.builtIn;
    const attempt = login.attempt.bind(login);
    vi.spyOn(login, "attempt").mockImplementationOnce(async (credentials) => {
      const result = await attempt(credentials);
      await users.update(operator, user.sub, { password: "another password" });
      return result;
    });
    expect((await server.browser().login(user)).path).toBe("/login");
    expect(await sidsOf(user)).toEqual([]);
  });

  it("gives no code to a session that ends while its grant is being stored", async () => {
    const [user, app] = [await server.addUser(), await server.addClient({ skipConsent: true })];
    const browser = await server.loggedIn(user);
    const { grants } = server.core.store;
    const insert = grants.insert.bind(grants);
    vi.spyOn(grants, "insert").mockImplementationOnce(async (row) => {
      await server.core.builtIn.users.update(operator, user.sub, { password: "another password" });
      await insert(row);
    });
    expect((await browser.open(app.authorizeUrl())).path).toBe("/login");
  });

  it("refuses a name with control characters like any unknown one", async () => {
    const page = await server.browser().login({ username: "a\0b", password: "any password" });
    expect([page.status, page.text]).toEqual([400, expect.stringContaining("user name or password is wrong")]);
  });

  it("ends a session after 14 days", async () => {
    const browser = await server.loggedIn(await server.addUser());
    server.clock.advance(13.9 * DAY);
    expect(await isSignedIn(browser)).toBe(true);
    server.clock.advance(0.2 * DAY);
    expect(await isSignedIn(browser)).toBe(false);
  });
});
