import { describe, expect, it } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/config/clock.js";
import { basic, pkce } from "../support/app.js";
import { explained } from "../support/refusals.js";
import { eachDatabase, operator } from "../support/server.js";
import { allGrants, useSetting } from "./setting.js";

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;
  const { clock } = server;

  /** The log has the cause and a mend. The caller is told neither. */
  async function expectCause(refusal, cause: string | RegExp, mend = /\w/) {
    const entry = await explained(server, refusal);
    expect(entry).toMatchObject({ cause: expect.stringMatching(cause), mend: expect.stringMatching(mend) });
    expect(refusal.body?.error_description ?? refusal.location ?? refusal.text).not.toContain(entry.cause);
    return entry;
  }

  describe("a redirect URI that does not match", () => {
    const refusalOf = async (redirect_uri: string) => {
      const app = await server.addClient({ redirectUris: ["https://chat.example/login", "https://wiki.example/cb"] });
      return server.browser().open(app.authorizeUrl({ redirect_uri }));
    };

    it("is explained beside the nearest registered one, which the page does not show", async () => {
      const page = await refusalOf("https://wiki.example/cb/");
      expect(await explained(server, page)).toMatchObject({
        action: "invalid_request",
        address: "127.0.0.1",
        cause:
          "The app sent https://wiki.example/cb/ and https://wiki.example/cb is registered: they differ by the trailing slash",
        mend: expect.stringContaining("redirect URIs"),
      });
      expect(page.html).not.toContain("wiki.example");
    });

    it.each([
      ["http://wiki.example/cb", "the scheme (http, not https)"],
      ["https://www.wiki.example/cb", 'the "www."'],
      ["https://wiki.example:8443/CB", "the port and the letter case of the path"],
      ["https://wiki.example/cb?x=1", "the query"],
      ["https://wiki.example/%63b", "the percent-encoding of the path"],
      ["https%3A%2F%2Fwiki.example%2Fcb", "percent-encoding: the app encoded it once more"],
      ["https://wiki.example/cb ", "spaces at the start or end"],
    ])("%j differs by %s", async (uri, difference) => {
      const { cause } = await explained(server, await refusalOf(uri));
      expect(cause).toContain(`https://wiki.example/cb is registered: they differ by ${difference}`);
    });
  });

  it("knows a secret that was replaced, and when", async () => {
    const app = await server.addClient({ grantTypes: allGrants });
    clock.advance(Date.UTC(new Date(clock.now()).getUTCFullYear() + 1, 2, 3, 14, 5) - clock.now());
    await server.core.clients.rotateSecret(operator, app.identifier);
    clock.advance(10 * DAY);
    const entry = await expectCause(
      await app.clientCredentials(),
      /^This is the secret that was replaced on 3 March \d+ at 14:0/,
    );
    expect(entry.clientId).toBe(app.identifier);
  });

  it("tells the other ways of getting a client's credentials wrong apart", async () => {
    const { identifier, secret } = given.app;
    const [inactive, spa] = [
      await server.addClient({ active: false }),
      await server.addClient({ confidential: false }),
    ];
    for (const [headers, cause] of [
      [basic(identifier, `${secret}\n`), /right secret, but with spaces/],
      [basic(identifier, secret.slice(0, 60)), /60 characters, not 64/],
      [basic(identifier, ""), /sent no credentials/],
      [basic(secret, identifier), /as its secret/],
      [basic(identifier.toUpperCase(), secret), /letter case/],
      [basic("wikki", secret), /No client has the id "wikki"/],
      [basic(inactive.identifier, inactive.secret), /is deactivated/],
      [basic(spa.identifier, secret), /is a public client/],
      [{}, /names no client/],
    ] as const) {
      await expectCause(await server.post("/oauth/token", { grant_type: "client_credentials" }, headers), cause);
    }
  });

  it("says how long ago a code expired", async () => {
    const { app, user } = given;
    const code = await app.code(user);
    const [{ expiresAt }] = await server.core.store.grants.unrevoked({ sub: user.sub, clientId: app.identifier });
    clock.advance(expiresAt + 40 * SECOND - clock.now());
    const entry = await expectCause(await app.exchange(code), /^The code had expired 4\d s earlier$/);
    expect(entry).toMatchObject({ sub: user.sub, clientId: app.identifier });
    clock.advance(3 * DAY);
    await server.sweep();
    await expectCause(await app.exchange(code), "The code had expired 3 days earlier");
  });

  it("tells the other faults of a code apart", async () => {
    const { app, other, user } = given;
    const code = await app.code(user);
    await expectCause(await app.exchange(code.slice(0, -5)), /cut short/);
    await expectCause(await other.exchange(code), `issued to ${app.identifier}, and ${other.identifier} sent it`);
    await expectCause(await app.exchange(code, { redirect_uri: `${app.redirectUri}/` }), /the trailing slash/);
    const downgrade = await explained(server, await app.exchange(code, { code_verifier: pkce().verifier }));
    expect(downgrade).toMatchObject({
      cause: expect.stringContaining("no code_challenge"),
      mend: expect.stringContaining("PKCE"),
    });
    const { body } = await app.exchange(code);
    await expectCause(await app.exchange(code), /had been used before/, /reloaded/);
    await expectCause(await app.refresh(body.refresh_token), /because its code was used twice/);
  });

  it("says why a refresh token or an access token ended", async () => {
    const { app, user } = given;
    const browser = server.browser();
    const [reused, expired, out] = [
      await app.signIn(user),
      await app.signIn(user),
      await app.signIn(user, {}, browser),
    ];
    await browser.open(`/oauth/logout?id_token_hint=${out.id_token}`);
    await expectCause(await app.refresh(out.refresh_token), /revoked on .* because the user signed out/);
    await expectCause(await app.userinfo(out.access_token), /because the user signed out/);
    await expectCause(await app.userinfo(out.id_token), "It is an ID token, not an access token");
    await app.refresh(reused.refresh_token);
    clock.advance(5 * MINUTE);
    await expectCause(await app.refresh(reused.refresh_token), /replaced 5 min earlier \(the grace time is 30 s\)/);
    clock.advance(30 * DAY + 3 * HOUR);
    await expectCause(await app.refresh(expired.refresh_token), "The refresh token had expired 3 h earlier");
    await expectCause(await app.userinfo(expired.access_token), "The access token had expired 30 days earlier");
  });

  it("names the required regions and the user's own, and the scopes that a client has", async () => {
    const user = await server.addUser();
    await server.addRegion({ id: 742, name: "Leipzig", members: [user] });
    const app = await server.addClient({ requiredRegions: [741] });
    await expectCause(await app.authorize(user), /only members of region 741; .*: 742 \(Leipzig\)/, /Add the user/);
    await expectCause(await app.authorize(user, { scope: "groups" }), /asked for groups, .*: openid, profile, email/);
  });

  it("explains what a caller is not told: an inactive token, and a return address that was not used", async () => {
    const app = await server.addClient({ postLogoutRedirectUris: ["https://app.example/bye"] });
    await app.introspect((await given.app.clientCredentials()).body.access_token);
    await server
      .browser()
      .open(`/oauth/logout?client_id=${app.identifier}&post_logout_redirect_uri=https://app.example/bye/`);
    expect(await server.core.activity.list({ category: "refusal", clientId: app.identifier }, 5)).toMatchObject([
      { cause: expect.stringContaining("the trailing slash") },
      { cause: expect.stringContaining(`${app.identifier} does not serve`) },
    ]);
  });

  it("gives a reference to a browser's request that cannot be read or trusted", async () => {
    const browser = await server.loggedIn(given.user);
    const consent = await browser.open(given.app.authorizeUrl());
    await expectCause(await consent.submit({ decision: "approve", csrf: undefined }), /no CSRF token/);
    await expectCause(await browser.open("/oauth/resume?request=x"), /altered or cut short/);
    expect((await explained(server, await browser.open("/oauth/authorize?state=%"))).mend).toContain("percent-encode");
  });
});
