import { generateKeyPairSync } from "node:crypto";
import { beforeAll, expect, it } from "vitest";
import { App } from "../support/app.js";
import { eachDatabase, useServer } from "../support/server.js";
import { administrator, blamed } from "./calling.js";

const machine = { confidential: true, grantTypes: ["client_credentials"] };

eachDatabase((database) => {
  const server = useServer({ database });
  let call;
  let admin;
  beforeAll(async () => {
    admin = await administrator(server);
    ({ call } = admin);
  });
  const statusWith = async (identifier, secret) =>
    (await new App(server, { identifier, secret }).clientCredentials()).status;

  it("registers a client that works at once, and shows its secret only then", async () => {
    const { status, headers, body } = await call("POST /oauthclients", { identifier: "robot", ...machine });
    expect([status, headers.get("cache-control")]).toEqual([201, "no-store"]);
    expect(await statusWith("robot", body.secret)).toBe(200);

    const { secret, ...client } = body;
    expect(client).toMatchObject({ name: "robot", active: true, scopes: ["openid", "profile", "email"] });
    expect((await call("GET /oauthclients/robot")).body).toEqual(client);
    expect((await call("GET /oauthclients")).body.items).toContainEqual(client);
    expect((await call("PATCH /oauthclients/robot", { name: "Robot" })).body).toEqual({ ...client, name: "Robot" });
  });

  it("logs a change under the administrator's name and address", async () => {
    await call("POST /oauthclients", { identifier: "logged", ...machine });
    expect((await call("GET /events?clientId=logged&category=admin")).body.items).toMatchObject([
      { action: "client.added", actor: admin.user.sub, address: "127.0.0.1" },
    ]);
  });

  it("sets the device grant by either name, a back channel, keys and the second factor", async () => {
    const jwk = generateKeyPairSync("ec", { namedCurve: "P-256" }).publicKey.export({ format: "jwk" });
    const settings = {
      identifier: "tv",
      confidential: true,
      backchannelLogoutUri: "https://tv.example/logout",
      jwks: { keys: [jwk] },
      requireSecondFactor: true,
    };
    const grantTypes = ["urn:ietf:params:oauth:grant-type:device_code"];
    const { body } = await call("POST /oauthclients", { ...settings, grantTypes });
    expect(body).toMatchObject({ ...settings, grantTypes: ["device_code"] });
    expect(body).not.toHaveProperty("secret");
    expect((await call("PATCH /oauthclients/tv", { jwks: null })).body.secret).toMatch(/^[0-9a-f]{64}$/);
  });

  it("rotates a secret, keeping the old one for as long as asked", async () => {
    const first = (await call("POST /oauthclients", { identifier: "rotating", ...machine })).body.secret;
    const second = (await call("POST /oauthclients/rotating/rotate-secret", { keepOldSeconds: 60 })).body.secret;
    expect([await statusWith("rotating", first), await statusWith("rotating", second)]).toEqual([200, 200]);
    const third = (await call("POST /oauthclients/rotating/rotate-secret")).body.secret;
    expect([await statusWith("rotating", second), await statusWith("rotating", third)]).toEqual([401, 200]);
  });

  it("deletes a client", async () => {
    const { secret } = (await call("POST /oauthclients", { identifier: "gone", ...machine })).body;
    expect((await call("DELETE /oauthclients/gone")).status).toBe(204);
    expect(await statusWith("gone", secret)).toBe(401);
    expect((await call("DELETE /oauthclients/gone")).body).toMatchObject({
      status: 404,
      detail: 'There is no client "gone"',
    });
  });

  it.each([
    [{ redirectUris: ["javascript:alert(1)"], name: "a\u0000b" }, ["name", "redirectUris"]],
    [{ ...machine, scopes: ["unknown"] }, ["scopes"]],
    [{ grantTypes: ["password"] }, ["grantTypes"]],
    [{ ...machine, requirePKCE: true }, ["requirePKCE"]],
    [{ ...machine, requiredRegions: [1, "2"] }, ["requiredRegions[1]"]],
  ])("refuses %j at its fields, and stores nothing", async (settings, fields) => {
    const answer = await call("POST /oauthclients", { identifier: "wrong", ...settings });
    expect([answer.status, blamed(answer)]).toEqual([422, fields]);
    expect((await call("GET /oauthclients/wrong")).status).toBe(404);
  });

  it("answers 409 to an identifier that is taken", async () => {
    const answer = await call("POST /oauthclients", { identifier: admin.tool.identifier, ...machine });
    expect([answer.status, blamed(answer)]).toEqual([409, ["identifier"]]);
  });

  it("adds, changes and deletes a scope, whose name may have a slash", async () => {
    const [name, path] = ["files/read:all", "/scopes/files%2Fread:all"];
    expect((await call("POST /scopes", { name })).body).toEqual({ name, description: name, standard: false });
    expect((await call("POST /scopes", { name })).status).toBe(409);
    await call(`PATCH ${path}`, { description: "Read your files" });
    expect((await call(`GET ${path}`)).body.description).toBe("Read your files");
    await call("POST /oauthclients", { identifier: "files", ...machine, scopes: [name] });
    expect((await call(`DELETE ${path}`)).status).toBe(204);
    expect((await call("GET /oauthclients/files")).body.scopes).toEqual([]);
  });

  it("leaves the standard scopes as they are", async () => {
    expect((await call("DELETE /scopes/admin")).status).toBe(409);
    expect((await call("PATCH /scopes/admin", { description: "Harmless" })).status).toBe(409);
    expect((await call("GET /scopes")).body.items).toContainEqual({
      name: "admin",
      description: "The admin API",
      standard: true,
    });
  });

  it("pages through the log, newest first, within a time", async () => {
    server.clock.advance(60_000);
    const from = new Date(server.clock.now()).toISOString();
    for (const name of ["one", "two", "three"]) await call("POST /scopes", { name });
    const query = `GET /events?action=scope.added&from=${from}&limit=2`;
    const first = (await call(query)).body;
    const second = (await call(`${query}&after=${first.next}`)).body;
    const added = [...first.items, ...second.items].map(({ summary }) => summary.split(" ").at(-1));
    expect([added, second.next]).toEqual([["three", "two", "one"], null]);
    expect((await call(`${query}&until=${from}`)).body).toEqual({ items: [], next: null });
  });

  it.each([
    ["GET /events?actor=a%00", 400],
    ["GET /events?after=99999999999999999999", 400],
    ["GET /events?after=999999999999999", 200],
    ["GET /events?category=other", 400],
    ["GET /users?after=nonsense", 400],
    ["GET /users?query=%00", 400],
    ["GET /users?limit=0", 400],
    ["DELETE /oauthclients/a%00", 404],
    ["DELETE /scopes/a%00", 404],
    ["DELETE /users/a%00", 404],
    ["GET /regions/9007199254740991", 404],
  ])("answers %s with %i", async (line, status) => {
    expect((await call(line)).status).toBe(status);
  });

  // Last, because it ends the administrator's token.
  it("rotates the keys, and revokes one together with its tokens", async () => {
    const { items: added } = (await call("POST /keys/rotate")).body;
    expect(added).toMatchObject([
      { kid: "2", status: "published" },
      { kid: "ec-2", status: "published" },
    ]);
    expect((await server.get("/.well-known/jwks.json")).body.keys.map(({ kid }) => kid)).toContain("2");
    expect((await call("POST /keys/1/revoke")).body.items.slice(0, 2)).toMatchObject([
      { kid: "2", status: "signing" },
      { kid: "1", status: "revoked" },
    ]);
    expect((await call("GET /keys")).status).toBe(401);
  });
});
