import { createHash } from "node:crypto";
import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { MINUTE, SECOND } from "../../src/config/clock.js";
import { pkce } from "../support/app.js";
import { oauthError, refused } from "../support/refusals.js";
import { eachDatabase, operator, ownServer } from "../support/server.js";
import { scopesIn, useSetting, verified } from "./setting.js";

const badCode = refused("invalid_grant", "Invalid or expired code");

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;

  describe("the code grant", () => {
    it("gives the three tokens, in a response that no cache keeps", async () => {
      const { app, user } = given;
      const { body, headers } = await app.exchange(await app.code(user, { scope: "openid email" }));
      const token = expect.any(String);
      expect(body).toEqual({
        access_token: token,
        id_token: token,
        refresh_token: token,
        token_type: "Bearer",
        expires_in: 3600,
        scope: "openid email",
      });
      expect(headers.get("cache-control")).toBe("no-store");
    });

    it("signs an ID token with RS256 and the standard claims", async () => {
      const { app, user } = given;
      const { id_token, access_token } = await app.signIn(user, { nonce: "n-0S6" });
      const { payload, protectedHeader } = await verified(server, id_token);
      expect(protectedHeader).toMatchObject({ alg: "RS256", kid: "1" });
      expect(payload).toMatchObject({
        sub: user.sub,
        aud: app.identifier,
        exp: payload.iat + 3600,
        nonce: "n-0S6",
        sid: expect.any(String),
        amr: ["pwd"],
        at_hash: createHash("sha256").update(access_token).digest().subarray(0, 16).toString("base64url"),
      });
      expect(payload.iat - Number(payload.auth_time)).toSatisfy((age: number) => age >= 0 && age < 60);
    });

    it("signs an RFC 9068 access token that carries no profile data", async () => {
      const { app, user } = given;
      const { access_token } = await app.signIn(user, { scope: "openid profile email regions groups" });
      const { payload, protectedHeader } = await verified(server, access_token);
      expect(protectedHeader).toEqual({ alg: "RS256", kid: "1", typ: "at+jwt" });
      expect(payload).toMatchObject({ sub: user.sub, aud: server.issuer, client_id: app.identifier });
      expect(payload).toMatchObject({ exp: payload.iat + 3600, jti: expect.any(String) });
      expect(scopesIn(payload)).toEqual(["email", "groups", "openid", "profile", "regions"]);
      for (const claim of ["email", "name", "preferred_username", "regions", "groups"]) {
        expect(payload).not.toHaveProperty(claim);
      }
    });

    it("signs only the access token with ES256 when the client is set to it", async () => {
      const app = await server.addClient({ accessTokenAlg: "ES256" });
      const { access_token, id_token } = await app.signIn(given.user);
      expect((await verified(server, access_token)).protectedHeader.alg).toBe("ES256");
      expect((await verified(server, id_token)).protectedHeader.alg).toBe("RS256");
      expect((await app.userinfo(access_token)).status).toBe(200);
    });

    it("works as plain OAuth with no scope at all", async () => {
      const tokens = await given.app.signIn(given.user, { scope: undefined });
      expect(tokens).not.toHaveProperty("id_token");
      expect(scopesIn(tokens)).toEqual([]);
      expect((await given.app.refresh(tokens.refresh_token)).status).toBe(200);
    });

    it("gives no refresh token to a client without that grant", async () => {
      const app = await server.addClient({ grantTypes: ["authorization_code"] });
      const tokens = await app.signIn(given.user, { scope: "openid offline_access" });
      expect(tokens).not.toHaveProperty("refresh_token");
      server.clock.advance(50 * MINUTE);
      await server.sweep();
      expect((await app.userinfo(tokens.access_token)).status).toBe(200);
    });

    it("lets neither scope nor audience grow at the token endpoint", async () => {
      const { app, user } = given;
      expect((await app.exchange(await app.code(user), { scope: "openid email" })).body.scope).toBe("openid");
      const wider = await app.exchange(await app.code(user), { resource: "https://api.example" });
      expect(wider).toMatchObject(refused("invalid_target"));
    });

    it("leaves out a scope that the client lost meanwhile", async () => {
      const app = await server.addClient();
      const code = await app.code(given.user, { scope: "openid email" });
      await server.core.clients.update(operator, app.identifier, { scopes: ["openid"] });
      const { body } = await app.exchange(code);
      expect(body.scope).toBe("openid");
      expect(decodeJwt(body.id_token)).not.toHaveProperty("email");
    });
  });

  describe("a code", () => {
    it("lasts ten minutes", async () => {
      const { app, user } = given;
      const [first, second] = [await app.code(user), await app.code(user)];
      server.clock.advance(9 * MINUTE);
      expect((await app.exchange(first)).status).toBe(200);
      server.clock.advance(MINUTE + SECOND);
      expect(await app.exchange(second)).toMatchObject(badCode);
    });

    it("revokes what it gave when it is used twice", async () => {
      const { app, user } = given;
      const code = await app.code(user);
      const { body } = await app.exchange(code);
      expect(await app.exchange(code)).toMatchObject(badCode);
      expect(await app.refresh(body.refresh_token)).toMatchObject(refused("invalid_grant"));
      expect((await app.userinfo(body.access_token)).status).toBe(401);
    });

    it("works once when it is redeemed 20 times in parallel", async () => {
      const code = await given.app.code(given.user);
      const answers = await Promise.all(Array.from({ length: 20 }, () => given.app.exchange(code)));
      expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(400)]);
    });

    it("is neither given to another client nor spent by it", async () => {
      const code = await given.app.code(given.user);
      expect(await given.other.exchange(code)).toMatchObject(badCode);
      expect((await given.app.exchange(code)).status).toBe(200);
    });

    it("is not spent, and revokes nothing, when client authentication fails", async () => {
      const { app, user } = given;
      const code = await app.code(user);
      const impostor = app.with({ secret: "wrong" });
      expect(await impostor.exchange(code)).toMatchObject(refused("invalid_client", "Invalid client"));
      const { body } = await app.exchange(code);
      await impostor.exchange(code);
      await given.other.exchange(code);
      expect((await app.refresh(body.refresh_token)).status).toBe(200);
    });

    it("is no refresh token, and no other token is a code", async () => {
      const { app, user } = given;
      expect(await app.refresh(await app.code(user))).toMatchObject(refused("invalid_grant"));
      const { refresh_token, access_token } = await app.signIn(user);
      for (const code of [refresh_token, access_token, "nonsense"])
        expect(await app.exchange(code)).toMatchObject(badCode);
    });

    it("needs its redirect_uri again, unless PKCE was used or the client has a single one", async () => {
      const { user } = given;
      const two = await server.addClient({ redirectUris: ["https://app.example/a", "https://app.example/b"] });
      const none = { redirect_uri: undefined };
      const swapped = await two.exchange(await two.code(user), { redirect_uri: "https://app.example/b" });
      expect(swapped).toMatchObject(refused("invalid_grant"));
      expect((await two.exchange(await two.code(user), none)).status).toBe(400);
      const { challenge, verifier } = pkce();
      expect((await two.exchange(await two.code(user, challenge), { ...none, code_verifier: verifier })).status).toBe(
        200,
      );
      expect((await given.app.exchange(await given.app.code(user), none)).status).toBe(200);
    });
  });

  describe("PKCE", () => {
    const { challenge, verifier } = pkce();

    it.each([{ confidential: false }, { requirePkce: true }])("is required of a client with %j", async (settings) => {
      const app = await server.addClient(settings);
      const page = await app.authorize(given.user, { code_challenge: undefined, code_challenge_method: undefined });
      expect(page.callback).toMatchObject(oauthError("invalid_request", "Code challenge required"));
      expect((await app.exchange(await app.code(given.user, challenge), { code_verifier: verifier })).status).toBe(200);
    });

    it.each([
      { code_challenge_method: "plain" },
      { code_challenge_method: undefined },
      { code_challenge: "short" },
      { code_challenge: undefined },
    ])("refuses a challenge with %j", async (params) => {
      const page = await given.app.authorize(given.user, { ...challenge, ...params });
      expect(page.callback).toMatchObject(oauthError("invalid_request"));
    });

    it.each([undefined, "", pkce().verifier, challenge.code_challenge])("is not passed with %j", async (wrong) => {
      const code = await given.app.code(given.user, challenge);
      expect(await given.app.exchange(code, { code_verifier: wrong })).toMatchObject(refused("invalid_grant"));
    });

    it("refuses a verifier when no challenge was sent", async () => {
      const code = await given.app.code(given.user);
      expect(await given.app.exchange(code, { code_verifier: verifier })).toMatchObject(refused("invalid_grant"));
    });

    it.each([
      [42, 400],
      [43, 200],
      [128, 200],
      [129, 400],
    ])("answers a verifier of %i characters with %i", async (length, status) => {
      const proof = pkce("a-._~".repeat(30).slice(0, length));
      const code = await given.app.code(given.user, proof.challenge);
      expect((await given.app.exchange(code, { code_verifier: proof.verifier })).status).toBe(status);
    });

    it("lets nobody revoke a public client's grant with the spent code alone", async () => {
      const app = await server.addClient({ confidential: false });
      const code = await app.code(given.user);
      const { body } = await app.exchange(code);
      await app.exchange(code, { code_verifier: verifier });
      expect((await app.refresh(body.refresh_token)).status).toBe(200);
    });
  });
});

it("takes each lifetime from its setting", async () => {
  const settings = {
    codeLifetimeSeconds: 60,
    accessTokenLifetimeSeconds: 300,
    idTokenLifetimeSeconds: 120,
    refreshTokenLifetimeSeconds: 200,
  };
  const server = await ownServer({ settings });
  const [app, user] = [await server.addClient(), await server.addUser()];
  const [tokens, code] = [await app.signIn(user), await app.code(user)];
  const lifetime = ({ exp, iat }) => exp - iat;
  expect([tokens.expires_in, ...[tokens.access_token, tokens.id_token].map(decodeJwt).map(lifetime)]).toEqual([
    300, 300, 120,
  ]);
  server.clock.advance(61 * SECOND);
  expect(await app.exchange(code)).toMatchObject(badCode);
  server.clock.advance(140 * SECOND);
  await server.sweep();
  expect(await app.refresh(tokens.refresh_token)).toMatchObject(refused("invalid_grant"));
  expect((await app.userinfo(tokens.access_token)).status).toBe(200);
  server.clock.advance(100 * SECOND);
  expect((await app.userinfo(tokens.access_token)).status).toBe(401);
});
