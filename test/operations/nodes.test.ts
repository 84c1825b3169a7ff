import { generateKeyPairSync, randomBytes } from "node:crypto";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeProtectedHeader } from "jose";
import { beforeAll, describe, expect, it } from "vitest";
import { Browser } from "../support/browser.js";
import { queryPostgres } from "../support/postgres.js";
import { type ServerProcess, useInstallation } from "../support/process.js";
import { needing } from "../support/programs.js";

const operator = { id: "test" };

describe("Two nodes on one PostgreSQL database", needing("postgres"), () => {
  const issuer = "https://login.example.org";
  const env = { PORTICO_ISSUER: issuer, PORTICO_LOGIN_FAILURES_PER_ACCOUNT: "4", PORTICO_KEY_PUBLISH_SECONDS: "0" };
  const site = useInstallation({ database: "postgres", env });
  let nodes: ServerProcess[];
  let turn = 0;
  /** Sends each request to the other node than the one before. */
  const balancer = { issuer, fetch: (url: string, init: RequestInit) => nodes[turn++ % 2].fetch(url, init) };

  beforeAll(async () => {
    nodes = await Promise.all([site.serve(), site.serve()]);
  });

  it("migrate once and make one set of keys when they start together", async () => {
    const query = (text: string) => queryPostgres(site.env.PORTICO_DATABASE_URL, text);
    expect(await query("select version from portico_migrations where version = 1")).toHaveLength(1);
    expect(await query("select alg from portico_keys order by alg")).toEqual([{ alg: "ES256" }, { alg: "RS256" }]);
  });

  it("complete a sign-in whose every step lands on another node", async () => {
    const [app, user] = [(await site.addClient(nodes[0])).with({ site: balancer }), await site.addUser()];
    const { body } = await app.refresh((await app.signIn(user)).refresh_token);
    expect((await app.userinfo(body.access_token)).body).toMatchObject({ sub: user.sub });
  });

  it("give tokens to exactly one of 50 requests with one code", async () => {
    const app = (await site.addClient(nodes[0])).with({ site: balancer });
    const [user, browser] = [await site.addUser(), new Browser(balancer)];
    for (let round = 0; round < 3; round++) {
      const code = await app.code(user, {}, browser);
      const answers = await Promise.all(Array.from({ length: 50 }, () => app.exchange(code)));
      expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
      expect(answers.filter(({ body }) => body.error === "invalid_grant")).toHaveLength(49);
    }
  });

  it("sign nobody out who refreshes at both at once", async () => {
    const app = (await site.addClient(nodes[0])).with({ site: balancer });
    const { refresh_token } = await app.signIn(await site.addUser());
    const answers = await Promise.all(Array.from({ length: 10 }, () => app.refresh(refresh_token)));
    expect(answers.map(({ status }) => status)).toEqual(Array(10).fill(200));
    expect((await app.refresh(answers[3].body.refresh_token)).status).toBe(200);
  });

  it("count wrong passwords together", async () => {
    const user = await site.addUser();
    for (const node of [...nodes, ...nodes]) {
      expect((await node.browser().login({ ...user, password: "wrong" })).status).not.toBe(429);
    }
    for (const node of nodes) expect((await node.browser().login(user)).status).toBe(429);
  });

  it("draw on one allowance of the admin API's rate limiter", async () => {
    const app = await site.addClient(nodes[0], { scopes: ["openid", "admin"] });
    const { access_token } = await app.signIn(await site.addUser({ admin: true }), { scope: "openid admin" });
    const states = [];
    for (const node of nodes) {
      expect((await node.get("/api/admin/scopes", { authorization: `Bearer ${access_token}` })).status).toBe(200);
      states.push(...(await queryPostgres(site.env.PORTICO_DATABASE_URL, "select * from portico_rate_limits")));
    }
    expect(states.map(({ id }) => id)).toEqual([states[0].id, states[0].id]);
    expect(states[1].state).not.toBe(states[0].state);
  });

  it("both refuse a disabled client or user on the very next request", async () => {
    const [app, user] = [await site.addClient(nodes[0]), await site.addUser()];
    const { access_token } = await app.signIn(user);
    const statuses = async () =>
      Promise.all(nodes.map(async (node) => (await app.with({ site: node }).userinfo(access_token)).status));
    await site.withCore(async ({ clients, builtIn }) => {
      expect(await statuses()).toEqual([200, 200]);
      await builtIn.users.update(operator, user.sub, { active: false });
      expect(await statuses()).toEqual([401, 401]);
      await clients.update(operator, app.identifier, { active: false });
      for (const node of nodes)
        expect((await app.with({ site: node }).refresh("any")).body.error).toBe("invalid_client");
    });
  });

  it("both sign with a rotated key, and drop a revoked one, on the very next request", async () => {
    const app = await site.addClient(nodes[0], { grantTypes: ["client_credentials"] });
    const apps = nodes.map((node) => app.with({ site: node }));
    const tokens = () => Promise.all(apps.map(async (one) => (await one.clientCredentials()).body.access_token));
    const kids = async () => (await tokens()).map((token) => decodeProtectedHeader(token).kid);
    const [old] = await tokens();
    await site.withCore(async ({ keys }) => {
      const { kid } = (await keys.rotate(operator)).find(({ alg }) => alg === "RS256");
      expect(await kids()).toEqual([kid, kid]);
      for (const one of apps) expect((await one.introspect(old)).body.active).toBe(true);
      await keys.revoke(operator, decodeProtectedHeader(old).kid);
      for (const one of apps) expect((await one.introspect(old)).body.active).toBe(false);
    });
  });

  describe("and a third", () => {
    async function startWith(files: Record<string, string>) {
      const dataDir = join(site.folder, randomBytes(4).toString("hex"));
      cpSync(site.dataDir, dataDir, { recursive: true });
      for (const [name, content] of Object.entries(files)) writeFileSync(join(dataDir, "keys", name), content);
      return site.serve({ PORTICO_DATA_DIR: dataDir });
    }

    it("starts with a copy of their keys", async () => {
      expect(await (await startWith({})).stop()).toBe(0);
    });

    it("refuses to start without their keys, and makes none of its own", async () => {
      const dataDir = join(site.folder, "empty");
      await expect(site.serve({ PORTICO_DATA_DIR: dataDir })).rejects.toThrow(/copy keys\/ from a node/);
      expect(existsSync(join(dataDir, "keys"))).toBe(false);
    });

    it("refuses to start with another encryption key", async () => {
      const files = { "oauth-encryption.key": randomBytes(32).toString("base64") };
      await expect(startWith(files)).rejects.toThrow(/oauth-encryption.key is not the key/);
    });

    it("refuses to start with another signing key", async () => {
      const { privateKey, publicKey } = generateKeyPairSync("rsa", {
        modulusLength: 2048,
        privateKeyEncoding: { type: "pkcs8", format: "pem" },
        publicKeyEncoding: { type: "spki", format: "pem" },
      });
      const files = { "oauth-private.key": privateKey, "oauth-public.key": publicKey };
      await expect(startWith(files)).rejects.toThrow(/oauth-private.key differs from the key of the nodes/);
    });
  });
});
