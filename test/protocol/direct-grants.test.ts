import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { HOUR } from "../../src/config/clock.js";
import { explained, refused } from "../support/refusals.js";
import { eachDatabase, operator, ownServer } from "../support/server.js";
import { allScopes, scopesIn, useSetting, verified } from "./setting.js";

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;

  describe("the client credentials grant", () => {
    it("gives an access token alone, whose sub is the client's", async () => {
      const { app } = given;
      const { body } = await app.clientCredentials({ scope: "notes:read" });
      expect(body).toEqual({
        access_token: expect.any(String),
        token_type: "Bearer",
        expires_in: 3600,
        scope: "notes:read",
      });
      const { payload } = await verified(server, body.access_token);
      expect(payload).toMatchObject({ sub: `client:${app.identifier}`, client_id: app.identifier, aud: server.issuer });
      expect((await app.userinfo(body.access_token)).status).toBeOneOf([401, 403]);
    });

    it("gives a sub that no user can have", async () => {
      const sub = `client:${given.app.identifier}`;
      await expect(server.addUser({ sub })).rejects.toMatchObject({ problems: [{ field: "sub" }] });
    });

    it.each([...allScopes, "admin", "nonsense"])("refuses the scope %s", async (scope) => {
      expect(await given.app.clientCredentials({ scope })).toMatchObject(refused("invalid_scope", "Invalid scope"));
    });

    it("gives no user scope when none is asked for", async () => {
      const { body } = await given.app.clientCredentials();
      expect(scopesIn(decodeJwt(body.access_token)).filter((scope) => allScopes.includes(scope))).toEqual([]);
    });

    it("takes a listed resource as audience, and no other", async () => {
      const resource = "https://api.example/";
      const { body } = await given.app.clientCredentials({ resource });
      expect(decodeJwt(body.access_token).aud).toBe("https://api.example");
      expect(await given.other.clientCredentials({ resource })).toMatchObject(refused("invalid_target"));
    });
  });

  it.each(["client_credentials", "password"])("keeps the %s grant from public clients", async (grant_type) => {
    const adding = server.addClient({ confidential: false, grantTypes: [grant_type] });
    await expect(adding).rejects.toMatchObject({ problems: [{ field: "grantTypes" }] });
    const { username, password } = given.user;
    const answer = await (await server.addClient({ confidential: false })).token({ grant_type, username, password });
    expect(answer).toMatchObject(refused("unauthorized_client"));
  });

  describe("the password grant", () => {
    it("signs in by name or address, in any letter case", async () => {
      const { app, user } = given;
      for (const username of [` ${user.username.toUpperCase()} `, user.email]) {
        const { body } = await app.password({ ...user, username }, { scope: "openid email" });
        expect((await verified(server, body.id_token)).payload).toMatchObject({ sub: user.sub, amr: ["pwd"] });
        expect((await app.userinfo(body.access_token)).body.email).toBe(user.email);
        expect((await app.refresh(body.refresh_token)).status).toBe(200);
      }
    });

    it("answers alike for a wrong password and an unknown or inactive user, and tells only the log", async () => {
      const { app, user } = given;
      const attempts = [
        { ...user, password: "not the password" },
        { ...user, username: "nobody" },
        await server.addUser({ active: false }),
      ];
      const [texts, causes] = [new Set(), new Set()];
      for (const attempt of attempts) {
        const answer = await app.password(attempt);
        expect(answer).toMatchObject(refused("invalid_grant"));
        texts.add(answer.body.error_description.replace(/\w{4}-\w{4}/, ""));
        causes.add((await explained(server, answer)).cause);
      }
      expect([texts.size, causes.size]).toEqual([1, 3]);
    });

    it("checks scope and resource as the authorization endpoint does", async () => {
      const { app, user } = given;
      expect(await app.password(user, { scope: "admin" })).toMatchObject(refused("invalid_scope", "Invalid scope"));
      expect(await app.password(user, { resource: "https://x.example" })).toMatchObject(refused("invalid_target"));
    });

    it("refuses a missing password, and one over 1,024 characters", async () => {
      const { app, user } = given;
      expect(await app.password({ ...user, password: undefined })).toMatchObject(refused("invalid_request"));
      expect((await app.password({ ...user, password: "x".repeat(1025) })).status).toBe(400);
    });

    it("does not get round a client's rule of a second factor", async () => {
      const app = await server.addClient({ grantTypes: ["password"] });
      expect((await app.password(given.user)).status).toBe(200);
      await server.core.clients.update(operator, app.identifier, { requireSecondFactor: true });
      expect(await app.password(given.user)).toMatchObject(refused("invalid_grant"));
    });

    it("shares its throttle with the login page", async () => {
      const server = await ownServer({ database, settings: { loginFailuresPerAccount: 2 } });
      const [app, user] = [await server.addClient({ grantTypes: ["password"] }), await server.addUser()];
      await app.password({ username: user.username.toUpperCase(), password: "first guess" });
      await server.browser().login({ ...user, password: "second guess" });
      const throttled = await app.password(user);
      expect(throttled.body).not.toHaveProperty("access_token");
      expect(Number(throttled.headers.get("retry-after"))).toBeGreaterThan(0);
      expect((await server.browser().login(user)).status).toBe(429);
      server.clock.advance(HOUR);
      expect((await app.password(user)).status).toBe(200);
    });
  });
});
