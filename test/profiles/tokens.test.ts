import { createHash } from "node:crypto";
import { decodeProtectedHeader } from "jose";
import { describe, expect, it } from "vitest";
import { SECOND } from "../../src/config/clock.js";
import { useServer } from "../support/server.js";
import { plans, RelyingParty } from "./relying-party.js";

const person = { givenName: "Ada", familyName: "King", picture: "https://pictures.example/ada.png", locale: "en-GB" };
const always = ["preferred_username", "sub"];
const profile = ["family_name", "given_name", "locale", "name", "nickname", "picture"];
const email = ["email", "email_verified"];

// Section numbers are those of OpenID Connect Core 1.0.
describe.each(plans)("$plan plan: tokens and userinfo", ({ mode }) => {
  const server = useServer();
  const party = () => RelyingParty.at(server, { mode, user: person });

  it("signs the ID token with a named key, and binds it to the access token (§2, §3.1.3.6, §10.1)", async () => {
    const { tokens, claims } = await (await party()).signIn();
    expect(decodeProtectedHeader(tokens.id_token)).toMatchObject({ alg: "RS256", kid: "1" });
    const digest = createHash("sha256").update(tokens.access_token).digest();
    expect(claims.at_hash).toBe(digest.subarray(0, 16).toString("base64url"));
    expect(claims.sub).toMatch(/^[\x20-\x7E]{1,255}$/);
    expect(claims.auth_time).toBeLessThanOrEqual(claims.iat);
    expect(tokens.expires_in).toBe(3600);
  });

  it("takes the secret in the body too (§9)", async () => {
    const rp = await party();
    const { identifier: client_id, secret: client_secret, redirectUri: redirect_uri } = rp.app;
    const { code } = await rp.authorize();
    const fields = { grant_type: "authorization_code", code, redirect_uri, client_id, client_secret };
    expect((await rp.accept(await server.post("/oauth/token", fields))).claims.aud).toBe(client_id);
  });

  it("answers a wrong Basic secret with 401 and a challenge (RFC 6749 §5.2)", async () => {
    const rp = await party();
    const { status, headers, body } = await rp.app.with({ secret: "wrong" }).exchange((await rp.authorize()).code);
    expect([status, body.error]).toEqual([401, "invalid_client"]);
    expect(headers.get("www-authenticate")).toMatch(/^Basic /);
  });

  it.each([0, 30])(
    "refuses a code used again after %i s, and revokes its tokens (RFC 6749 §4.1.2)",
    async (seconds) => {
      const rp = await party();
      const { code } = await rp.authorize();
      const { tokens } = await rp.redeem(code);
      server.clock.advance(seconds * SECOND);
      expect(await rp.app.exchange(code)).toMatchObject({ status: 400, body: { error: "invalid_grant" } });
      expect((await rp.app.userinfo(tokens.access_token)).status).toBe(401);
      expect((await rp.app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
    },
  );

  it("refreshes with a new ID token that keeps the first one's identity and auth_time (§12.2)", async () => {
    const rp = await party();
    const first = await rp.signIn({ scope: "openid offline_access", prompt: "consent" });
    server.clock.advance(5 * SECOND);
    const { tokens, claims } = await rp.accept(await rp.app.refresh(first.tokens.refresh_token));
    const { iss, sub, aud, auth_time, iat, nonce } = first.claims;
    expect(claims).toMatchObject({ iss, sub, aud, auth_time });
    expect(claims.iat).toBeGreaterThan(iat);
    expect([undefined, nonce]).toContain(claims.nonce);
    expect(tokens.access_token).not.toBe(first.tokens.access_token);
    expect((await rp.app.userinfo(tokens.access_token)).body.sub).toBe(sub);
  });

  it("refuses a refresh token to another client (§12.1)", async () => {
    const rp = await party();
    const { tokens } = await rp.signIn();
    const answer = await (await rp.beside()).app.refresh(tokens.refresh_token);
    expect(answer).toMatchObject({ status: 400, body: { error: "invalid_grant" } });
  });

  it("gives userinfo by GET, by POST with the header, and by POST with the token in the body (§5.3.1)", async () => {
    const { tokens, claims } = await (await party()).signIn();
    const bearer = { authorization: `Bearer ${tokens.access_token}` };
    for (const { status, headers, body } of [
      await server.get("/oauth/userinfo", bearer),
      await server.post("/oauth/userinfo", {}, bearer),
      await server.post("/oauth/userinfo", { access_token: tokens.access_token }),
    ]) {
      expect([status, body.sub]).toEqual([200, claims.sub]);
      expect(headers.get("content-type")).toMatch(/^application\/json/);
    }
  });

  it.each([
    ["openid", always],
    ["openid profile", [...always, ...profile]],
    ["openid email", [...always, ...email]],
    ["openid address", always],
    ["openid phone", always],
    ["openid profile email address phone", [...always, ...profile, ...email]],
  ])("gives the claims of the scope %j, and no others (§5.4)", async (scope, names) => {
    const rp = await party();
    const { body } = await rp.app.userinfo((await rp.signIn({ scope })).tokens.access_token);
    const types = Object.fromEntries(Object.entries(body).map(([name, value]) => [name, typeof value]));
    expect(types).toEqual(
      Object.fromEntries(names.map((name) => [name, name === "email_verified" ? "boolean" : "string"])),
    );
  });

  it("leaves out a claim that has no value, rather than sending null or an empty text (§5.3.2)", async () => {
    const rp = await RelyingParty.at(server, { mode });
    const { body } = await rp.app.userinfo((await rp.signIn({ scope: "openid profile" })).tokens.access_token);
    expect(body).not.toHaveProperty("picture");
    expect(Object.values(body).filter((value) => value === null || value === "")).toEqual([]);
  });

  it("answers a bad token at userinfo with a Bearer challenge (§5.3.3)", async () => {
    const { status, headers } = await server.get("/oauth/userinfo", { authorization: "Bearer not-a-token" });
    expect(status).toBe(401);
    expect(headers.get("www-authenticate")).toMatch(/^Bearer .*error="invalid_token"/);
  });
});
