import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { basic } from "../support/app.js";
import { ownInstallation, type ServerProcess, useInstallation } from "../support/process.js";
import { eachDatabase } from "../support/server.js";
import { formHead, holdPort, rawRequest } from "./sockets.js";

describe("Starting", () => {
  it("prints a link that creates the first administrator, and none after that", async () => {
    const site = await ownInstallation();
    const server = await site.serve();
    expect(server.issuer).toBe(`http://localhost:${server.port}`);
    const page = await server.browser().open(server.setupLink);
    const done = await page.submit({ username: "ada", email: "ada@example.org", password: "a long enough password" });
    expect(done.status).toBe(200);
    expect(await server.stop()).toBe(0);
    expect(server.stderr).not.toContain(server.setupLink.slice(-20));
    expect((await site.serve()).stdout).not.toMatch(/administrator|setup/);
  });

  it("serves the parts that it loads late", async () => {
    const server = await (await ownInstallation()).serve();
    const reference = await server.browser().open("/api/docs");
    const files = [...reference.html.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, path]) => path);
    expect([reference.status, files.length > 0]).toEqual([200, true]);
    for (const path of [...files, "/api/openapi.json", "/api/openapi.yaml"]) {
      const { status } = await server.fetch(new URL(path, `${server.issuer}/api/docs`));
      expect(status, path).toBe(200);
    }
  });

  it("names a port that is in use, and creates nothing", async () => {
    const [site, { port }] = [await ownInstallation(), await holdPort()];
    const { code, stderr } = await site.run(["serve"], { env: { PORTICO_PORT: String(port) } });
    expect([code, existsSync(site.dataDir)]).toEqual([1, false]);
    expect(stderr).toMatch(new RegExp(`^error: Port ${port} on 127.0.0.1 is in use.*PORTICO_PORT.*\n$`));
  });

  it.each([
    ["a wrong setting", { PORTICO_ISSUER: "http://example.org" }, /PORTICO_ISSUER.*must be https/],
    ["a data folder that cannot be made", { PORTICO_DATA_DIR: "/dev/null/data" }, /Check PORTICO_DATA_DIR/],
    ["a SQLite binary that does not load", { NODE_OPTIONS: "--no-addons" }, /npm rebuild better-sqlite3/],
  ])("explains %s without a stack trace", async (_name, env, message) => {
    const { code, stderr } = await (await ownInstallation()).run(["serve"], { env });
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it("explains a database that does not answer, and keeps its password to itself", async () => {
    const env = { PORTICO_DATABASE_URL: `postgres://portico:hush@127.0.0.1:${(await holdPort()).port}/portico` };
    const { code, stderr } = await (await ownInstallation()).run(["serve"], { env });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: PORTICO_DATABASE_URL: PostgreSQL is unavail/)]);
    expect(stderr).not.toContain("hush");
  });

  it("loads none of the large packages that it may never need", async () => {
    const site = await ownInstallation();
    const [hook, list] = [join(site.folder, "hook.mjs"), join(site.folder, "loaded")];
    writeFileSync(
      hook,
      `import { appendFileSync } from "node:fs";
       export function load(url, context, next) {
         appendFileSync(${JSON.stringify(list)}, url + "\\n");
         return next(url, context);
       }`,
    );
    await site.serve({ NODE_OPTIONS: `--no-warnings --loader ${hook}` });
    const loaded = readFileSync(list, "utf8");
    expect(loaded).toContain("node_modules/better-sqlite3/");
    const late = /node_modules\/(pg|prom-client|nodemailer|yaml|csv-parse|@clack|@simplewebauthn|swagger-ui-dist)\//g;
    expect([...new Set(loaded.match(late))]).toEqual([]);
  });
});

eachDatabase((database) => {
  it("migrates on request, once", async () => {
    const site = await ownInstallation({ database });
    const { json } = await site.run(["migrate", "--json"]);
    expect(json.from).toBe(0);
    expect((await site.run(["migrate"])).stdout).toContain(`up to date, at schema version ${json.to}`);
  });

  it("finishes a request under way at SIGTERM, accepts no new one, and exits with 0", async () => {
    const site = await ownInstallation({ database });
    const server = await site.serve();
    const app = await site.addClient(server);
    const body = `grant_type=refresh_token&refresh_token=${(await app.signIn(await site.addUser())).refresh_token}`;
    const headers = { ...basic(app.identifier, app.secret), "content-length": body.length, expect: "100-continue" };
    const { socket, seen, answer } = await rawRequest(server.port, formHead("/oauth/token", headers));
    await expect.poll(() => seen.text).toContain("100 Continue");

    const exited = server.stop();
    await expect.poll(() => server.stderr).toContain("stopping");
    // Under npm, one Ctrl-C arrives twice.
    server.stop("SIGINT");
    await expect(rawRequest(server.port, "")).rejects.toThrow("ECONNREFUSED");
    socket.write(body);
    expect(await answer).toMatch(/200 OK.*connection: close.*"access_token"/is);
    expect(await exited).toBe(0);
  });
});

