import { execFileSync } from "node:child_process";
import { join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, it, onTestFinished } from "vitest";
import { startCluster } from "../support/cluster.js";
import { ownInstallation } from "../support/process.js";
import { needing, programPath } from "../support/programs.js";

/** A server with a sign-in at each stage. With no grace time, a refresh that half happened would show as reuse. */
async function busyServer(env = {}) {
  const site = await ownInstallation({ env: { PORTICO_REFRESH_GRACE_SECONDS: "0", ...env } });
  const server = await site.serve();
  const [app, user, browser] = [await site.addClient(server), await site.addUser(), server.browser()];
  const tokens = await app.signIn(user, {}, browser);
  const doomed = await app.signIn(user, {}, browser);
  const code = await app.code(user, {}, browser);
  const login = await server.browser().open("/login");

  const writes = () => [
    app.refresh(tokens.refresh_token),
    app.exchange(code),
    app.revoke(doomed.refresh_token),
    login.submit({ username: user.username, password: user.password }),
  ];
  async function expectRecovery() {
    await expect.poll(async () => (await server.get("/health/ready")).status).toBe(200);
    expect((await Promise.all(writes())).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect((await app.refresh(doomed.refresh_token)).body.error).toBe("invalid_grant");
    expect(await server.stop()).toBe(0);
  }
  return { site, server, app, browser, tokens, writes, expectRecovery };
}

async function expectUnavailable(requests: Promise<{ status: number; headers: Headers }>[]) {
  const answers = await Promise.all(requests);
  expect(answers.map(({ status, headers }) => [status, headers.get("retry-after")])).toEqual(
    answers.map(() => [503, "2"]),
  );
  expect(answers[0]).toMatchObject({ body: { error: "temporarily_unavailable" } });
}

describe("When the database fails, the answer is 503, and Portico recovers by itself", () => {
  it("from a locked SQLite file, which it goes on reading", async () => {
    const { site, app, tokens, writes, expectRecovery } = await busyServer();
    const other = new Database(join(site.dataDir, "portico.db"));
    other.exec("begin immediate");
    const waiting = expectUnavailable(writes());
    expect((await app.userinfo(tokens.access_token)).status).toBe(200);
    await waiting;
    other.close();
    await expectRecovery();
  });

  it("from a SQLite file that cannot be written", needing("prlimit"), async () => {
    const { server, writes, expectRecovery } = await busyServer();
    // File modes would stop neither root nor a handle that is already open.
    const limitFileSize = (bytes: string) =>
      execFileSync(programPath("prlimit"), [`--pid=${server.child.pid}`, `--fsize=${bytes}:`]);
    limitFileSize("0");
    await expectUnavailable(writes());
    limitFileSize("unlimited");
    await expectRecovery();
  });

  it("from a PostgreSQL that stops and returns", needing("postgres"), async () => {
    const cluster = await startCluster();
    onTestFinished(cluster.remove);
    const env = { PORTICO_DATABASE_URL: cluster.url, PORTICO_METRICS_TOKEN: "a token for the metrics" };
    const { server, app, browser, tokens, writes, expectRecovery } = await busyServer(env);
    await cluster.stop();
    const reads = [app.userinfo(tokens.access_token), app.introspect(tokens.access_token)];
    await expectUnavailable([...writes(), ...reads, browser.open(app.authorizeUrl()), server.get("/health/ready")]);
    expect((await server.get("/health/live")).status).toBe(200);
    const metrics = await server.get("/metrics", { authorization: `Bearer ${env.PORTICO_METRICS_TOKEN}` });
    expect(metrics.body).toMatch(/^portico_database_up 0$/m);
    await cluster.start();
    await expectRecovery();
  });
});

it(
  "gives 503 to the requests under way when PostgreSQL stops, and can itself stop without it",
  needing("postgres"),
  async () => {
    const cluster = await startCluster();
    onTestFinished(cluster.remove);
    const site = await ownInstallation({ env: { PORTICO_DATABASE_URL: cluster.url } });
    const server = await site.serve();
    const [app, user, browser] = [await site.addClient(server), await site.addUser(), server.browser()];
    const grants = [];
    while (grants.length < 12) grants.push(await app.signIn(user, {}, browser));

    let answers = 0;
    let stopped: Promise<void>;
    async function refreshUntilRefused({ refresh_token }) {
      const answer = await app.refresh(refresh_token);
      if (++answers === 30) stopped = cluster.stop();
      return answer.status === 200 ? refreshUntilRefused(answer.body) : answer;
    }
    await expectUnavailable(grants.map(refreshUntilRefused));
    await stopped;
    expect(await server.stop()).toBe(0);
  },
);
