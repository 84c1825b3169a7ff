import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { applySource } from "../../src/admin/apply/apply.js";
import { Source } from "../../src/admin/apply/source.js";
import { openCore } from "../../src/core.js";
import { useInstallation } from "../support/process.js";
import { eachDatabase, operator, ownServer, type TestServer } from "../support/server.js";
import { commandsOn } from "./commands.js";

describe("portico apply", () => {
  const site = useInstallation();
  const { text, error } = commandsOn(site);
  const write = (name: string, content: string | Buffer) => writeFileSync(join(site.folder, name), content);

  it("applies the manual's example once, after showing the difference without secrets", async () => {
    mkdirSync(join(site.folder, "config/secrets"), { recursive: true });
    write("config/portico.yaml", /```yaml\n(.*?)```/s.exec(readFileSync("docs/cli.md", "utf8"))[1]);
    write("config/secrets/shop", "the shop's secret\n");
    const options = { env: { WIKI_SECRET: "the wiki's secret" } };
    const difference = await text("apply config/portico.yaml --dry-run", options);
    expect(difference).toContain('+ region 741\n    name: "Köln"');
    expect(difference).toContain("~ policy\n    requireAdminSecondFactor: false → true");
    expect(difference).not.toContain("'s secret");

    const applied = await commandsOn(site, { built: true }).json("apply config/portico.yaml", options);
    expect(applied.changes).toHaveLength(6);
    expect(JSON.stringify(applied)).not.toContain("'s secret");
    expect(await text("apply config/portico.yaml --prune", options)).toBe("Nothing to change.\n");
    expect(await site.withCore((core) => core.clients.get("shop"))).toMatchObject({ requireSecondFactor: true });
  });

  it.each(["*hunter2", "!hunter2", "|hunter2", "{ env: hunter2+x }"])("does not repeat the secret %s", async (text) => {
    write("slip.yaml", `clients:\n  - identifier: one\n    secret: ${text}\n`);
    const message = await error("apply slip.yaml");
    expect(message).toContain("slip.yaml");
    expect(message).not.toContain("hunter2");
  });

  it("brings back a deactivated client only when told to", async () => {
    const { core } = await ownServer();
    const client = { identifier: "wiki", redirectUris: ["https://wiki.example/cb"] };
    const activeAfter = async (more: object) => {
      await applySource(core, operator, new Source({ clients: [{ ...client, ...more }] }));
      return (await core.clients.get("wiki")).active;
    };
    expect(await activeAfter({})).toBe(true);
    await core.clients.update(operator, "wiki", { active: false });
    expect(await activeAfter({ name: "Wiki" })).toBe(false);
    expect(await activeAfter({ active: true })).toBe(true);
  });

  it("names each mistake with its line, and repeats no secret", async () => {
    const lines = [
      "clients:",
      "  - identifier: one",
      "    required_region: [1]",
      "  - identifier: two",
      "    secret: written-right-here",
      "  - identifier: three",
      "    secret: { env: NOT_THERE }",
      "  - name: Four",
      "scopes:",
    ];
    write("bad.yaml", Buffer.from(`\ufeff${lines.join("\r\n")}`, "utf16le"));
    expect((await error("apply bad.yaml")).match(/^error: .*/gm)).toEqual([
      "error: bad.yaml:3: clients[0].required_region: Unknown key. Write requiredRegions",
      "error: bad.yaml:5: clients[1].secret: A secret does not belong in this file. Write { env: NAME } or { file: PATH }",
      "error: bad.yaml:7: clients[2].secret: The variable NOT_THERE is not set",
      "error: bad.yaml:8: clients[3].identifier: A value is required",
      "error: bad.yaml:9: scopes: Expected a list. For none, write []",
    ]);
    write("twice.json", '{\n"clients": [],\n"clients": []\n}');
    expect(await error("apply twice.json")).toContain("twice.json:3: Map keys must be unique");
  });
});

