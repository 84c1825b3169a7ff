import { beforeAll, describe, expect, it } from "vitest";
import { adminApi } from "../../src/admin/api/admin-api.js";
import { operator, ownServer, useServer } from "../support/server.js";
import { administrator, adminTool, caller, tokenOf } from "./calling.js";

/** Every route, with a value for each parameter. The API has one area, so its document lists all that its router has. */
function routesOf(server) {
  const routes = Object.entries(adminApi(server.core).document().paths).flatMap(([path, methods]) =>
    Object.keys(methods).map(
      (method) => `${method.toUpperCase()} ${path.replace("/admin", "").replace(/\{\w+\}/g, "404")}`,
    ),
  );
  expect(routes.length).toBeGreaterThan(35);
  return routes;
}

async function expectEverywhere(server, token, expected, routes = routesOf(server)) {
  const call = caller(server, token);
  for (const route of routes) expect({ route, ...(await call(route)) }).toMatchObject({ route, ...expected });
}

const lacksScope = { status: 403, body: { error: "insufficient_scope" } };
const badToken = { status: 401, body: { error: "invalid_token" } };

describe("every route of the admin API", () => {
  const server = useServer({ settings: { trustedProxies: ["127.0.0.1"] } });
  let admin;
  beforeAll(async () => {
    admin = await administrator(server);
  });

  it("refuses nobody with the standard 401", () =>
    expectEverywhere(server, undefined, {
      status: 401,
      body: { error: "error_access_denied", error_description: "OAuth2 authentication required" },
    }));

  it("refuses a member, even with the admin scope", async () => {
    const token = await tokenOf(admin.tool.password(await server.addUser(), { scope: "admin" }));
    await expectEverywhere(server, token, { status: 403, body: { detail: "The user is not an administrator" } });
  });

  it("refuses an administrator's token for an ordinary app", async () => {
    const { access_token } = await (await server.addClient()).signIn(admin.user, { scope: "openid profile email" });
    await expectEverywhere(server, access_token, lacksScope);
  });

  it("refuses a token with the admin scope that is meant for another API", async () => {
    const resource = "https://calendar.example/";
    const tool = await adminTool(server, { resources: [resource] });
    await expectEverywhere(server, await tokenOf(tool.password(admin.user, { scope: "admin", resource })), badToken);
  });

  it("lets a client-credentials token read, and not write", async () => {
    const token = await tokenOf(admin.tool.clientCredentials({ scope: "admin" }));
    const routes = routesOf(server);
    const reading = routes.filter((route) => route.startsWith("GET"));
    for (const route of reading) {
      expect([route, (await caller(server, token)(route)).status]).toEqual([route, route.includes("404") ? 404 : 200]);
    }
    const writing = routes.filter((route) => !reading.includes(route));
    await expectEverywhere(server, token, lacksScope, writing);
  });

  it("refuses a client-credentials token without the admin scope", async () => {
    const machine = await server.addClient({ grantTypes: ["client_credentials"] });
    await expectEverywhere(server, await tokenOf(machine.clientCredentials()), lacksScope);
  });

  it("takes neither an administrator's session cookie nor their ID token", async () => {
    const browser = await server.loggedIn(admin.user);
    expect((await browser.open("/api/admin/users")).status).toBe(401);
    const { id_token } = await admin.tool.signIn(admin.user, { scope: "openid admin" }, browser);
    expect(await caller(server, id_token)("GET /users")).toMatchObject(badToken);
  });
});

describe("an administrator's token", () => {
  const server = useServer();
  beforeAll(() => server.addUser({ admin: true }));

  it.each([
    ["the user is demoted", 403, ({ user }) => server.core.builtIn.users.update(operator, user.sub, { admin: false })],
    [
      "the user is deactivated",
      401,
      ({ user }) => server.core.builtIn.users.update(operator, user.sub, { active: false }),
    ],
    ["the user is deleted", 401, ({ user }) => server.core.builtIn.users.remove(operator, user.sub)],
    [
      "the client loses the scope",
      403,
      ({ tool }) => server.core.clients.update(operator, tool.identifier, { scopes: [] }),
    ],
    [
      "the client is deactivated",
      401,
      ({ tool }) => server.core.clients.update(operator, tool.identifier, { active: false }),
    ],
    ["it is revoked", 401, ({ tool, token }) => tool.revoke(token)],
    ["it expires", 401, () => server.clock.advance(3_600_000)],
  ])("stops working when %s", async (_, status, change) => {
    const admin = await administrator(server);
    expect((await admin.call("GET /scopes")).status).toBe(200);
    await change(admin);
    expect((await admin.call("GET /scopes")).status).toBe(status);
  });

  it("stops working when administrators come to need a second factor that it was got without", async () => {
    const { call } = await administrator(await ownServer());
    expect((await call("GET /policy")).body).toEqual({ requireAdminSecondFactor: false });
    const changed = await call("PATCH /policy", { requireAdminSecondFactor: true });
    expect(changed.body).toEqual({ requireAdminSecondFactor: true });
    expect(await call("PATCH /policy", { requireAdminSecondFactor: false })).toMatchObject(badToken);
  });
});

describe("a refusal of the admin API", () => {
  const server = useServer();

  it("carries a reference that the log explains", async () => {
    const [admin, member] = [await administrator(server), await server.addUser()];
    const token = await tokenOf(admin.tool.password(member, { scope: "admin" }));
    const { body, headers } = await caller(server, token)("DELETE /scopes/calendar");
    expect(headers.get("portico-reference")).toBe(body.reference);
    expect((await admin.call(`GET /events/${body.reference.toLowerCase()}`)).body).toMatchObject({
      category: "refusal",
      summary: "The admin API refused DELETE /admin/scopes/{name}",
      cause: `The token's user ${member.sub} is not an administrator`,
      sub: member.sub,
      clientId: admin.tool.identifier,
    });
  });
});

it("lets a confidential script write once an administrator has approved it by the device grant", async () => {
  const site = await ownServer();
  const script = await adminTool(site, { confidential: true, grantTypes: ["device_code", "refresh_token"] });
  const { body: codes } = await script.post("/oauth/device", { scope: "admin offline_access" });
  const browser = await site.loggedIn(await site.addUser({ admin: true }));
  await (await browser.open(codes.verification_uri_complete)).submit({ decision: "approve" });
  site.clock.advance(codes.interval * 1000);
  const grant_type = "urn:ietf:params:oauth:grant-type:device_code";
  const token = await tokenOf(script.token({ grant_type, device_code: codes.device_code }));
  expect((await caller(site, token)("POST /regions", { id: 741, name: "Köln" })).status).toBe(201);
});
