import { describe, expect, it } from "vitest";
import { controller, createApi, HttpStatus, requirement, z } from "../../src/api/index.js";
import { serving } from "./calling.js";

const open = { access: "public" };

enum Colour {
  Red = "red",
  Blue = "blue",
}

describe("path requirements", () => {
  const UUID = "3f2504e0-4f89-41d3-9a0c-0305e82c3301";
  const ULID = "01ARZ3NDEKTSV4RRFFQ69G5FAV";
  it.each([
    [
      "positiveInt",
      requirement.positiveInt,
      { 1: 1, 9007199254740991: 2 ** 53 - 1 },
      "0 -1 01 1.0 1e3 9007199254740992 1%0A x",
    ],
    ["digits", requirement.digits, { "007": "007" }, "-1 1a 1%0A"],
    ["slug", requirement.slug, { "bread-rescue-2": "bread-rescue-2" }, "-a a- a--b a_b k%C3%B6ln"],
    ["date", requirement.date, { "2024-02-29": "2024-02-29" }, "2026-02-29 2026-13-01 2026-1-1 20260101"],
    ["uuid", requirement.uuid, { [UUID]: UUID }, `${UUID}0 3f2504e0`],
    ["ulid", requirement.ulid, { [ULID]: ULID }, `${ULID}0 01ARZ3NDEKTSV4RRFFQ69G5FAU`],
    ["catchAll", requirement.catchAll, { a: "a", "a/b%20c/d": "a/b c/d" }, "%FF"],
    ["oneOf a list", requirement.oneOf(["s", 2]), { s: "s", 2: 2 }, "S 02 constructor"],
    ["oneOf an enum", requirement.oneOf(Colour), { red: "red" }, "Red"],
    ["a regular expression", /de|en/, { de: "de", en: "en" }, "den xen"],
    ["none", undefined, { "K%C3%B6ln": "Köln", "a%2Fb": "a/b", "%2541": "%41" }, "a/b %E0%A4%A"],
  ])("%s lets through only what fits", async (_name, rule, accepted, refused) => {
    const declaration = { ...open, params: rule && { value: rule }, returns: z.unknown() };
    const { call } = serving(controller().get("/it/{value}", declaration, ({ params }) => params.value));
    for (const [text, value] of Object.entries(accepted)) expect((await call(`GET /it/${text}`)).body).toBe(value);
    for (const text of ["", ...refused.split(" ")]) expect((await call(`GET /it/${text}`)).status, text).toBe(404);
  });
});

describe("routing", () => {
  const routes = controller()
    .get("/notes/{id}", { ...open, returns: z.string() }, ({ params }) => `note ${params.id}`)
    .delete("/notes/{id}", { ...open, params: { id: requirement.positiveInt } }, () => {})
    .get("/notes/mine", { ...open, returns: z.string() }, () => "mine")
    .get("/", { ...open, returns: z.string() }, () => "root");
  const { call } = serving(routes);

  it("answers an unknown path with a problem document", async () => {
    const { headers, body } = await call("GET /nothing");
    expect(headers.get("content-type")).toBe("application/problem+json");
    expect(body).toEqual({ type: "about:blank", title: "Not Found", status: 404, detail: expect.any(String) });
  });

  it("answers another method with 405, allowing the methods whose requirements are met", async () => {
    const { status, headers } = await call("PUT /notes/1");
    expect([status, headers.get("allow")]).toEqual([405, "GET, HEAD, DELETE"]);
    expect((await call("DELETE /notes/x")).headers.get("allow")).toBe("GET, HEAD");
    expect((await call("POST /openapi.json")).status).toBe(405);
  });

  it("prefers a fixed segment to a parameter declared earlier", async () => {
    expect((await call("GET /notes/mine")).body).toBe("mine");
  });

  it("answers HEAD like GET, without the body", async () => {
    const { status, headers, text } = await call("HEAD /notes/1");
    expect([status, headers.get("content-type"), text]).toEqual([200, "application/json", ""]);
  });

  it("serves everything under the base path, and nothing beside it", async () => {
    const { call, api } = serving(routes, { basePath: "/id/api/" });
    expect((await call("GET /id/api/notes/1")).body).toBe("note 1");
    expect((await call("GET /id/api")).body).toBe("root");
    expect((await call("GET /id/api/docs")).text).toContain("/id/api/docs/reference.js");
    expect(api.document().servers).toEqual([{ url: "/id/api" }]);
    for (const path of ["/notes/1", "/id/apinotes/1", "/openapi.json"]) {
      expect((await call(`GET ${path}`)).status).toBe(404);
    }
  });
});

