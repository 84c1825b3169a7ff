import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, it } from "vitest";
import { HOUR } from "../../src/config/clock.js";
import type { Page } from "../support/browser.js";
import { encode, type Fields } from "../support/fields.js";
import { useServer } from "../support/server.js";
import { RelyingParty } from "./relying-party.js";

const BYE = "https://app.example/bye";

const confirm = (page: Page) => page.submit({}, { form: "/oauth/logout" });

// Section numbers are those of OpenID Connect RP-Initiated Logout 1.0.
describe("RP-Initiated Logout plan", () => {
  const server = useServer();

  async function signedIn() {
    const rp = await RelyingParty.at(server, { client: { postLogoutRedirectUris: [BYE, `${BYE}?from=app`] } });
    const { tokens } = await rp.signIn();
    const fields = { id_token_hint: tokens.id_token, post_logout_redirect_uri: BYE, state: "a b&c" };
    const signOut = (changes: Fields = {}) => rp.browser.open(`/oauth/logout?${encode({ ...fields, ...changes })}`);
    return { rp, tokens, fields, signOut };
  }

  function expectSignedOutPage(page: Page) {
    expect([page.status, page.location]).toEqual([200, undefined]);
    expect(page.text).toMatch(/signed out/i);
  }

  it("is advertised (§2.1)", async () => {
    const { body } = await server.get("/.well-known/openid-configuration");
    expect(body.end_session_endpoint).toBe(`${server.issuer}/oauth/logout`);
  });

  it("ends the session, and returns with the state (§2, §3)", async () => {
    const { rp, signOut } = await signedIn();
    const page = await signOut();
    expect(page.location.split("?")[0]).toBe(BYE);
    expect(page.callback).toEqual({ state: "a b&c" });
    expect(await rp.isSignedIn()).toBe(false);
  });

  it("adds nothing to the address when there is no state, and keeps its own query (§3)", async () => {
    const { signOut } = await signedIn();
    expect((await signOut({ state: undefined })).location).toBe(BYE);
    expect((await signOut({ post_logout_redirect_uri: `${BYE}?from=app` })).callback).toEqual({
      from: "app",
      state: "a b&c",
    });
  });

  it("takes the request by POST, from another site (§2)", async () => {
    const { rp, fields } = await signedIn();
    expect((await rp.browser.post("/oauth/logout", fields, { crossSite: true })).callback).toEqual({ state: "a b&c" });
    expect(await rp.isSignedIn()).toBe(false);
  });

  it("accepts an expired hint (§2)", async () => {
    const { rp, signOut } = await signedIn();
    server.clock.advance(2 * HOUR);
    expect((await signOut()).callback).toEqual({ state: "a b&c" });
    expect(await rp.isSignedIn()).toBe(false);
  });

  it.each([undefined, "https://app.example/elsewhere", `${BYE}?foo=bar`, `${BYE}/`, "https://app.example/cb"])(
    "signs out and stays on its own page when the return address is %s (§3)",
    async (post_logout_redirect_uri) => {
      const { rp, signOut } = await signedIn();
      expectSignedOutPage(await signOut({ post_logout_redirect_uri }));
      expect(await rp.isSignedIn()).toBe(false);
    },
  );

  it.each([
    ["no parameters", { post_logout_redirect_uri: undefined, state: undefined }],
    ["only a state", { post_logout_redirect_uri: undefined }],
    ["a return address, but nothing that names the client", {}],
  ])("asks first, and never redirects, with %s (§2, §3)", async (_, changes) => {
    const { rp, signOut } = await signedIn();
    const question = await signOut({ id_token_hint: undefined, ...changes });
    expect(await rp.isSignedIn()).toBe(true);
    expectSignedOutPage(await confirm(question));
    expect(await rp.isSignedIn()).toBe(false);
  });

  it("asks first, and then returns, when client_id stands in for the hint (§2, §3)", async () => {
    const { rp, signOut } = await signedIn();
    const question = await signOut({ id_token_hint: undefined, client_id: rp.app.identifier });
    expect(await rp.isSignedIn()).toBe(true);
    expect((await confirm(question)).callback).toEqual({ state: "a b&c" });
  });

  it.each([
    ["stripped of its signature", async ({ id_token }) => new UnsecuredJWT(decodeJwt(id_token)).encode()],
    [
      "signed by someone else",
      async ({ id_token }) =>
        new SignJWT(decodeJwt(id_token))
          .setProtectedHeader({ alg: "RS256", kid: decodeProtectedHeader(id_token).kid })
          .sign((await generateKeyPair("RS256")).privateKey),
    ],
    ["that is an access token", async ({ access_token }) => access_token],
  ])("trusts nothing in a hint %s (§2, §4)", async (_, hintFrom) => {
    const { rp, tokens, signOut } = await signedIn();
    const question = await signOut({ id_token_hint: await hintFrom(tokens) });
    expect(await rp.isSignedIn()).toBe(true);
    expectSignedOutPage(await confirm(question));
  });

  it("does not act on a hint that was issued to another client than client_id names (§2, §4)", async () => {
    const { rp, signOut } = await signedIn();
    const other = await rp.beside({ postLogoutRedirectUris: [BYE] });
    expect((await signOut({ client_id: other.app.identifier })).location).toBeUndefined();
    expect(await rp.isSignedIn()).toBe(true);
  });

  it("asks first when the hint is another user's (§2)", async () => {
    const { rp, signOut } = await signedIn();
    const others = await rp.app.signIn(await server.addUser());
    const question = await signOut({ id_token_hint: others.id_token });
    expect(await rp.isSignedIn()).toBe(true);
    await confirm(question);
    expect(await rp.isSignedIn()).toBe(false);
  });

  it("asks in the language of ui_locales (§2)", async () => {
    const { signOut } = await signedIn();
    expect((await signOut({ id_token_hint: undefined, ui_locales: "de" })).html).toContain('<html lang="de"');
  });
});
