import { describe, expect, it, onTestFinished, vi } from "vitest";
import {
  ApiError,
  badRequest,
  conflict,
  dateTime,
  forbidden,
  HttpStatus,
  model,
  notFound,
  unprocessable,
  z,
} from "../../src/api/index.js";
import { oneRoute } from "./calling.js";

const Person = model("Person", z.object({ name: z.string() }));
const answering = (returns, value) => oneRoute({ returns }, { result: () => value }).call("POST /it");
const throwing = (error, options) => oneRoute({}, { result: () => Promise.reject(error), ...options });

describe("a result", () => {
  it("is 200 with `returns`, 204 without, or what the route declares", async () => {
    expect(await answering(Person, { name: "Ada" })).toMatchObject({ status: 200, text: '{"name":"Ada"}' });
    expect(await answering(undefined, { secret: 1 })).toMatchObject({ status: 204, text: "" });
    const result = ({ setHeader }) => setHeader("Location", "/it/1");
    const { status, headers } = await oneRoute({ status: HttpStatus.Created }, { result }).call("POST /it");
    expect([status, headers.get("location")]).toEqual([201, "/it/1"]);
  });

  it("loses its undeclared fields in every kind of container", async () => {
    const row = { name: "Ada", passwordHash: "secret" };
    const Team = z.object({
      one: Person.nullable(),
      list: z.array(Person),
      map: z.record(z.string(), Person),
      pair: z.tuple([Person]),
      either: z.union([z.string(), Person]),
      strict: z.strictObject({ name: z.string() }),
      lazy: z.lazy(() => Person),
    });
    const team = { one: row, list: [row], map: { a: row }, pair: [row], either: row, strict: row, lazy: row, ...row };
    const { status, text } = await answering(Team, team);
    expect([status, text.match(/Ada/g).length, text.includes("secret")]).toEqual([200, 7, false]);
  });

  it("has its dates and defaults written in their wire form", async () => {
    const returns = z.object({ at: dateTime(), since: dateTime().default(new Date(0)) });
    expect((await answering(returns, { at: new Date("2026-03-01T10:00:00+01:00") })).body).toEqual({
      at: "2026-03-01T09:00:00.000Z",
      since: "1970-01-01T00:00:00.000Z",
    });
  });

  const Span = z.object({ from: dateTime(), to: dateTime() }).refine(({ from, to }) => from.getTime() < to.getTime());

  it("meets its refinements as the handler gave it, before encoding", async () => {
    expect((await answering(Span, { from: new Date(1), to: new Date(2) })).status).toBe(200);
    expect((await answering(Span, { from: new Date(2), to: new Date(1) })).status).toBe(500);
  });

  it("is a logged 500 that reveals nothing when it breaks its schema", async () => {
    const { call, errors } = oneRoute({ returns: Person }, { result: () => ({ name: 7 }) });
    const title = "Internal Server Error";
    expect((await call("POST /it")).body).toEqual({ type: "about:blank", title, status: 500, detail: title });
    expect(errors.map(String)).toEqual([expect.stringMatching(/POST \/it breaks its schema.*name/s)]);
  });
});

describe("an error", () => {
  it.each([
    [400, badRequest],
    [403, forbidden],
    [404, notFound],
    [409, conflict],
    [422, (detail) => unprocessable([], detail)],
  ])("from the helper for %i is a problem document, and is not logged", async (status, helper) => {
    const { call, errors } = oneRoute({}, { result: () => helper("Because") });
    expect(await call("POST /it")).toMatchObject({ status, body: { status, detail: "Because" } });
    expect(errors).toEqual([]);
  });

  it("that is unexpected goes to the console and not to the caller", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const error = new Error("password=hunter2");
    const { status, text } = await throwing(error, { onError: undefined }).call("POST /it");
    expect([status, text.includes("hunter2")]).toEqual([500, false]);
    expect(logged).toHaveBeenCalledWith("POST /it failed:", error);
  });

  it("of the host's own can be given another answer, also by an async hook", async () => {
    const translate = () => new ApiError(503, "Soon", { retryAfter: 5 });
    for (const onError of [translate, async () => translate()]) {
      const { status, headers } = await throwing(new Error("down"), { onError }).call("POST /it");
      expect([status, headers.get("retry-after")]).toEqual([503, "5"]);
    }
  });

  it("is shown to onRefusal with what is known of the caller", async () => {
    const seen = [];
    const onRefusal = ({ status }, { route, user, client, address }) =>
      seen.push({ status, route, user, client, address });
    await oneRoute({ access: "required", scopes: ["write"] }, { onRefusal }).call("POST /it", { token: "bob" });
    expect(seen).toEqual([
      { status: 403, route: "POST /it", user: { id: "bob" }, client: "app", address: "192.0.2.1" },
    ]);
  });

  it("can be given further members and headers by onRefusal", async () => {
    const onRefusal = (refusal) => refusal.with({ extensions: { reference: "R1" }, headers: { "X-Reference": "R1" } });
    const { call } = oneRoute({ access: "required", body: Person }, { onRefusal });
    const invalid = await call("POST /it", { token: "ada", json: {} });
    expect(invalid.body).toMatchObject({ status: 422, reference: "R1", violations: [{ propertyPath: "name" }] });
    const { body, headers } = await call("POST /it");
    expect(Object.keys(body)).toEqual(["error", "error_description"]);
    expect([headers.get("www-authenticate"), headers.get("x-reference")]).toEqual(["Bearer", "R1"]);
  });

  it("keeps its answer when a hook is broken", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const hooks = { onError: () => Promise.reject(new Error("broken")), onRefusal: () => JSON.parse("{") };
    expect((await throwing(new Error("down"), hooks).call("POST /it")).status).toBe(500);
    expect((await throwing(new ApiError(410), hooks).call("POST /it")).status).toBe(410);
    expect(logged).toHaveBeenCalledTimes(2);
  });

  it("carries the API's own headers, as a result does", async () => {
    const { call } = oneRoute({}, { headers: { "Cache-Control": "no-store" } });
    for (const line of ["POST /it", "GET /other"])
      expect((await call(line)).headers.get("cache-control")).toBe("no-store");
  });
});

it("does not start when a response would send a write-only property", () => {
  const Login = model("Login", z.object({ name: z.string(), password: z.string().meta({ writeOnly: true }) }));
  expect(() => oneRoute({ returns: z.array(Login.partial()) })).toThrow("POST /it: A response cannot have a writeOnly");
  expect(() => oneRoute({ body: Login, returns: Login.omit({ password: true }) })).not.toThrow();
});

it("gives a handler a call that can be spread, as its type says", async () => {
  const result = ({ body: _body, ...rest }) => {
    rest.setHeader("location", "/there");
    return rest.address;
  };
  const { body, headers } = await oneRoute({ returns: z.string() }, { result }).call("POST /it");
  expect([body, headers.get("location")]).toEqual(["192.0.2.1", "/there"]);
});