describe("the order of the steps", () => {
  it("is route, limiter, token, scopes, query, body, permit, handler", async () => {
    const routes = controller().post(
      "/notes/{id}",
      {
        params: { id: requirement.positiveInt },
        rateLimit: "notes",
        scopes: ["write"],
        query: { version: z.int() },
        body: z.object({ text: z.string() }),
        permit: ({ body }) => body.text !== "rude",
        status: HttpStatus.Accepted,
      },
      () => {},
    );
    const { call } = serving(routes, {
      rateLimiters: { notes: { policy: "fixed_window", limit: 7, intervalSeconds: 600 } },
    });
    const answers = [
      await call("POST /notes/0"),
      await call("POST /notes/1"),
      await call("POST /notes/1", { token: "bob" }),
      await call("POST /notes/1", { token: "ada" }),
      await call("POST /notes/1?version=1", { token: "ada" }),
      await call("POST /notes/1?version=1", { token: "ada", json: {} }),
      await call("POST /notes/1?version=1", { token: "ada", json: { text: "rude" } }),
      await call("POST /notes/1?version=1", { token: "ada", json: { text: "kind" } }),
      await call("POST /notes/1"),
      await call("POST /notes/0"),
    ];
    expect(answers.map(({ status }) => status)).toEqual([404, 401, 403, 404, 415, 422, 403, 202, 429, 404]);
  });
});

describe("a mistake in a declaration", () => {
  const none = () => {};
  const get = (path, declaration) => controller().get(path, { ...open, ...declaration }, none);
  it.each([
    ["GET /a is declared twice", () => [get("/a"), get("/a")]],
    ["/a/{id} and /a/{slug} are one path", () => [get("/a/{id}"), get("/a/{slug}")]],
    ["The path has no parameter {id}", () => [get("/a", { params: { id: requirement.digits } })]],
    ["must come last", () => [get("/{rest}/a", { params: { rest: requirement.catchAll } })]],
    ["has flags", () => [get("/{id}", { params: { id: /a/i } })]],
    ['GET /a: There is no limiter "x"', () => [get("/a", { rateLimit: "x" })]],
    ["GET /a: The API has no `authenticator`", () => [get("/a", { access: undefined })]],
    ["A public route cannot ask for scopes", () => [get("/a", { scopes: ["read"] })]],
    ['There is no area "x"', () => [get("/a", { area: "x" })]],
    ["The kit serves this path itself", () => [get("/docs")]],
    ["a query string cannot carry", () => [get("/a", { query: { q: z.object({}) } })]],
    ["must not fall back", () => [get("/a", { query: { q: z.int().catch(1) } })]],
    ["uses z.coerce", () => [get("/a", { query: { q: z.coerce.number() } })]],
    [
      'at: JSON has no form for the type "date". Use dateTime()',
      () => [get("/a", { returns: z.object({ at: z.date() }) })],
    ],
    ["no way back", () => [get("/a", { returns: z.string().transform(Number) })]],
    ["async refinement", () => [get("/a", { returns: z.string().refine(async () => true) })]],
    ['GET /a has no option "scope"', () => [get("/a", { scope: ["read"] })]],
    ['A controller has no option "permission"', () => [controller({ permission: none })]],
    ["without calling it", () => [none]],
  ])("stops the start: %s", (message, controllers) => {
    expect(() => createApi({ controllers: controllers() })).toThrow(message);
  });
});
