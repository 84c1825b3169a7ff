import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { DAY, HOUR, SECOND } from "../../src/config/clock.js";
import { refused } from "../support/refusals.js";
import { eachDatabase, operator, ownServer } from "../support/server.js";
import { scopesIn, useSetting } from "./setting.js";

const invalidGrant = refused("invalid_grant");

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;
  const next = async (token: string) => {
    const { status, body } = await given.app.refresh(token);
    expect(status).toBe(200);
    return body.refresh_token;
  };
  const first = async (params = {}) => (await given.app.signIn(given.user, params)).refresh_token;

  describe("a refresh", () => {
    it("gives new tokens, and an ID token with the first auth_time and sid", async () => {
      const before = await given.app.signIn(given.user);
      server.clock.advance(2 * HOUR);
      const { body } = await given.app.refresh(before.refresh_token);
      expect(body.refresh_token).not.toBe(before.refresh_token);
      expect((await given.app.userinfo(body.access_token)).status).toBe(200);
      const { auth_time, sid, sub, iat } = decodeJwt(before.id_token);
      expect(decodeJwt(body.id_token)).toMatchObject({ auth_time, sid, sub });
      expect(decodeJwt(body.id_token).iat).toBeGreaterThanOrEqual(iat + 7200);
    });

    it("starts the 30 days anew, and outlasts a session that merely expired", async () => {
      let token = await first();
      for (let month = 0; month < 3; month++) {
        server.clock.advance(29 * DAY);
        await server.sweep();
        token = await next(token);
      }
      server.clock.advance(30 * DAY + SECOND);
      expect(await given.app.refresh(token)).toMatchObject(invalidGrant);
    });

    it("narrows the scope of one access token, and never widens it", async () => {
      const { app } = given;
      const token = await first({ scope: "openid email" });
      expect(await app.refresh(token, { scope: "openid profile" })).toMatchObject(
        refused("invalid_scope", "Invalid scope"),
      );
      server.clock.advance(HOUR);
      const { body } = await app.refresh(token, { scope: "openid" });
      expect([body.scope, decodeJwt(body.access_token).scope]).toEqual(["openid", "openid"]);
      expect((await app.userinfo(body.access_token)).body).not.toHaveProperty("email");
      expect(scopesIn((await app.refresh(body.refresh_token)).body)).toEqual(["email", "openid"]);
    });

    it("accepts the scope of the first request again, though part of it was dropped", async () => {
      const app = await server.addClient({ ignoreUnknownScopes: true });
      const scope = "openid phone calendar";
      const { refresh_token } = await app.signIn(given.user, { scope });
      expect((await app.refresh(refresh_token, { scope })).body.scope).toBe("openid");
    });

    it("keeps the resource, in either spelling, and takes no other", async () => {
      const { app, user } = given;
      const tokens = await app.signIn(user, { resource: "https://api.example/" });
      expect(decodeJwt(tokens.access_token).aud).toBe("https://api.example");
      const other = await app.refresh(tokens.refresh_token, { resource: "https://files.example/v1" });
      expect(other).toMatchObject(refused("invalid_target"));
      for (const resource of [undefined, "https://api.example/"]) {
        const { body } = await app.refresh(tokens.refresh_token, { resource });
        expect(decodeJwt(body.access_token).aud).toBe("https://api.example");
      }
    });

    it("picks one of several granted resources", async () => {
      const resource = ["https://api.example", "https://files.example/v1"];
      const tokens = await given.app.signIn(given.user, { resource });
      expect(decodeJwt(tokens.access_token).aud).toEqual(resource);
      const { body } = await given.app.refresh(tokens.refresh_token, { resource: resource[1] });
      expect(decodeJwt(body.access_token).aud).toBe(resource[1]);
    });

    it("does not turn a resource that the client lost into a token for the issuer", async () => {
      const app = await server.addClient({ resources: ["https://api.example"] });
      const { refresh_token } = await app.signIn(given.user, { resource: "https://api.example" });
      await server.core.clients.update(operator, app.identifier, { resources: [] });
      expect((await app.refresh(refresh_token)).status).toBe(400);
    });

    it("stops when the client loses the grant type", async () => {
      const app = await server.addClient();
      const { refresh_token } = await app.signIn(given.user);
      await server.core.clients.update(operator, app.identifier, { grantTypes: ["authorization_code"] });
      expect(await app.refresh(refresh_token)).toMatchObject(refused("unauthorized_client"));
    });
  });

  describe("a replaced refresh token", () => {
    it("gives a working pair again within the grace time", async () => {
      const token = await first();
      await next(token);
      server.clock.advance(20 * SECOND);
      const { body } = await given.app.refresh(token);
      expect((await given.app.userinfo(body.access_token)).status).toBe(200);
      server.clock.advance(HOUR);
      await next(body.refresh_token);
    });

    it.each([0, 9])("lets ten parallel refreshes succeed, and answer %i's token works next", async (chosen) => {
      const token = await first();
      const tokens = await Promise.all(Array.from({ length: 10 }, () => next(token)));
      server.clock.advance(HOUR);
      await next(tokens[chosen]);
    });

    it("revokes the whole grant when it returns after the grace time", async () => {
      const token = await first();
      const { body } = await given.app.refresh(token);
      server.clock.advance(31 * SECOND);
      expect(await given.app.refresh(token)).toMatchObject(invalidGrant);
      expect(await given.app.refresh(body.refresh_token)).toMatchObject(invalidGrant);
      expect((await given.app.userinfo(body.access_token)).status).toBe(401);
    });

    it("does not stretch the grace time by being retried", async () => {
      const token = await first();
      await next(token);
      server.clock.advance(20 * SECOND);
      await next(token);
      server.clock.advance(20 * SECOND);
      expect(await given.app.refresh(token)).toMatchObject(invalidGrant);
    });

    it("has no grace once its successor was replaced too", async () => {
      const token = await first();
      const newest = await next(await next(token));
      expect(await given.app.refresh(token)).toMatchObject(invalidGrant);
      expect(await given.app.refresh(newest)).toMatchObject(invalidGrant);
    });

    it("revokes nothing when another client, or a wrong secret, presents it", async () => {
      const token = await first();
      const current = await next(token);
      server.clock.advance(HOUR);
      for (const presented of [token, current]) {
        expect(await given.other.refresh(presented)).toMatchObject(invalidGrant);
        expect(await given.app.with({ secret: "wrong" }).refresh(presented)).toMatchObject(refused("invalid_client"));
      }
      await next(current);
    });
  });

  describe("a refresh with nothing but the token", () => {
    const bare = (refresh_token: string, more = {}) =>
      server.post("/oauth/token", { grant_type: "refresh_token", refresh_token, ...more });

    it.each([
      [{ confidential: false }, 200],
      [{ confidential: true }, 401],
      [{ allowUnauthenticatedRefresh: true }, 200],
    ])("of a client with %j gets %i", async (settings, status) => {
      const app = await server.addClient(settings);
      const { body, ...answer } = await bare((await app.signIn(given.user)).refresh_token);
      expect(answer.status).toBe(status);
      const token = (await app.signIn(given.user)).refresh_token;
      expect((await bare(token, { client_id: app.identifier })).status).toBe(status);
    });

    it("still checks a secret that is sent, and opens no other grant", async () => {
      const app = await server.addClient({ allowUnauthenticatedRefresh: true });
      const { refresh_token } = await app.signIn(given.user);
      expect(await app.with({ secret: "wrong" }).refresh(refresh_token)).toMatchObject(refused("invalid_client"));
      const exchange = {
        grant_type: "authorization_code",
        code: await app.code(given.user),
        client_id: app.identifier,
      };
      expect(await server.post("/oauth/token", { ...exchange, refresh_token })).toMatchObject(
        refused("invalid_client"),
      );
    });

    it("is invalid_grant when the token is nonsense", async () => {
      expect(await bare("nonsense")).toMatchObject(invalidGrant);
    });
  });
});

it("allows no reuse at all with a grace time of 0", async () => {
  const server = await ownServer({ settings: { refreshGraceSeconds: 0 } });
  const app = await server.addClient();
  const { refresh_token } = await app.signIn(await server.addUser());
  const answers = await Promise.all([app.refresh(refresh_token), app.refresh(refresh_token)]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 400]);
});
