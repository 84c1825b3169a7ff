import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { DAY } from "../../src/config/clock.js";
import { encode } from "../support/fields.js";
import { refused } from "../support/refusals.js";
import { eachDatabase } from "../support/server.js";
import { useSetting } from "./setting.js";

const bye = "https://app.example/bye?from=sso";

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;

  async function signedIn(user = given.user) {
    const app = await server.addClient({ skipConsent: true, postLogoutRedirectUris: [bye] });
    const browser = server.browser();
    const tokens = await app.signIn(user, {}, browser);
    const cookies = new Map(browser.cookies);
    return {
      app,
      browser,
      tokens,
      hint: { id_token_hint: tokens.id_token },
      signOut: (params = {}) => browser.open(`/oauth/logout?${encode(params)}`),
      /** Asks with a copy of the cookies, which the browser cannot have been told to drop. */
      async hasSession() {
        const copy = server.browser();
        for (const [name, value] of cookies) copy.cookies.set(name, value);
        return "code" in (await copy.open(app.authorizeUrl({ prompt: "none" }))).callback;
      },
    };
  }

  describe("sign-out with a valid hint", () => {
    it("ends the session without asking, and returns to the app with its state", async () => {
      const { signOut, hint, hasSession } = await signedIn();
      expect(await hasSession()).toBe(true);
      const page = await signOut({ ...hint, post_logout_redirect_uri: bye, state: "a b" });
      expect(page.location).toBe(`${bye}&state=a%20b`);
      expect(await hasSession()).toBe(false);
    });

    it("ends the session's grants and codes, but no offline grant and none of another session", async () => {
      const { app, browser, tokens, signOut, hint } = await signedIn();
      const { other, user } = given;
      const sibling = await other.signIn(undefined, {}, browser);
      const offline = await app.signIn(undefined, { scope: "openid offline_access" }, browser);
      const [code, elsewhere] = [await app.code(undefined, {}, browser), await app.signIn(user)];
      await signOut(hint);
      expect(await app.refresh(tokens.refresh_token)).toMatchObject(refused("invalid_grant"));
      expect(await other.userinfo(sibling.access_token)).toMatchObject(refused("invalid_token"));
      expect(await app.exchange(code)).toMatchObject(refused("invalid_grant"));
      for (const { refresh_token } of [offline, elsewhere]) expect((await app.refresh(refresh_token)).status).toBe(200);
    });

    it("takes an expired hint", async () => {
      const { signOut, hint, hasSession } = await signedIn();
      server.clock.advance(3 * DAY);
      expect((await signOut({ ...hint, post_logout_redirect_uri: bye })).location).toBe(bye);
      expect(await hasSession()).toBe(false);
    });

    it("finds the session after a cross-site POST", async () => {
      const { browser, hint, hasSession } = await signedIn();
      const page = await browser.post("/oauth/logout", { ...hint, post_logout_redirect_uri: bye }, { crossSite: true });
      expect(page.location).toBe(bye);
      expect(await hasSession()).toBe(false);
    });

    it("ends the hint's session when no cookie comes with it, as from a frame", async () => {
      const { hint, hasSession } = await signedIn();
      await server.browser().open(`/oauth/logout?${encode(hint)}`);
      expect(await hasSession()).toBe(false);
    });

    it("takes a posted hint that is too long for a URL, as the authorization endpoint does", async () => {
      const { app, browser, tokens, hasSession } = await signedIn();
      const claims = { ...decodeJwt(tokens.id_token), groups: Array(1000).fill("A region with a name") };
      const id_token_hint = await server.core.signer.sign("id", "RS256", claims);
      const post = (path: string, fields) => browser.post(path, fields, { crossSite: true });
      const again = (hint: string) => post("/oauth/authorize", app.authorizeParams({ id_token_hint: hint }));
      expect((await again(id_token_hint)).callback).toHaveProperty("code");
      expect((await again(`${id_token_hint}x`)).callback.error).toBe("invalid_request");
      expect((await post("/oauth/logout", { id_token_hint, post_logout_redirect_uri: bye })).location).toBe(bye);
      expect(await hasSession()).toBe(false);
    });

    it("returns to the app a second time too", async () => {
      const { signOut, hint } = await signedIn();
      await signOut(hint);
      expect((await signOut({ ...hint, post_logout_redirect_uri: bye })).location).toBe(bye);
    });

    it.each(["https://evil.example/", "https://app.example/bye", "https://app.example/cb", "javascript:alert(1)"])(
      "signs out and stays on Portico's page when %s is not registered for it",
      async (post_logout_redirect_uri) => {
        const { signOut, hint, hasSession } = await signedIn();
        const page = await signOut({ ...hint, post_logout_redirect_uri });
        expect(page).toMatchObject({ status: 200, location: undefined, text: expect.stringMatching(/signed out/i) });
        expect(page.html).not.toContain(`href="${post_logout_redirect_uri}`);
        expect(await hasSession()).toBe(false);
      },
    );
  });

  describe("sign-out without a valid hint", () => {
    it.each(
      Object.entries({
        none: () => ({}),
        nonsense: () => ({ id_token_hint: "a.b.c" }),
        "an access token": ({ tokens }) => ({ id_token_hint: tokens.access_token }),
        "another user's": async () => (await signedIn(await server.addUser())).hint,
        "one for another client_id": ({ hint }) => ({ ...hint, client_id: given.other.identifier }),
      }),
    )("asks first when the hint is %s", async (_, paramsFor) => {
      const session = await signedIn();
      const question = await session.signOut(await paramsFor(session));
      expect(await session.hasSession()).toBe(true);
      expect((await question.press("Sign out")).text).toMatch(/signed out/i);
      expect(await session.hasSession()).toBe(false);
      expect(await session.app.refresh(session.tokens.refresh_token)).toMatchObject(refused("invalid_grant"));
    });

    it("returns to an address only if client_id names a client that registered it", async () => {
      for (const named of [true, false]) {
        const { app, signOut } = await signedIn();
        const client_id = named ? app.identifier : given.other.identifier;
        const question = await signOut({ client_id, post_logout_redirect_uri: bye });
        expect((await question.press("Sign out")).location).toBe(named ? bye : undefined);
      }
    });

    it("cannot be confirmed by another site, or without the form's token", async () => {
      const { browser, signOut, hasSession } = await signedIn();
      const question = await signOut();
      await question.press("Sign out", { csrf: undefined });
      await question.press("Sign out", { csrf: "guess" });
      await question.press("Sign out", {}, { headers: { "sec-fetch-site": "same-site" } });
      expect((await browser.post("/oauth/logout", {}, { crossSite: true })).hasField("csrf")).toBe(true);
      expect(await hasSession()).toBe(true);
    });

    it("ends the grants of the hint's earlier session too, once the same user has agreed", async () => {
      const [earlier, foreign] = [await signedIn(), await signedIn(await server.addUser())];
      for (const { hint } of [earlier, foreign]) await (await (await signedIn()).signOut(hint)).press("Sign out");
      expect(await earlier.app.refresh(earlier.tokens.refresh_token)).toMatchObject(refused("invalid_grant"));
      expect((await foreign.app.refresh(foreign.tokens.refresh_token)).status).toBe(200);
    });
  });
});
