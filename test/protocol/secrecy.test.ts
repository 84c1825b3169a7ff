import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { HOUR } from "../../src/config/clock.js";
import { basic, pkce } from "../support/app.js";
import { eachDatabase, ownServer } from "../support/server.js";
import { allGrants } from "./setting.js";

eachDatabase((database) => {
  it("lets no secret reach the database, a log or an error, even one sent in the wrong place", async () => {
    const server = await ownServer({ database });
    const [user, browser, { challenge, verifier }] = [await server.addUser(), server.browser(), pkce()];
    const app = await server.addClient({ grantTypes: allGrants });
    const supplied = await server.addClient({ grantTypes: allGrants, secret: "an-operator's-own-secret" });
    const code = await app.code(user, challenge, browser);
    const tokens = (await app.exchange(code, { code_verifier: verifier })).body;
    const { device_code, user_code } = (await app.post("/oauth/device", {})).body;
    await app.refresh(tokens.refresh_token);
    await supplied.password(user);
    server.clock.advance(HOUR);

    const { access_token, refresh_token, id_token } = tokens;
    const secrets = [app.secret, supplied.secret, user.password, code, verifier, device_code, user_code];
    secrets.push(access_token, refresh_token, id_token, ...browser.cookies.values());
    const errors = [];
    for (const secret of secrets) {
      errors.push(
        await app.exchange(secret, { code_verifier: secret }),
        await app.userinfo(secret),
        await app.with({ secret: `${secret} ` }).clientCredentials(),
        await app.password({ username: user.username, password: `${secret}!` }),
        await supplied.refresh(secret),
        await server.get(`/oauth/token?client_secret=${secret}`),
      );
    }
    errors.push(
      await app.exchange(code, { code_verifier: verifier, redirect_uri: `${app.redirectUri}?code=${code}` }),
      await app.refresh(refresh_token),
      await app.password({ username: user.password, password: user.username }),
      await server.post("/oauth/token", { grant_type: "client_credentials" }, basic(app.secret, app.identifier)),
    );
    expect(errors.filter(({ status }) => status < 400)).toEqual([]);

    const privateKey = readFileSync(join(server.settings.dataDir, "keys/oauth-private.key"), "utf8").split("\n")[5];
    const kept = JSON.stringify([await server.dump(), server.log, errors.map(({ body }) => body)]);
    expect(kept).toContain("invalid_grant");
    expect([...secrets, privateKey].filter((secret) => kept.includes(secret.slice(-20)))).toEqual([]);
    expect([app.secret, code, refresh_token].filter((secret) => kept.includes(secret.slice(0, 20)))).toEqual([]);
  });

  it("stores nothing for an anonymous sign-in request, or for a refresh", async () => {
    const server = await ownServer({ database });
    const app = await server.addClient();
    let { refresh_token } = await app.signIn(await server.addUser());
    const rows = async () => Object.entries(await server.dump()).map(([table, { length }]) => [table, length]);
    const before = await rows();
    for (let round = 0; round < 10; round++) {
      await server.browser().open(app.authorizeUrl({ state: `round ${round}` }));
      ({ refresh_token } = (await app.refresh(refresh_token)).body);
    }
    expect(await rows()).toEqual(before);
  });
});

it("takes no cookie for the session that a sibling domain could have set", async () => {
  const server = await ownServer({ settings: { issuer: "https://id.example" } });
  const name = "__Host-portico_session";
  const session = `${name}=${(await server.loggedIn(await server.addUser())).cookies.get(name)}`;
  const status = async (cookie: string) => (await server.get("/account", { cookie })).status;
  expect(await status(`a=1; ${session}; b=2`)).toBe(200);
  for (const cookie of [`a=1,${session}`, `a=1; \u00a0${session}`]) expect(await status(cookie)).toBe(302);
});

it.each(["https://id.example", "https://id.example/sso", undefined])(
  "guards the pages and cookies of a sign-in at the issuer %s",
  async (issuer) => {
    const server = await ownServer({ settings: issuer ? { issuer } : {} });
    const [app, { username, password }, browser] = [await server.addClient(), await server.addUser(), server.browser()];
    const login = await browser.open(app.authorizeUrl());
    const consent = await login.submit({ username, password });
    const pages = [login, consent, await consent.submit({ decision: "approve" })];
    for (const path of ["/oauth/authorize", "/oauth/logout", "/device"]) pages.push(await browser.open(path));
    pages.push(await app.authorize(undefined, { response_mode: "form_post" }, browser));

    for (const { headers, location, url } of pages) {
      expect(headers.get("cache-control"), url).toContain("no-store");
      if (!location) expect(headers.get("content-security-policy"), url).toContain("frame-ancestors 'none'");
    }
    expect(browser.setCookies.length).toBeGreaterThan(1);
    for (const cookie of browser.setCookies) {
      expect(cookie).toMatch(/; HttpOnly; SameSite=Lax/);
      expect(cookie.includes("; Secure")).toBe(issuer !== undefined);
    }

    for (const [fields, visit] of [
      [{ csrf: undefined }, {}],
      [{ csrf: (await server.browser().open("/login")).form(["csrf"]).values.get("csrf") }, {}],
      [{}, { headers: { "sec-fetch-site": "same-site" } }],
      [{}, { crossSite: true }],
    ]) {
      expect(await consent.submit({ decision: "approve", ...fields }, visit)).toMatchObject({
        status: 403,
        location: undefined,
      });
    }
  },
);
