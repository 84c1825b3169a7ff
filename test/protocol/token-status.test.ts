import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT } from "jose";
import { describe, expect, it } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/config/clock.js";
import { refused } from "../support/refusals.js";
import { eachDatabase, ownServer } from "../support/server.js";
import { useSetting } from "./setting.js";

const inactive = { active: false };
const encoded = (value: object) => Buffer.from(JSON.stringify(value)).toString("base64url");

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;
  const statusOf = async (token: string, app = given.app) => (await app.introspect(token)).body;

  describe("introspection", () => {
    it("describes a client's own tokens, whatever the hint", async () => {
      const { app, user } = given;
      const { access_token, refresh_token } = await app.signIn(user, { scope: "openid email" });
      const shared = { active: true, sub: user.sub, client_id: app.identifier, scope: "openid email" };
      const { exp, iat, iss, aud } = decodeJwt(access_token);
      const access = await app.introspect(access_token, { token_type_hint: "refresh_token" });
      expect(access.body).toMatchObject({ ...shared, exp, iat, iss, aud, token_type: "Bearer" });
      expect(access.headers.get("cache-control")).toBe("no-store");
      const refresh = await app.introspect(refresh_token, { token_type_hint: "nonsense" });
      expect(refresh.body).toMatchObject(shared);
      expect(refresh.body.token_type).not.toBe("Bearer");
    });

    it("shows another client only access tokens that are meant for a resource that it serves", async () => {
      const { app, other, user } = given;
      const api = await server.addClient({ resources: ["https://api.example/"] });
      const meant = await app.signIn(user, { resource: "https://api.example" });
      expect(await statusOf(meant.access_token, api)).toMatchObject({ active: true, client_id: app.identifier });
      expect(await statusOf(meant.refresh_token, api)).toEqual(inactive);
      expect(await statusOf(meant.access_token, other)).toEqual(inactive);
      expect(await statusOf((await app.signIn(user)).access_token, api)).toEqual(inactive);
    });

    it("shows nothing of another client's to a public client, whose name anyone can give", async () => {
      const spa = await server.addClient({ confidential: false, resources: ["https://api.example"] });
      const { access_token } = await given.app.signIn(given.user, { resource: "https://api.example" });
      expect((await statusOf(access_token, spa)).active).not.toBe(true);
    });

    it("calls expired and replaced tokens inactive, and revokes nothing by looking", async () => {
      const { app, user } = given;
      const first = await app.signIn(user);
      const second = (await app.refresh(first.refresh_token)).body;
      server.clock.advance(HOUR);
      for (const token of [first.access_token, first.refresh_token]) expect(await statusOf(token)).toEqual(inactive);
      expect((await statusOf(second.refresh_token)).active).toBe(true);
      server.clock.advance(30 * DAY);
      expect(await statusOf(second.refresh_token)).toEqual(inactive);
    });
  });

  describe("revocation", () => {
    it.each([true, false])("of a refresh token ends the grant at once (confidential: %s)", async (confidential) => {
      const app = await server.addClient({ confidential });
      const [tokens, untouched] = [await app.signIn(given.user), await app.signIn(given.user)];
      await app.userinfo(tokens.access_token);
      expect((await app.revoke(tokens.refresh_token, { token_type_hint: "access_token" })).status).toBe(200);
      expect(await app.userinfo(tokens.access_token)).toMatchObject(refused("invalid_token"));
      expect(await app.refresh(tokens.refresh_token)).toMatchObject(refused("invalid_grant"));
      expect((await app.refresh(untouched.refresh_token)).status).toBe(200);
    });

    it("of an access token holds for all of its life, a client's own too", async () => {
      const { app, user } = given;
      const tokens = [await app.signIn(user), (await app.clientCredentials()).body].map((body) => body.access_token);
      for (const token of tokens) {
        expect((await statusOf(token)).active).toBe(true);
        await app.revoke(token);
      }
      server.clock.advance(59 * MINUTE);
      await server.sweep();
      for (const token of tokens) expect(await statusOf(token)).toEqual(inactive);
      expect(await app.userinfo(tokens[0])).toMatchObject(refused("invalid_token"));
    });

    it("answers 200 for an unknown or revoked token, and needs one", async () => {
      const { app, user } = given;
      const { refresh_token } = await app.signIn(user);
      for (const token of ["nonsense", refresh_token, refresh_token])
        expect((await app.revoke(token)).status).toBe(200);
      expect(await app.revoke(undefined)).toMatchObject(refused("invalid_request"));
      expect(await app.introspect(undefined)).toMatchObject(refused("invalid_request"));
    });

    it("is not done for another client, or with a wrong secret", async () => {
      const { app, user } = given;
      const api = await server.addClient({ resources: ["https://api.example"] });
      const { access_token, refresh_token } = await app.signIn(user, { resource: "https://api.example" });
      for (const token of [access_token, refresh_token]) {
        await api.revoke(token);
        expect(await app.with({ secret: "wrong" }).revoke(token)).toMatchObject(refused("invalid_client"));
        expect((await statusOf(token)).active).toBe(true);
      }
    });

    it("reports no success when the write fails", async () => {
      const server = await ownServer({ database });
      const app = await server.addClient();
      const { access_token, refresh_token } = await app.signIn(await server.addUser());
      await server.refuseWrites("update", "portico_grants");
      await server.refuseWrites("insert", "portico_spent");
      for (const token of [access_token, refresh_token]) expect((await app.revoke(token)).status).toBeOneOf([500, 503]);
    });
  });

  it("takes nothing for an access token that is not one of its own", async () => {
    const { app, user } = given;
    const tokens = await app.signIn(user);
    const [header, claims] = [decodeProtectedHeader(tokens.access_token), decodeJwt(tokens.access_token)];
    const [head, payload, signature] = tokens.access_token.split(".");
    const publicPem = readFileSync(join(server.settings.dataDir, "keys/oauth-public.key"));
    const signed = (alg: string, key) => new SignJWT(claims).setProtectedHeader({ ...header, alg }).sign(key);
    const forgeries = {
      "ID token": tokens.id_token,
      "ID token with an access token's claims": await server.core.signer.sign("id", "RS256", claims),
      "logout token with an access token's claims": await server.core.signer.sign("logout", "RS256", claims),
      "another issuer's": await server.core.signer.sign("access", "RS256", { ...claims, iss: "https://old.example" }),
      code: await app.code(user),
      "alg none": `${encoded({ ...header, alg: "none" })}.${payload}.`,
      "no signature": `${head}.${payload}.`,
      "HMAC with the public key": await signed("HS256", publicPem),
      "another key": await signed("RS256", (await generateKeyPair("RS256")).privateKey),
      "changed claims": `${head}.${encoded({ ...claims, scope: "openid email" })}.${signature}`,
      "a fourth part": `${tokens.access_token}.`,
    };
    expect((await app.userinfo(tokens.access_token)).status).toBe(200);
    for (const [name, token] of Object.entries(forgeries)) {
      expect(await app.userinfo(token), name).toMatchObject(refused("invalid_token"));
      expect(await statusOf(token), name).toEqual(inactive);
    }
    expect(await app.userinfo(tokens.refresh_token)).toMatchObject(refused("invalid_token"));
  });
});
