import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { adminApi } from "../../src/admin/api/admin-api.js";
import { openCore } from "../../src/core.js";
import { createPortico } from "../../src/index.js";
import { lint } from "../api/compiling.js";
import { App } from "../support/app.js";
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
  const request = (path) => new Request(`${server.issuer}/api/admin${path}`);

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
});

it("leaves users and regions to a host that embeds Portico, and asks the host who administers", async () => {
  const [issuer, dataDir] = ["https://host.example/sso", mkdtempSync(join(tmpdir(), "portico-test-"))];
  const [sub, user] = ["host|7", { username: "ada", admin: true }];
  const accounts = {
    signedIn: () => ({ sub, sessionId: "one", authTime: new Date() }),
    find: () => user,
    loginUrl: () => "/login",
    signOut() {},
  };
  const portico = await createPortico({ issuer, dataDir, accounts, logLevel: "silent" });
  onTestFinished(() => portico.close().then(() => rmSync(dataDir, { recursive: true })));
  const [identifier, redirectUri] = ["tool", "https://tool.example/cb"];
  await portico.apply({ clients: [{ identifier, redirectUris: [redirectUri], scopes: ["admin"] }] });
  const site = { issuer, fetch: (url, init) => portico.fetch(new Request(url, init)) };
  const { access_token } = await new App(site, { identifier, redirectUri }).signIn(undefined, { scope: "admin" });
  const get = (path) => site.fetch(`${issuer}/api${path}`, { headers: { authorization: `Bearer ${access_token}` } });

  expect((await get(`/admin/oauthclients/tool/preview/${encodeURIComponent(sub)}`)).status).toBe(200);
  expect([(await get("/admin/users")).status, (await get("/admin/regions")).status]).toEqual([404, 404]);
  const { tags } = await (await get("/openapi.json")).json();
  expect(tags.map(({ name }) => name)).toEqual(["oauthclients", "scopes", "keys", "policy", "events"]);
  user.admin = false;
  expect((await get("/admin/oauthclients")).status).toBe(403);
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
