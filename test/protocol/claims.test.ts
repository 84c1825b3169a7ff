import { decodeJwt } from "jose";
import { describe, expect, it } from "vitest";
import { oauthError } from "../support/refusals.js";
import { eachDatabase, operator } from "../support/server.js";
import { allScopes, scopesIn, useSetting } from "./setting.js";

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;

  /** What userinfo gives beyond `openid`. The ID token must say the same. */
  async function claimsOf(user, scope: string, app = given.app) {
    const tokens = await app.signIn(user, { scope });
    const { body } = await app.userinfo(tokens.access_token);
    expect(decodeJwt(tokens.id_token)).toMatchObject(body);
    const { sub, preferred_username, ...more } = body;
    expect([sub, preferred_username]).toEqual([user.sub, user.username]);
    return more;
  }

  describe("the scope", () => {
    it("openid gives sub and user name, and nothing else", async () => {
      const user = await server.addUser({ username: "Jürgen M", email: "j@example.org", givenName: "Jürgen" });
      expect(user.sub).toBe("juergen-m");
      expect(await claimsOf(user, "openid")).toEqual({});
    });

    it("profile gives names, picture and locale, with the sub as nickname", async () => {
      const picture = "https://img.example/ada.png";
      const ada = await server.addUser({
        sub: "12345",
        givenName: "Ada",
        familyName: "King",
        picture,
        locale: "en-GB",
      });
      expect(await claimsOf(ada, "openid profile")).toEqual({
        name: "Ada King",
        given_name: "Ada",
        family_name: "King",
        picture,
        nickname: "12345",
        locale: "en-GB",
      });
    });

    it("profile falls back to de-DE, and has no empty claim", async () => {
      const claims = await claimsOf(given.user, "openid profile");
      expect(claims.locale).toBe("de-DE");
      expect(Object.values(claims).filter((value) => !value)).toEqual([]);
    });

    it("email gives a verified address, and withholds any other", async () => {
      expect(await claimsOf(given.user, "openid email")).toEqual({ email: given.user.email, email_verified: true });
      expect(await claimsOf(await server.addUser({ emailVerified: false }), "openid email")).toEqual({});
    });

    it("regions and groups give the memberships", async () => {
      const user = await server.addUser();
      await server.addRegion({ id: 741, name: "Köln", ambassadors: [user] });
      await server.addRegion({ id: 742, name: "Leipzig", members: [user] });
      expect(await claimsOf(user, "openid regions")).toEqual({
        regions: [
          { id: 741, name: "Köln" },
          { id: 742, name: "Leipzig" },
        ],
        region_ids: ["741", "742"],
        region_ambassador: ["741"],
      });
      expect(await claimsOf(user, "openid groups")).toEqual({ groups: ["Köln", "Leipzig"] });
    });

    it("regions and groups give empty arrays for none", async () => {
      const claims = await claimsOf(given.user, "openid regions groups");
      expect(claims).toEqual({ regions: [], region_ids: [], region_ambassador: [], groups: [] });
    });

    it("groups cuts nothing for a user in 150, whose access and refresh tokens stay small", async () => {
      const [user, scope] = [await server.addUser(), "openid regions groups"];
      await server.core.store.transaction(async ({ regions }) => {
        for (let id = 1; id <= 150; id++) {
          await regions.insert({ id, name: `Group ${id}` });
          await regions.join({ regionId: id, sub: user.sub, ambassador: 0 });
        }
      });
      expect((await claimsOf(user, scope)).groups).toHaveLength(150);
      const { access_token, refresh_token } = await given.app.signIn(user, { scope });
      expect(access_token.length).toBeLessThan(1000);
      expect(refresh_token.length).toBeLessThan(200);
    });

    it("offline_access is open to any client, and address and phone are dropped", async () => {
      const app = await server.addClient({ scopes: ["openid"] });
      const tokens = await app.signIn(given.user, { scope: "openid address offline_access phone" });
      expect(scopesIn(tokens)).toEqual(["offline_access", "openid"]);
    });

    it("may repeat a name, and have spaces to spare", async () => {
      const tokens = await given.app.signIn(given.user, { scope: " openid profile  email openid" });
      expect(scopesIn(tokens)).toEqual(["email", "openid", "profile"]);
    });

    it.each(["calendar", "regions", "admin", "OpenID"])("%s, unknown or not allowed, is named", async (name) => {
      const scope = `openid ${name}`;
      const { callback } = await (await server.addClient()).authorize(given.user, { scope });
      expect(callback).toMatchObject(oauthError("invalid_scope", "Invalid scope"));
      expect(callback.error_description).toContain(name);
      const tolerant = await server.addClient({ ignoreUnknownScopes: true });
      expect((await tolerant.signIn(given.user, { scope })).scope).toBe("openid");
    });

    it("with commas is told that scopes are separated by spaces", async () => {
      const { callback } = await given.app.authorize(given.user, { scope: "openid,email" });
      expect(callback).toMatchObject({ error: "invalid_scope", error_description: expect.stringMatching(/by spaces/) });
    });
  });

  it("adds implied scopes to an openid request, and to no other", async () => {
    const app = await server.addClient({ impliedScopes: ["profile", "email"] });
    expect(await claimsOf(given.user, "openid", app)).toMatchObject({ email: given.user.email, locale: "de-DE" });
    expect(scopesIn(await app.signIn(given.user, { scope: undefined }))).toEqual([]);
  });

  it("keeps claims out of the ID token of a client that is set so", async () => {
    const app = await server.addClient({ scopes: allScopes, claimsInIdToken: false });
    const tokens = await app.signIn(given.user, { scope: "openid email groups" });
    for (const claim of ["email", "groups"]) {
      expect(decodeJwt(tokens.id_token)).not.toHaveProperty(claim);
      expect((await app.userinfo(tokens.access_token)).body).toHaveProperty(claim);
    }
  });

  describe("userinfo", () => {
    it("answers GET with a stray query, and POST with the token in the header or the form", async () => {
      const { access_token } = await given.app.signIn(given.user);
      const headers = { authorization: `bearer ${access_token}` };
      for (const answer of [
        await server.get("/oauth/userinfo?schema=openid", headers),
        await server.post("/oauth/userinfo", {}, headers),
        await server.post("/oauth/userinfo", { access_token }),
      ]) {
        expect(answer.body.sub).toBe(given.user.sub);
        expect(answer.headers.get("cache-control")).toBe("no-store");
      }
      expect((await server.get(`/oauth/userinfo?access_token=${access_token}`)).status).toBeOneOf([400, 401]);
    });

    it("gives the user as they are now, and so does a refreshed ID token", async () => {
      const { app } = given;
      const user = await server.addUser({ givenName: "Old" });
      const tokens = await app.signIn(user, { scope: "openid profile" });
      await app.userinfo(tokens.access_token);
      await server.core.builtIn.users.update(operator, user.sub, { givenName: "New", username: "renamed" });
      const now = { sub: user.sub, given_name: "New", preferred_username: "renamed" };
      expect((await app.userinfo(tokens.access_token)).body).toMatchObject(now);
      expect(decodeJwt((await app.refresh(tokens.refresh_token)).body.id_token)).toMatchObject(now);
    });

    it("challenges as RFC 6750 says: no token, a bad one, and one without openid", async () => {
      const { app, user } = given;
      const challenge = ({ status, headers }) => [status, /error="(\w+)"/.exec(headers.get("www-authenticate"))?.[1]];
      const anonymous = await server.get("/oauth/userinfo");
      expect(anonymous.headers.get("www-authenticate")).toMatch(/^Bearer/);
      expect(challenge(anonymous)).toEqual([401, undefined]);
      expect(challenge(await app.userinfo("nonsense"))).toEqual([401, "invalid_token"]);
      const { access_token } = await app.signIn(user, { scope: "email" });
      expect(challenge(await app.userinfo(access_token))).toEqual([403, "insufficient_scope"]);
    });
  });
});
