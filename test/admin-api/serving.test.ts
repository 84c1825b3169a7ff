import { describe, expect, it, onTestFinished } from "vitest";
import { adminApi } from "../../src/admin/api/admin-api.js";
import { openCore } from "../../src/core.js";
import { lint } from "../api/compiling.js";
import { startCluster } from "../support/cluster.js";
import { needing } from "../support/programs.js";
import { ownServer, useServer } from "../support/server.js";
import { administrator, documentOf } from "./calling.js";

describe("the admin API under an issuer with a path", () => {
  const server = useServer({ path: "/sso" });

  /** Another node on the same database. */
  async function node(options) {
    const core = await openCore(server.settings, options);
    onTestFinished(() => core.close());
    return adminApi(core);
  }
  const request = (path, headers = {}) => new Request(`${server.issuer}/api/admin${path}`, { headers });

  it("has a document that passes Redocly's linter without a warning", async () => {
    const { document } = await documentOf(server);
    expect(document.servers).toEqual([{ url: "/sso/api" }]);
    expect(lint(document)).toEqual([]);
  });

  it("takes the examples in its document", async () => {
    const { call } = await administrator(server);
    const { schemas } = (await documentOf(server)).document.components;
    for (const [line, model, status] of [
      ["POST /oauthclients", "NewClient", 201],
      ["PATCH /oauthclients/wiki", "ClientChanges", 200],
      ["POST /oauthclients/wiki/rotate-secret", "SecretRotation", 200],
      ["POST /users", "NewUser", 201],
      ["PATCH /users/ada", "UserChanges", 200],
    ]) {
      expect([line, (await call(line, schemas[model].example)).status]).toEqual([line, status]);
    }
  });

  it("counts an address's calls on all nodes together: 600 at once, then 20 a second", async () => {
    let now = Date.now();
    const nodes = [await node({ clock: () => now }), await node({ clock: () => now })];
    const call = (turn, remoteAddress = "192.0.2.1") => nodes[turn % 2].fetch(request("/scopes"), { remoteAddress });
    const passing = async () => {
      let turn = 0;
      while (turn < 1000 && (await call(turn)).status !== 429) turn++;
      return turn;
    };
    expect(await passing()).toBe(600);
    expect((await call(0)).headers.get("retry-after")).toBe("1");
    expect((await call(0, "192.0.2.2")).status).toBe(401);
    now += 1000;
    expect(await passing()).toBe(20);
  });

  it("leaves users and regions to a host that embeds it, and asks the host who administers", async () => {
    const { token, user } = await administrator(server);
    const account = { sub: user.sub, username: "host-user", active: true, admin: true, regions: [] };
    const api = await node({ accounts: { find: async () => account } });
    const statusOf = async (path) => (await api.fetch(request(path, { authorization: `Bearer ${token}` }))).status;
    expect([await statusOf("/oauthclients"), await statusOf("/users"), await statusOf("/regions")]).toEqual([
      200, 404, 404,
    ]);
    expect(api.document().tags.map(({ name }) => name)).toEqual(["oauthclients", "scopes", "keys", "policy", "events"]);
    account.admin = false;
    expect(await statusOf("/oauthclients")).toBe(403);
  });
});

it("answers 503 while the database is away, and goes on when it is back", needing("postgres"), async () => {
  const cluster = await startCluster();
  onTestFinished(() => cluster.remove());
  const server = await ownServer({ settings: { databaseUrl: cluster.url } });
  const { call } = await administrator(server);
  await documentOf(server);
  await cluster.stop();
  const { status, headers, body } = await call("POST /scopes", { name: "calendar" });
  expect([status, headers.has("retry-after")]).toEqual([503, true]);
  expect(body.detail).not.toMatch(/postgres|127\.0\.0\.1/i);
  await cluster.start();
  expect((await call("POST /scopes", { name: "calendar" })).status).toBe(201);
});
