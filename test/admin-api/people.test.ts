import { beforeAll, expect, it } from "vitest";
import { eachDatabase, password, useServer } from "../support/server.js";
import { administrator, blamed } from "./calling.js";

eachDatabase((database) => {
  const server = useServer({ database });
  let admin;
  let call;
  beforeAll(async () => {
    admin = await administrator(server);
    ({ call } = admin);
  });
  const logsIn = async (user) => (await admin.tool.password(user, { scope: "openid" })).status === 200;

  it("adds, changes and deletes a user, with effect on their sign-in", async () => {
    const user = { username: "Jürgen M", email: "jm@example.org", password };
    const added = await call("POST /users", user);
    expect(added).toMatchObject({ status: 201, body: { sub: "juergen-m", emailVerified: true, hasPassword: true } });
    expect(await logsIn(user)).toBe(true);

    const changed = await call("PATCH /users/juergen-m", { active: false, email: null });
    expect(changed.body).toEqual({ ...added.body, active: false, email: null, emailVerified: false });
    expect(await logsIn(user)).toBe(false);

    expect((await call("DELETE /users/juergen-m")).status).toBe(204);
    expect((await call("GET /users/juergen-m")).status).toBe(404);
    expect((await call("POST /users", { username: "other", sub: "juergen-m" })).status).toBe(409);
  });

  it("refuses a wrong user at the fields, without repeating the password", async () => {
    const answer = await call("POST /users", { username: " ", email: "nobody", password: "qz7" });
    expect([answer.status, blamed(answer)]).toEqual([422, ["username", "email", "password"]]);
    expect(JSON.stringify(answer.body)).not.toContain("qz7");
    expect(blamed(await call(`PATCH /users/${admin.user.sub}`, { sub: "new" }))).toEqual(["sub"]);
  });

  it("keeps the last administrator", async () => {
    const path = `/users/${admin.user.sub}`;
    expect((await call(`PATCH ${path}`, { admin: false })).status).toBe(409);
    expect((await call(`PATCH ${path}`, { active: false })).status).toBe(409);
    expect((await call(`DELETE ${path}`)).status).toBe(409);
  });

  it("searches users page by page", async () => {
    for (const username of ["kim-c", "kim-a", "kim-b"]) await call("POST /users", { username });
    const first = (await call("GET /users?query=KIM&limit=2")).body;
    const second = (await call(`GET /users?query=KIM&limit=2&after=${first.next}`)).body;
    const names = [...first.items, ...second.items].map(({ username }) => username);
    expect([names, second.next]).toEqual([["kim-a", "kim-b", "kim-c"], null]);
  });

  it.each(["invitation", "reset-link"])("issues a working %s to pass on", async (kind) => {
    const { sub, username } = (await call("POST /users", { username: `by-${kind}` })).body;
    const { body } = await call(`POST /users/${sub}/${kind}`);
    expect(body.mailedTo).toBeNull();
    await (await server.browser().open(body.url)).submit({ password });
    expect(await logsIn({ username, password })).toBe(true);
  });

  it("ends a user's sessions and their apps' tokens", async () => {
    const [user, app] = [await server.addUser(), await server.addClient()];
    const browser = server.browser();
    const { refresh_token } = await app.signIn(user, {}, browser);
    expect((await call(`DELETE /users/${user.sub}/sessions`)).status).toBe(204);
    expect((await app.refresh(refresh_token)).status).toBe(400);
    expect((await browser.open(app.authorizeUrl())).path).toBe("/login");
  });

  it("lists a user's apps, and withdraws one", async () => {
    const [user, app] = [await server.addUser(), await server.addClient()];
    const { refresh_token } = await app.signIn(user);
    const path = `/users/${user.sub}/apps`;
    expect((await call(`GET ${path}`)).body.items).toMatchObject([{ identifier: app.identifier, scopes: ["openid"] }]);
    expect((await call(`DELETE ${path}/${app.identifier}`)).status).toBe(204);
    expect((await app.refresh(refresh_token)).status).toBe(400);
    expect((await call(`GET ${path}`)).body.items).toEqual([]);
    expect((await call(`DELETE ${path}/unknown`)).status).toBe(404);
  });

  it("keeps regions with their members and ambassadors", async () => {
    const [one, two] = [await server.addUser({ sub: "m1" }), await server.addUser({ sub: "m2" })];
    expect((await call("POST /regions", { id: 0, name: "Cologne" })).status).toBe(201);
    expect((await call("POST /regions", { name: "Cologne" })).status).toBe(409);
    await call("PATCH /regions/0", { name: "Köln" });
    await call("PUT /regions/0/members/m1");
    await call("PUT /regions/0/members/m2", { ambassador: true });
    expect((await call("GET /regions")).body.items).toEqual([{ id: 0, name: "Köln", members: 2 }]);
    expect((await call("GET /users/m2")).body.regions).toEqual([{ id: 0, name: "Köln", ambassador: true }]);
    expect((await call("GET /regions/0/members?limit=1")).body).toEqual({
      items: [{ sub: "m1", username: one.username, ambassador: false }],
      next: "m1",
    });

    expect((await call("DELETE /regions/0/members/m1")).status).toBe(204);
    expect((await call("GET /regions/0/members")).body.items).toMatchObject([{ username: two.username }]);
    expect((await call("DELETE /regions/0")).status).toBe(204);
    expect((await call("GET /regions/0")).status).toBe(404);
  });

  it("tells whether a user would get in, why, and with which claims", async () => {
    const user = await server.addUser();
    const region = await server.addRegion();
    const app = await server.addClient({ requiredRegions: [region.id], scopes: ["openid", "regions"] });
    const preview = `GET /oauthclients/${app.identifier}/preview/${user.sub}`;
    expect((await call(preview)).body).toMatchObject({
      admitted: false,
      reason: expect.stringContaining(`only members of region ${region.id}`),
    });
    await call(`PUT /regions/${region.id}/members/${user.sub}`);
    const { admitted, claims } = (await call(preview)).body;
    const { access_token } = await app.signIn(user, { scope: "openid regions" });
    expect([admitted, claims]).toEqual([true, (await app.userinfo(access_token)).body]);
  });

  it("shows no hash, secret, password or key in any answer that only reads", async () => {
    const { identifier } = admin.tool;
    const { sub } = admin.user;
    const paths = ["oauthclients", `oauthclients/${identifier}`, `oauthclients/${identifier}/preview/${sub}`, "keys"];
    paths.push("users", `users/${sub}`, `users/${sub}/apps`, `users/${sub}/factors`, "events?limit=500");
    const { secretHash } = await server.core.clients.secretsOf(identifier);
    for (const path of paths) {
      const { status, body } = await call(`GET /${path}`);
      expect(status).toBe(200);
      for (const secret of [admin.tool.secret, secretHash, admin.token, password, "$argon2", "PRIVATE", "ealed"]) {
        expect(JSON.stringify(body), path).not.toContain(secret);
      }
    }
  });
});
