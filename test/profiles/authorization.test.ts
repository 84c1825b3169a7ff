import { UnsecuredJWT } from "jose";
import { describe, expect, it } from "vitest";
import { SECOND } from "../../src/config/clock.js";
import { pkce, walk } from "../support/app.js";
import { useServer } from "../support/server.js";
import { startReceiver } from "./receiver.js";
import { plans, RelyingParty } from "./relying-party.js";

// Section numbers are those of OpenID Connect Core 1.0.
describe.each(plans)("$plan plan: the authorization endpoint", ({ mode }) => {
  const server = useServer();
  const party = () => RelyingParty.at(server, { mode });

  it("gives a code, the state and the issuer, and nothing else (§3.1.2.5)", async () => {
    const state = `${"s".repeat(128)} &=+%"<ü>`;
    const rp = await party();
    expect(await rp.authorize({ state })).toEqual({ code: expect.any(String), state, iss: server.issuer });
  });

  it("needs neither nonce nor state (§3.1.2.1)", async () => {
    const rp = await party();
    const response = await rp.authorize({ state: undefined });
    expect(response).not.toHaveProperty("state");
    expect((await rp.redeem(response.code)).claims).not.toHaveProperty("nonce");
  });

  it("takes the request by POST, from another site, and finds the session (§3.1.2.1)", async () => {
    const rp = await party();
    const post = (params = {}) => rp.browser.post("/oauth/authorize", rp.params(params), { crossSite: true });
    await rp.redeem((await rp.finish(await post())).code);
    await rp.redeem(rp.responseOn(await post({ prompt: "none" })).code);
  });

  it("takes parameters and scopes in any order", async () => {
    const rp = await party();
    const query = new URL(rp.app.authorizeUrl(rp.params({ scope: "email openid" }))).search.slice(1);
    const { code } = await rp.finish(await rp.browser.open(`/oauth/authorize?${query.split("&").reverse().join("&")}`));
    expect((await rp.redeem(code)).claims.email).toBe(rp.user.email);
  });

  it.each([
    { display: "page" },
    { display: "popup" },
    { ui_locales: "se" },
    { claims_locales: "se" },
    { acr_values: "1 2" },
    { claims: '{"userinfo":{"name":{"essential":true}}}' },
    { login_hint: "somebody@example.org" },
    { extra: "foobar" },
    { prompt: "", max_age: "", id_token_hint: "" },
  ])("signs in with %j (§15.1, RFC 6749 §3.1)", async (params) => {
    const rp = await party();
    expect((await rp.signIn(params)).claims.aud).toBe(rp.app.identifier);
  });

  it("fills in login_hint, and speaks the first of ui_locales that it knows (§3.1.2.1)", async () => {
    const rp = await party();
    const page = await rp.open({ login_hint: rp.user.email, ui_locales: "se de-AT en" });
    expect(page.form(["password"]).values.get("username")).toBe(rp.user.email);
    expect(page.html).toContain('<html lang="de"');
  });

  it("accepts PKCE from a confidential client (RFC 7636)", async () => {
    const rp = await party();
    const { challenge, verifier } = pkce();
    const { tokens } = await rp.redeem((await rp.authorize(challenge)).code, { code_verifier: verifier });
    expect(tokens.scope).toBe("openid");
  });

  it.each([
    [{ response_type: undefined }, "invalid_request"],
    [{ response_type: "token" }, "unsupported_response_type"],
    [{ response_type: "code id_token" }, "unsupported_response_type"],
    [{ prompt: "none" }, "login_required"],
    [{ prompt: "none login" }, "invalid_request"],
    [{ scope: "openid köln" }, "invalid_scope"],
    [{ request: new UnsecuredJWT({ scope: "openid" }).encode() }, "request_not_supported"],
  ])("answers %j with %s and the state, showing no page (§3.1.2.6)", async (params, error) => {
    const rp = await party();
    const response = rp.responseOn(await rp.open(params));
    expect(response).toMatchObject({ error, state: "the-state" });
    expect(response).not.toHaveProperty("code");
  });

  it("refuses request_uri without fetching it (§6.2)", async () => {
    const [rp, { origin, received }] = await Promise.all([party(), startReceiver()]);
    expect(rp.responseOn(await rp.open({ request_uri: `${origin}/request` })).error).toBe("request_uri_not_supported");
    expect(received).toEqual([]);
  });

  it("answers a denial with access_denied (§3.1.2.6)", async () => {
    const rp = await party();
    await rp.browser.login(rp.user);
    const page = await (await rp.open()).submit({ decision: "deny" });
    expect(rp.responseOn(page)).toMatchObject({ error: "access_denied", state: "the-state" });
  });

  it.each([
    { redirect_uri: "https://app.example/elsewhere" },
    { redirect_uri: "https://app.example/cb?added=1" },
    { redirect_uri: undefined },
    {
      redirect_uri: "https://app.example/elsewhere",
      request: new UnsecuredJWT({ redirect_uri: "https://app.example/cb" }).encode(),
    },
  ])("shows an error page and sends nothing to the client for %j (§3.1.2.1, §3.1.2.6)", async (params) => {
    const page = await (await party()).open(params);
    expect(page.status).toBe(400);
    expect(page.text).toContain("Invalid redirect_uri");
    expect(page.forms.filter(({ action }) => !action.startsWith(server.issuer))).toEqual([]);
  });

  describe("with a session", () => {
    async function signedInEarlier() {
      const rp = await party();
      const first = await rp.signIn();
      server.clock.advance(5 * SECOND);
      return { rp, first };
    }

    it.each([{ prompt: "none" }, { max_age: "10000" }])("shows no page for %j, and keeps auth_time", async (params) => {
      const { rp, first } = await signedInEarlier();
      const { claims } = await rp.redeem(rp.responseOn(await rp.open(params)).code);
      expect(claims.auth_time).toBe(first.claims.auth_time);
    });

    it.each([{ prompt: "login" }, { max_age: "1" }, { max_age: "0" }])(
      "asks for a new login for %j",
      async (params) => {
        const { rp, first } = await signedInEarlier();
        const page = await rp.open(params);
        expect(page.hasField("password")).toBe(true);
        const { claims } = await rp.redeem((await rp.finish(page)).code);
        expect(claims.auth_time).toBeGreaterThanOrEqual(first.claims.auth_time + 5);
      },
    );

    it("asks again for prompt=consent, though the consent is remembered", async () => {
      const { rp } = await signedInEarlier();
      expect((await rp.open({ prompt: "consent" })).hasField("decision")).toBe(true);
    });

    it.each([
      [{ scope: "openid email" }, "consent_required"],
      [{ max_age: "1" }, "login_required"],
    ])("answers prompt=none and %j with %s", async (params, error) => {
      const { rp } = await signedInEarlier();
      expect(rp.responseOn(await rp.open({ prompt: "none", ...params })).error).toBe(error);
    });

    it("accepts the user's own id_token_hint, and answers another's with login_required (§3.1.2.2)", async () => {
      const { rp, first } = await signedInEarlier();
      const others = await rp.app.signIn(await server.addUser());
      const ask = async (id_token_hint: string) => rp.responseOn(await rp.open({ prompt: "none", id_token_hint }));
      await rp.redeem((await ask(first.tokens.id_token)).code);
      expect((await ask(others.id_token)).error).toBe("login_required");
    });

    it("gives no code for someone other than the user of the id_token_hint (§3.1.2.2)", async () => {
      const { rp } = await signedInEarlier();
      const others = await rp.app.signIn(await server.addUser());
      const page = await walk(await rp.open({ id_token_hint: others.id_token }), rp.user);
      expect(rp.responseOn(page)).toMatchObject({ error: "login_required" });
    });
  });
});
