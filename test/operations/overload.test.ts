import { beforeAll, describe, expect, it } from "vitest";
import { type App, answerOf } from "../support/app.js";
import { type ServerProcess, useInstallation } from "../support/process.js";
import { formHead, rawRequest } from "./sockets.js";

const MIB = 1024 * 1024;
const HEAP_CAP_MIB = 96;
const RESIDENT_CAP_MIB = 320;

describe(`With its heap capped at ${HEAP_CAP_MIB} MiB, the server goes on giving out tokens`, () => {
  const env = {
    NODE_OPTIONS: `--max-old-space-size=${HEAP_CAP_MIB}`,
    PORTICO_METRICS_TOKEN: "a token for the metrics",
    PORTICO_TRUSTED_PROXIES: "127.0.0.1",
  };
  const site = useInstallation({ env });
  let server: ServerProcess;
  let app: App;
  let admin: { username: string; password: string };
  beforeAll(async () => {
    server = await site.serve();
    const grantTypes = ["authorization_code", "client_credentials"];
    app = await site.addClient(server, { scopes: ["openid", "admin"], grantTypes });
    admin = await site.addUser({ admin: true });
  });

  /** The heap's cap does not cover buffers and password hashes, so the whole process is watched too. */
  async function expectService() {
    expect((await app.clientCredentials()).status).toBe(200);
    const { body } = await server.get("/metrics", { authorization: `Bearer ${env.PORTICO_METRICS_TOKEN}` });
    expect(Number(/^process_resident_memory_bytes (\d+)/m.exec(body)[1]) / MIB).toBeLessThan(RESIDENT_CAP_MIB);
  }

  async function servingThroughout<Result>(load: Promise<Result>) {
    let over = false;
    const result = load.finally(() => {
      over = true;
    });
    const asking = async () => {
      do await expectService();
      while (!over);
    };
    return (await Promise.all([result, asking()]))[0];
  }

  const times = <Result>(count: number, one: (index: number) => Promise<Result>) =>
    Promise.all(Array.from({ length: count }, (_, index) => one(index)));

  it("while hundreds of requests stall in their headers or their body", async () => {
    const stalled = [
      "POST /oauth/token HTTP/1.1\r\nhost: local",
      formHead("/oauth/token", { "content-length": 65_000 }) + "x".repeat(64_000),
    ];
    const requests = [];
    for (let batch = 0; batch < 4; batch++) {
      requests.push(...(await times(50, (index) => rawRequest(server.port, stalled[index % 2]))));
    }
    await expectService();
    expect(requests.filter(({ seen }) => seen.text)).toEqual([]);
    for (const { socket } of requests) socket.resetAndDestroy();
    await expectService();
  });

  it("while it refuses oversized bodies without waiting for their end", async () => {
    const chunk = `${(70_000).toString(16)}\r\n${"x".repeat(70_000)}\r\n`;
    const unfinished = ["/oauth/token", "/oauth/authorize", "/login"].flatMap((path) => [
      formHead(path, { "content-length": 1024 * MIB }),
      formHead(path, { "transfer-encoding": "chunked" }) + chunk,
    ]);
    const answers = await servingThroughout(
      times(60, async (index) => (await rawRequest(server.port, unfinished[index % unfinished.length])).answer),
    );
    expect(answers.map((answer) => answer.slice(9, 12))).toEqual(Array(60).fill("413"));
  });

  it("while it refuses JSON that is too deep, too large or wrong throughout", async () => {
    const { access_token } = await app.signIn(admin, { scope: "openid admin" });
    const headers = { authorization: `Bearer ${access_token}`, "content-type": "application/json" };
    const bodies: [string, number][] = [
      ["[".repeat(MIB / 2) + "]".repeat(MIB / 2), 400],
      [`${'{"a":'.repeat(100_000)}1${"}".repeat(100_000)}`, 400],
      [JSON.stringify({ name: "x".repeat(MIB) }), 413],
      [JSON.stringify({ redirectUris: Array(300_000).fill({}) }), 422],
    ];
    await servingThroughout(
      times(16, async (index) => {
        const [body, status] = bodies[index % bodies.length];
        expect(
          await answerOf(server.fetch("/api/admin/oauthclients", { method: "POST", headers, body })),
        ).toMatchObject({
          status,
        });
      }),
    );
  });

  it("while a flood of logins fills the queue for password checks, and the rest of it is refused", async () => {
    const form = await server.browser().open("/login");
    // Each has a name and an address of its own, so that the throttle stops none of them.
    const login = (index: number) =>
      form.submit(
        { username: `stranger${index}`, password: "a wrong password" },
        { headers: { "x-forwarded-for": `10.0.${index >> 8}.${index & 255}` } },
      );
    const wrong = (await login(0)).status;
    const pages = await servingThroughout(times(500, login));
    const kinds = new Set(pages.map(({ status, headers }) => `${status} ${headers.get("retry-after")}`));
    expect(kinds).toEqual(new Set([`${wrong} null`, "503 2"]));
    expect(await app.signIn(admin)).toHaveProperty("id_token");
  });

  it("and logs no error for any of this", () => {
    expect(server.log.filter(({ level }) => level === "error")).toEqual([]);
  });
});