eachDatabase((database) => {
  const apply = ({ core }: TestServer, document: object, options = {}) =>
    applySource(core, operator, new Source(document), options);
  const machine = { identifier: "machine", confidential: true, grantTypes: ["client_credentials"], scopes: [] };

  it("deletes only when told to, and only from the lists that the document has", async () => {
    const server = await ownServer({ database });
    await apply(server, { clients: [{ ...machine, skipConsent: true }], scopes: [{ name: "a" }] });
    expect(await apply(server, { clients: [] })).toMatchObject({ changes: [], kept: [{ id: "machine" }] });
    await apply(server, { clients: [machine] });
    expect(await server.core.clients.get("machine")).toMatchObject({ skipConsent: false });
    await apply(server, { clients: [] }, { prune: true });
    expect(await server.core.clients.list()).toEqual([]);
    expect(await server.core.scopes.get("a")).toMatchObject({ description: "a" });
  });

  it("generates a secret once, and replaces it only by a different one", async () => {
    const server = await ownServer({ database });
    const { secrets } = await apply(server, { clients: [machine] });
    const works = async (client_secret: string) => {
      const request = { grant_type: "client_credentials", client_id: "machine", client_secret };
      return (await server.post("/oauth/token", request)).status === 200;
    };
    expect((await apply(server, { clients: [{ ...machine, secret: secrets.machine }] })).changes).toEqual([]);
    expect((await apply(server, { clients: [{ ...machine, name: "Renamed" }] })).secrets).toEqual({});
    expect(await works(secrets.machine)).toBe(true);
    await apply(server, { clients: [{ ...machine, secret: "a supplied one" }] });
    expect([await works(secrets.machine), await works("a supplied one")]).toEqual([false, true]);
  });

  it("swaps the names of two regions, and ends the grants that a pruned region allowed", async () => {
    const server = await ownServer({ database });
    const user = await server.addUser();
    for (const [id, name] of ["A", "B", "C"].entries()) await server.addRegion({ id, name, members: [user] });
    const app = await server.addClient({ requiredRegions: [2] });
    await app.signIn(user);
    await expect(apply(server, { regions: [{ id: 0, name: "C" }] })).rejects.toThrow("Region 2 has this name");

    const regions = ["B", "A"].map((name, id) => ({ id, name }));
    expect((await apply(server, { regions }, { prune: true })).warnings).toEqual([expect.stringContaining("region 2")]);
    expect(await server.core.builtIn.regions.all()).toEqual(regions);
    expect(await server.core.store.grants.unrevoked({ sub: user.sub })).toEqual([]);
  });

  it("keeps the grants of a client that moves from a pruned region to another of the user's", async () => {
    const server = await ownServer({ database });
    const user = await server.addUser();
    for (const [id, name] of ["A", "B"].entries()) await server.addRegion({ id, name, members: [user] });
    const app = await server.addClient({ requiredRegions: [1] });
    const { refresh_token } = await app.signIn(user);
    const moved = {
      identifier: app.identifier,
      confidential: true,
      redirectUris: [app.redirectUri],
      requiredRegions: [0],
    };
    await apply(server, { regions: [{ id: 0, name: "A" }], clients: [moved] }, { prune: true });
    expect((await app.refresh(refresh_token)).status).toBe(200);
  });

  it("shows a new secret, and logs the failure, when those whom a client no longer admits cannot be signed out", async () => {
    const server = await ownServer({ database });
    const app = await server.addClient();
    const { access_token } = await app.signIn(await server.addUser());
    await server.refuseWrites("update", "portico_grants");
    const closed = {
      identifier: app.identifier,
      confidential: true,
      redirectUris: [app.redirectUri],
      requiredRegions: [1],
    };
    expect((await apply(server, { clients: [closed, machine] })).secrets).toEqual({ machine: expect.any(String) });
    expect(await server.core.activity.list({ category: "delivery" }, 1)).toMatchObject([
      {
        action: "review.failed",
        clientId: app.identifier,
        cause: expect.stringMatching(/malformed JSON|disk_full/),
      },
    ]);
    expect((await app.userinfo(access_token)).status).toBe(401);
  });

  it("changes nothing when a late step fails", async () => {
    const server = await ownServer({ database });
    const document = { regions: [{ id: 1, name: "A" }], scopes: [{ name: "a" }], clients: [machine] };
    await server.refuseWrites("insert", "portico_clients");
    await expect(apply(server, document)).rejects.toThrow(/malformed JSON|disk_full/);
    expect([await server.core.store.regions.all(), await server.core.store.scopes.all()]).toEqual([[], []]);
  });

  it("makes each change once when several nodes apply one document together", async () => {
    const server = await ownServer({ database });
    const other = { core: await openCore(server.settings) };
    onTestFinished(() => other.core.close());
    const everything = { regions: [{ id: 1, name: "A" }], scopes: [{ name: "a" }], clients: [machine] };
    const steps = [
      [everything, ["add region", "add scope", "add client"], ["machine"]],
      [{ clients: [{ ...machine, secret: "a supplied one" }] }, ["update client"], []],
      [{ regions: [], scopes: [], clients: [] }, ["remove region", "remove scope", "remove client"], []],
    ];
    for (const [document, changes, generated] of steps) {
      const nodes = [server, other, server, other];
      const results = await Promise.all(nodes.map((node) => apply(node, document, { prune: true })));
      expect(results.flatMap((result) => result.changes.map(({ action, kind }) => `${action} ${kind}`))).toEqual(
        changes,
      );
      expect(results.flatMap(({ secrets }) => Object.keys(secrets))).toEqual(generated);
    }
  });
});
