import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { commandLine } from "../../src/activity/activity.js";
import { controller, createApi, z } from "../../src/api/index.js";
import { parseSettings } from "../../src/config/settings.js";
import { openCore } from "../../src/core.js";
import { createPortico } from "../../src/index.js";
import { freshDatabaseUrl, queryPostgres } from "../support/postgres.js";
import { needing } from "../support/programs.js";
import { frameworks } from "./frameworks.js";
import { useHost } from "./host.js";

describe("with the host's users", () => {
  const host = useHost();

  function callApi(token: string, audience?: string) {
    const me = controller().get("/me", { returns: z.object({ id: z.string() }) }, ({ user }) => user);
    const api = createApi({ controllers: [me], authenticator: host.portico.authenticator({ audience }) });
    return api.fetch(new Request("http://localhost/me", { headers: { authorization: `Bearer ${token}` } }));
  }

  it("has no login, set-up, account or user pages and no password grant", async () => {
    const { browser } = await host.signedIn({ user: { admin: true } });
    for (const path of ["/login", "/setup", "/account", "/admin/users", "/admin/regions", "/api/admin/users"]) {
      expect([path, (await browser.open(path)).status]).toEqual([path, 404]);
    }
    const discovery = await (await fetch(`${host.issuer}/.well-known/openid-configuration`)).json();
    expect(discovery.grant_types_supported).not.toContain("password");
    expect(await host.portico.setupLink()).toBeUndefined();
  });

  it("opens the client admin pages to the host's administrators alone, after the host's login", async () => {
    const open = async (admin: boolean) => {
      const { username } = host.platform.addUser({ admin });
      return (await host.browser().open("/admin/oauthclients")).submit({ username });
    };
    const app = await host.addClient();
    expect((await open(true)).text).toContain(app.identifier);
    expect((await open(false)).status).toBe(403);
  });

  it("authenticates calls to the host's API, by access tokens for its audience alone", async () => {
    const resource = "https://api.example";
    const { user, tokens } = await host.signedIn({ client: { resources: [resource] }, params: { resource } });
    expect(await (await callApi(tokens.access_token, resource)).json()).toEqual({ id: user.sub });
    expect((await callApi(tokens.access_token)).status).toBe(401);
    expect((await callApi(tokens.id_token, resource)).status).toBe(401);
  });

  it("revokes a user's grants and consents at once: for one client, or for all", async () => {
    const { user, app, browser, tokens } = await host.signedIn({ params: { scope: "openid offline_access" } });
    const bystander = await host.signedIn();
    const other = await host.addClient();
    const consent = await browser.open(other.authorizeUrl());
    const { code } = (await consent.submit({ decision: "approve", remember: "on" })).callback;
    const otherTokens = (await other.exchange(code)).body;

    await host.portico.revokeGrants(user.sub, { clientId: app.identifier });
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
    expect((await callApi(tokens.access_token)).status).toBe(401);
    expect((await callApi(otherTokens.access_token)).status).toBe(200);

    await host.portico.revokeGrants(user.sub);
    expect((await callApi(otherTokens.access_token)).status).toBe(401);
    expect((await browser.open(other.authorizeUrl())).hasField("decision")).toBe(true);
    expect((await callApi(bystander.tokens.access_token)).status).toBe(200);
  });

  it("ends the grants of a session that the host has ended, but not offline ones or another session's", async () => {
    const { user, app, browser, tokens, session } = await host.signedIn();
    const offline = await app.signIn(user, { scope: "openid offline_access" }, browser);
    const elsewhere = await app.signIn(user);
    await host.portico.endSession(session);
    const statuses = [];
    for (const { refresh_token } of [tokens, offline, elsewhere])
      statuses.push((await app.refresh(refresh_token)).status);
    expect(statuses).toEqual([400, 200, 200]);
  });

  it("applies one declaration twice at once, as nodes that start together do, and gives a generated secret once", async () => {
    const clients = [{ identifier: "twice", confidential: true, redirectUris: ["https://app.example/cb"] }];
    const results = await Promise.all([host.portico.apply({ clients }), host.portico.apply({ clients })]);
    expect(results.flatMap(({ secrets }) => Object.keys(secrets))).toEqual(["twice"]);
  });

  it("reviews the grants when the command line, which cannot see the host's users, changes required regions", async () => {
    const { app, tokens } = await host.signedIn({ user: { regions: [{ id: 7, name: "Ulm" }] } });
    const core = await openCore(parseSettings({ issuer: host.issuer, dataDir: host.dataDir }));
    onTestFinished(() => core.close());
    async function holdersAfterRequiring(region: number) {
      await core.clients.update(commandLine, app.identifier, { requiredRegions: [region] });
      await expect.poll(() => core.store.outbox.due("review", Number.MAX_SAFE_INTEGER, 1)).toEqual([]);
      return core.store.grants.holders(app.identifier, "", 10);
    }
    expect(await holdersAfterRequiring(7)).toHaveLength(1);
    expect((await app.refresh(tokens.refresh_token)).status).toBe(200);
    expect(await holdersAfterRequiring(8)).toEqual([]);
  });

  it("does not serve its database with Portico's own users", async () => {
    await expect(createPortico({ issuer: host.issuer, dataDir: host.dataDir })).rejects.toThrow("embeds Portico");
  });

  it("refuses to revoke for an id that cannot be a sub, which would do nothing unnoticed", async () => {
    await expect(host.portico.revokeGrants(42)).rejects.toThrow("String(id)");
    await expect(host.portico.endSession({ sub: "42" })).rejects.toThrow("sessionId");
  });

  it.each([
    [{ issuer: undefined }, "issuer"],
    [{ issuer: "http://example.org" }, "must be https"],
    [{ acounts: {} }, "acounts"],
    [{ accounts: undefined }, "accounts"],
    [{ accounts: { signedIn() {} } }, "accounts.find must be a function"],
  ])("does not start with %j", async (options, message) => {
    const dataDir = join(host.dataDir, "unused");
    await expect(createPortico({ issuer: host.issuer, dataDir, ...options })).rejects.toThrow(message);
  });
});

describe("in the host's PostgreSQL database", needing("postgres"), () => {
  let databaseUrl: string;
  const host = useHost(frameworks.Express, async () => {
    databaseUrl = await freshDatabaseUrl();
    await queryPostgres(
      databaseUrl,
      "create table users (id int); create table sessions (id int); create table migrations (id int)",
    );
    return { databaseUrl };
  });

  it("signs in, names all that it creates portico_…, and copies no user", async () => {
    await host.signedIn();
    const others =
      "select relname from pg_class where relnamespace = 'public'::regnamespace and relname !~ '^portico_'";
    const names = (await queryPostgres(databaseUrl, others)).map(({ relname }) => relname);
    expect(names.sort()).toEqual(["migrations", "sessions", "users"]);
    expect(await queryPostgres(databaseUrl, "select * from portico_users")).toEqual([]);
  });
});