describe("A node under a path, behind a proxy, with metrics", () => {
  const token = "a token for the metrics";
  const site = useInstallation({ env: { PORTICO_ISSUER: "https://example.org/sso", PORTICO_LOG_LEVEL: "debug" } });
  let server: ServerProcess;
  let plain: ServerProcess;
  beforeAll(async () => {
    server = await site.serve({ PORTICO_METRICS_TOKEN: token, PORTICO_TRUSTED_PROXIES: "127.0.0.1" });
    plain = await site.serve();
  });

  it("answers probes at the root and below the path", async () => {
    for (const base of ["https://example.org", "https://example.org/sso"]) {
      expect(await server.get(`${base}/health/live`)).toMatchObject({ status: 200, body: { status: "live" } });
      expect(await server.get(`${base}/health/ready`)).toMatchObject({ status: 200, body: { status: "ready" } });
    }
  });

  it("shows metrics only to the holder of the token, and to nobody without the setting", async () => {
    expect((await plain.get("/metrics", { authorization: "Bearer " })).status).toBe(404);
    expect((await server.get("/metrics")).status).toBe(401);
    expect((await server.get("/metrics", { authorization: `Bearer ${token}!` })).status).toBe(401);
    expect((await server.get("/health/proxy", { authorization: `Bearer ${token}` })).status).toBe(401);
  });

  it("counts requests under labels that callers cannot invent", async () => {
    await server.fetch("/token", { method: "POST" });
    await server.fetch("/made-up", { method: "PURGE" });
    const { body } = await server.get("/metrics", { authorization: `Bearer ${token}` });
    expect(body).toMatch(/^portico_http_requests_total\{method="POST",route="\/oauth\/token",status="40\d"\} 1$/m);
    expect(body).toMatch(/^portico_http_requests_total\{method="other",route="other",status="404"\} 1$/m);
    expect(body).toMatch(/^portico_database_up 1$/m);
  });

  it("takes a request's id and address from a trusted proxy only", async () => {
    const headers = { "x-request-id": "from-the-proxy", "x-forwarded-for": "203.0.113.9" };
    const path = "/sso/.well-known/jwks.json";
    const logged = async (node: ServerProcess) => {
      const id = (await node.get("/.well-known/jwks.json", headers)).headers.get("x-request-id");
      await expect.poll(() => node.stderr).toContain(id);
      return node.log.find((line) => line.id === id);
    };
    expect(await logged(server)).toMatchObject({ id: "from-the-proxy", address: "203.0.113.9", path, status: 200 });
    expect(await logged(plain)).toMatchObject({ id: expect.not.stringContaining("proxy"), address: "127.0.0.1" });
  });

  it("logs JSON lines with none of a sign-in's secrets", async () => {
    const [app, user, browser] = [await site.addClient(server), await site.addUser(), server.browser()];
    await server.browser().login({ username: user.password, password: `${user.password}!` });
    const code = await app.code(user, {}, browser);
    const { access_token, refresh_token, id_token } = (await app.exchange(code)).body;
    await app.exchange(code);
    await server.get(`/oauth/userinfo?access_token=${access_token}`);
    await server.get(`/oauth/logout?id_token_hint=${id_token}`);
    await app.with({ secret: `${app.secret}!` }).refresh(refresh_token);
    expect(await server.stop()).toBe(0);

    expect(server.log).toHaveLength(server.stderr.trimEnd().split("\n").length);
    expect(server.log).toContainEqual(expect.objectContaining({ path: "/sso/oauth/token", status: 401 }));
    const secrets = [user.password, app.secret, code, access_token, refresh_token, id_token, token];
    for (const secret of [...secrets, ...browser.cookies.values()]) expect(server.stderr).not.toContain(secret);
  });
});
