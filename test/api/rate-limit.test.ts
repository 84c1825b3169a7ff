import { describe, expect, it } from "vitest";
import { controller } from "../../src/api/index.js";
import { memoryRateLimitStore } from "../../src/api/rate-limit/memory-store.js";
import { serving } from "./calling.js";

const ONE = { policy: "fixed_window", limit: 1, intervalSeconds: 60 };

function limited(limiter, options) {
  let now = 0;
  const routes = controller({ rateLimit: "shared" })
    .get("/a", { access: "public" }, () => {})
    .get("/b", { access: "public" }, () => {})
    .get("/c/{id}", { access: "public", rateLimit: { name: "shared", key: ({ params }) => params.id } }, () => {});
  const { call } = serving(routes, { rateLimiters: { shared: limiter }, clock: () => now, ...options });
  const passes = async (request, line = "GET /a") => (await call(line, request)).status === 204;

  /** Calls until the limiter refuses, or `most` have passed. */
  async function at(seconds, most = 100) {
    now = Date.UTC(2026, 0, 1, 0, 0, 17) + seconds * 1000;
    for (let passed = 0; passed < most; passed++) {
      const { status, headers } = await call("GET /a");
      if (status === 429) return { passed, wait: Number(headers.get("retry-after")) };
    }
    return { passed: most };
  }
  return { at, passes, call };
}

describe("the policies", () => {
  it("token bucket: 30 pass at once, none at 4.9 s, one at 5 s, two at 17 s, one at 20 s", async () => {
    const { at } = limited({ policy: "token_bucket", limit: 30, intervalSeconds: 5 });
    expect(await at(0)).toEqual({ passed: 30, wait: 5 });
    expect(await at(4.9)).toEqual({ passed: 0, wait: 1 });
    expect(await at(5)).toEqual({ passed: 1, wait: 5 });
    expect(await at(17)).toEqual({ passed: 2, wait: 3 });
    expect(await at(20)).toEqual({ passed: 1, wait: 5 });
    expect(await at(10_000)).toEqual({ passed: 30, wait: 5 });
  });

  it("fixed window: used up at 0 s, wait 15 s at 45 s, ten pass at 61 s", async () => {
    const { at } = limited({ policy: "fixed_window", limit: 10, intervalSeconds: 60 });
    expect(await at(0)).toEqual({ passed: 10, wait: 60 });
    expect(await at(45)).toEqual({ passed: 0, wait: 15 });
    expect(await at(61)).toEqual({ passed: 10, wait: 60 });
  });

  it("sliding window: after 8 hits at 0 s, four pass at 75 s, and the wait it names is right", async () => {
    const { at } = limited({ policy: "sliding_window", limit: 10, intervalSeconds: 60 });
    await at(0, 8);
    expect(await at(75)).toEqual({ passed: 4, wait: 8 });
    expect((await at(82)).passed).toBe(0);
    expect((await at(83)).passed).toBe(1);
  });

  it.each([{ limit: 0 }, { intervalSeconds: Number.NaN }, { policy: "leaky" }])("refuse %j at start", (wrong) => {
    expect(() => limited({ ...ONE, ...wrong })).toThrow(`The limiter "shared": \`${Object.keys(wrong)[0]}\``);
  });
});

describe("a limiter", () => {
  it("shares its count among the routes that name it", async () => {
    const { passes } = limited(ONE);
    expect([await passes({}, "GET /a"), await passes({}, "GET /b")]).toEqual([true, false]);
  });

  it("counts per address and key", async () => {
    const { passes } = limited(ONE);
    expect(await passes({}, "GET /c/1")).toBe(true);
    expect(await passes({}, "GET /c/%31")).toBe(false);
    expect(await passes({}, "GET /c/2")).toBe(true);
    expect(await passes({ from: "192.0.2.2" }, "GET /c/1")).toBe(true);
  });

  it.each([
    ["2001:db8:0:1::1", "2001:DB8:0:1:ffff::2", false],
    ["2001:db8:0:1::1", "2001:db8:0:2::1", true],
    ["192.0.2.7", "::ffff:192.0.2.7", false],
    ["::ffff:192.0.2.7", "::ffff:192.0.2.8", true],
  ])("after %s, counts %s apart: %s", async (first, second, apart) => {
    const { passes } = limited(ONE);
    await passes({ from: first });
    expect(await passes({ from: second })).toBe(apart);
  });

  it("believes X-Forwarded-For only as far as trusted proxies wrote it", async () => {
    const { passes } = limited(ONE, { trustedProxies: ["10.0.0.0/8"] });
    const via = (from, chain) => passes({ from, headers: { "x-forwarded-for": chain } });
    expect([await via("192.0.2.1", "198.51.100.1"), await via("192.0.2.1", "198.51.100.2")]).toEqual([true, false]);
    expect([await via("10.0.0.1", "198.51.100.1"), await via("10.0.0.1", "198.51.100.2")]).toEqual([true, true]);
    expect(await via("10.0.0.2", "203.0.113.9, 198.51.100.1:4711, 10.0.0.1")).toBe(false);
  });

  it("forgets the quietest caller when its memory is full", async () => {
    const { passes } = limited(ONE, { rateLimitStore: memoryRateLimitStore({ maxKeys: 2 }) });
    const results = [];
    for (const host of [1, 2, 1, 3, 1, 2]) results.push(await passes({ from: `192.0.2.${host}` }));
    expect(results).toEqual([true, true, false, true, false, true]);
  });

  it("shares its count among nodes with one store, whose keys stay short", async () => {
    const [memory, keys] = [memoryRateLimitStore(), []];
    const rateLimitStore = { update: async (key, change) => keys.push(key) && memory.update(key, change) };
    const nodes = [limited(ONE, { rateLimitStore }), limited(ONE, { rateLimitStore })];
    const line = `GET /c/%00${"x".repeat(5000)}`;
    expect([await nodes[0].passes({}, line), await nodes[1].passes({}, line)]).toEqual([true, false]);
    expect(keys[0]).toMatch(/^[ -~]{1,255}$/);
  });

  it("lets nothing pass while its store is down", async () => {
    const { call } = limited(ONE, { rateLimitStore: { update: () => Promise.reject(new Error("down")) } });
    expect((await call("GET /a")).status).toBe(500);
  });
});
