import { beforeAll, describe, expect, it } from "vitest";
import { enrolApp } from "../factors/authenticators.js";
import { encode } from "../support/fields.js";
import { explained } from "../support/refusals.js";
import { operator, ownServer, useServer } from "../support/server.js";
import { administrator, everyRoute, furnish } from "./site.js";

describe("Every admin route", () => {
  const server = useServer({ path: "/sso" });
  let admin, site, pages, forms;

  beforeAll(async () => {
    admin = await administrator(server);
    site = await furnish(server);
    const routes = everyRoute(server, site);
    pages = routes.filter(({ method }) => method === "GET").map(({ url }) => url);
    forms = routes.filter(({ method }) => method === "POST").map(({ url }) => url);
    expect(pages.length + forms.length).toBe(routes.length);
    expect(pages).toContain("/admin/oauthclients");
    expect(forms).toContain(`/admin/users/${site.user.sub}/delete`);
  });

  const csrfOf = async (browser, path) => (await browser.open(path)).form(["csrf"]).values.get("csrf");

  /** Sends every form, expects each to be refused, and nothing to have changed. */
  async function expectFormsRefused(browser, csrf, headers = {}) {
    const lastChange = () => server.core.activity.list({ category: "admin" }, 1);
    const before = await lastChange();
    for (const url of forms) {
      const body = url.endsWith("/import") ? new FormData() : encode({});
      if (csrf) body.set("csrf", csrf);
      expect((await browser.open(url, { method: "POST", body, headers, follow: false })).status, url).toBe(403);
    }
    expect(await lastChange()).toEqual(before);
  }

  async function expectSentToLogin(browser) {
    for (const url of pages) {
      const page = await browser.open(url, { follow: false });
      expect(page.location, url).toContain(`${server.issuer}/login?`);
      expect(page.html).toBe("");
    }
  }

  it("opens for an administrator, unframed and uncached, with every link below the issuer's path", async () => {
    for (const url of pages) {
      const page = await admin.open(url, { follow: false });
      expect(page.status, url).toBe(200);
      expect(page.headers.get("content-security-policy")).toContain("frame-ancestors 'none'");
      expect(page.headers.get("cache-control")).toBe("no-store");
      expect(page.html.match(/ (href|src|action)="(?!\/sso\/|#)[^"]*/g), url).toBeNull();
    }
  });

  it("sends nobody to the login, and refuses their forms", async () => {
    const nobody = server.browser();
    await expectSentToLogin(nobody);
    await expectFormsRefused(nobody, await csrfOf(nobody, "/login"));
  });

  it("answers a member with 403", async () => {
    const member = await server.loggedIn(site.user);
    for (const url of pages) expect((await member.open(url, { follow: false })).status, url).toBe(403);
    await expectFormsRefused(member, await csrfOf(member, "/account"));
    expect((await explained(server, await member.open("/admin"))).cause).toBe("Example user is not an administrator");
  });

  it.each(["openid", "openid admin"])("is not opened by an administrator's token with the scope %s", async (scope) => {
    const app = await server.addClient({ scopes: ["openid", "admin"] });
    const { access_token } = await app.signIn(admin.user, { scope });
    const bearer = server.browser({ authorization: `Bearer ${access_token}` });
    await expectSentToLogin(bearer);
    await expectFormsRefused(bearer, await csrfOf(bearer, "/login"));
  });

  it("refuses an administrator's form without a CSRF token", () => expectFormsRefused(admin, undefined));

  it("refuses an administrator's form with another browser's token", async () => {
    await expectFormsRefused(admin, await csrfOf(server.browser(), "/login"));
  });

  it("refuses an administrator's form that a sibling domain sent", async () => {
    await expectFormsRefused(admin, await csrfOf(admin, "/admin/keys"), { "sec-fetch-site": "same-site" });
  });

  it("changes nothing when it is only looked at", async () => {
    const before = await server.core.activity.list({ category: "admin" }, 1);
    for (const url of [...pages, ...forms]) await admin.open(url);
    expect(await server.core.activity.list({ category: "admin" }, 1)).toEqual(before);
  });

  it("comes back to the page that was asked for after the login", async () => {
    const login = await server.browser().open("/admin/users?q=exa");
    const page = await login.submit({ username: admin.user.username, password: admin.user.password });
    expect(page.url).toBe(`${server.issuer}/admin/users?q=exa`);
  });

  it("closes at once for someone who is no longer an administrator", async () => {
    const former = await administrator(server);
    await server.core.builtIn.users.update(operator, former.user.sub, { admin: false });
    expect((await former.open("/admin")).status).toBe(403);
  });
});

describe("The second-factor policy", () => {
  it("sends an administrator with a password alone to step up, and refuses their forms meanwhile", async () => {
    const server = await ownServer();
    const admin = await administrator(server);
    const form = await admin.open("/admin/policy");
    await form.submit({ requireAdminSecondFactor: "on" }, { follow: false });
    expect(await server.core.policy.get()).toEqual({ requireAdminSecondFactor: true });

    const page = await admin.open("/admin/users", { follow: false });
    expect(page.location).toContain("/login/second-factor?");
    expect((await form.press("Save")).status).toBe(403);
    expect(await server.core.policy.get()).toEqual({ requireAdminSecondFactor: true });
    // Coming back without one ends in a refusal, not in a loop.
    expect((await admin.open(page.callback.return_to)).status).toBe(403);

    await enrolApp(server, admin);
    expect((await admin.open(page.callback.return_to)).text).toContain("+ Invite a user");
    await (await admin.open("/admin/policy")).submit({ requireAdminSecondFactor: undefined });
    expect(await server.core.policy.get()).toEqual({ requireAdminSecondFactor: false });
  });
});
