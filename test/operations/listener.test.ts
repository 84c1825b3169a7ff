import type { RequestListener, ServerResponse } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { defaultLimits, type Limits, Listener } from "../../src/operations/listener.js";
import { loggablePath } from "../../src/operations/request-log.js";
import { formHead, rawRequest } from "./sockets.js";

const GET = "GET / HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n";
const afterTheBody: RequestListener = (request, response) => request.resume().on("end", () => response.end("done"));

async function listening(limits: Partial<Limits>, handle = afterTheBody) {
  const listener = new Listener(handle, { ...defaultLimits, shutdownMillis: 50, ...limits });
  onTestFinished(() => listener.close());
  return { listener, port: await listener.listen("127.0.0.1", 0) };
}

describe("The listener", () => {
  it("ends a request whose headers or body never finish", async () => {
    const { port } = await listening({ headersMillis: 100, requestMillis: 200 });
    for (const text of ["", "GET / HTTP/1.1\r\nhost: local", formHead("/", { "content-length": 10 })]) {
      expect(await (await rawRequest(port, text)).answer).toMatch(/^HTTP\/1.1 408/);
    }
  });

  it("refuses oversized headers", async () => {
    const { port } = await listening({});
    const { answer } = await rawRequest(port, formHead("/", { cookie: "x".repeat(33 * 1024) }));
    expect(await answer).toMatch(/^HTTP\/1.1 431/);
  });

  it("makes room for a newcomer by closing the connection that has stalled longest", async () => {
    const { port } = await listening({ connections: 2 });
    const [first, second] = [await rawRequest(port, "GET /"), await rawRequest(port, GET.slice(0, 5))];
    expect(await (await rawRequest(port, GET)).answer).toContain("done");
    expect(await first.answer).toBe("");
    second.socket.write(GET.slice(5));
    expect(await second.answer).toContain("done");
  });

  it("turns a newcomer away sooner than cut off a request that it is working on", async () => {
    const working: ServerResponse[] = [];
    const { port } = await listening({ connections: 1 }, (_request, response) => working.push(response));
    const first = await rawRequest(port, GET);
    await expect.poll(() => working.length).toBe(1);
    expect(await (await rawRequest(port, GET)).answer).toBe("");
    working[0].end("done");
    expect(await first.answer).toContain("done");
  });

  it("closes in the end although a request never finishes", async () => {
    const { listener, port } = await listening({});
    const stalled = await rawRequest(port, formHead("/", { "content-length": 10, expect: "100-continue" }));
    await expect.poll(() => stalled.seen.text).toContain("100 Continue");
    await listener.close();
    expect(await stalled.answer).not.toContain("done");
  });
});

it.each([
  ["/oauth/authorize?state=secret", "/oauth/authorize"],
  ["/oauth/userinfo&access_token=secret", "/oauth/userinfo"],
  ["/setup%3Ftoken=secret", "/setup"],
  [`/reset/${"a".repeat(43)}`, "/reset/…"],
  ["/\u001b[2J", "/"],
])("logs the path of %j as %j", (url, logged) => {
  expect(loggablePath(url)).toBe(logged);
});
