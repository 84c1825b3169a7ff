import { describe, expect, it } from "vitest";
import { dateTime, model, notBlank, readOnly, z } from "../../src/api/index.js";
import { oneRoute } from "./calling.js";

const JSON_TYPE = { "content-type": "application/json" };
const MIB = 1024 * 1024;
const pathsOf = ({ body }) => body.violations.map(({ propertyPath }) => propertyPath);

const Person = model("Person", z.object({ id: readOnly(z.int()), name: notBlank(z.string()) }));
const Example = model(
  "Example",
  z.object({
    name: notBlank(z.string().min(3)),
    isPublic: z.boolean().default(false),
    startsAt: dateTime().optional(),
    createdAt: readOnly(dateTime()),
    helpers: z.array(Person).default([]),
  }),
);

describe("reading a body", () => {
  const { call, received } = oneRoute({ body: z.unknown() }, { result: () => {} });
  const send = async (body, headers = JSON_TYPE) => (await call("POST /it", { body, headers })).status;
  const text = (bytes) => `"${"a".repeat(bytes - 2)}"`;

  it("needs the JSON media type in UTF-8", async () => {
    expect(await send(Buffer.from("1"), {})).toBe(415);
    for (const type of ["text/plain", "application/jsonp", "application/json; charset=latin1"]) {
      expect(await send("1", { "content-type": type })).toBe(415);
    }
    expect(await send("1", { ...JSON_TYPE, "content-encoding": "gzip" })).toBe(415);
    expect(await send("1", { "content-type": 'Application/JSON; charset="UTF-8"' })).toBe(204);
  });

  it("takes 1 MiB and not a byte more, whatever length was declared", async () => {
    expect(await send(text(MIB))).toBe(204);
    expect(await send(text(MIB + 1))).toBe(413);
    expect(await send("1", { ...JSON_TYPE, "content-length": String(MIB + 1) })).toBe(413);
    expect(await send(text(MIB + 1), { ...JSON_TYPE, "content-length": "1" })).toBe(413);
  });

  it("stops reading a stream that never ends", async () => {
    expect(await send(new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(65_536)) }))).toBe(413);
  });

  it("answers 400 to what is not JSON, not UTF-8, or cut off", async () => {
    const broken = new ReadableStream({ pull: (stream) => stream.error(new Error("reset")) });
    for (const body of ["", "{", "{'a':1}", Buffer.from([0x22, 0xff, 0x22]), broken])
      expect(await send(body)).toBe(400);
  });

  it("takes 32 levels and no more", async () => {
    const nested = (levels) => "[".repeat(levels) + "]".repeat(levels);
    expect([await send(nested(32)), await send(nested(33)), await send(nested(400_000))]).toEqual([204, 400, 400]);
  });

  it("lets no __proto__ reach the handler", async () => {
    await send('{"a":{"__proto__":{"admin":true},"b":1}}');
    expect(JSON.stringify(received.at(-1).body)).toBe('{"a":{"b":1}}');
  });

  it("needs none if the schema is optional", async () => {
    expect((await oneRoute({ body: Example.optional() }).call("POST /it")).status).toBe(204);
  });
});

describe("validating a body", () => {
  const { call, received } = oneRoute({ body: Example });

  it("drops unknown properties, fills defaults and makes dates, all the way down", async () => {
    const json = {
      name: "Bread",
      admin: true,
      startsAt: "2026-03-01T10:00:00+01:00",
      helpers: [{ name: "Ada", x: 1 }],
    };
    await call("POST /it", { json });
    expect(received.at(-1).body).toStrictEqual({
      name: "Bread",
      isPublic: false,
      startsAt: new Date("2026-03-01T09:00:00Z"),
      helpers: [{ name: "Ada" }],
    });
  });

  it("lists every violation with its path and title", async () => {
    const json = {
      name: "ab",
      isPublic: "yes",
      startsAt: "2026-02-30T00:00:00Z",
      helpers: [{ name: "Ada" }, { name: "" }],
    };
    const answer = await call("POST /it", { json });
    expect([answer.status, answer.headers.get("content-type")]).toEqual([422, "application/problem+json"]);
    expect(pathsOf(answer)).toEqual(["name", "isPublic", "startsAt", "helpers[1].name"]);
    expect(answer.body.violations[3]).toEqual({ propertyPath: "helpers[1].name", title: "Must not be blank" });
  });

  it("refuses a read-only property with a value, and takes null as not sent", async () => {
    const json = { name: "Bread", createdAt: "2026-03-01T09:00:00Z", helpers: [{ id: 0, name: "Ada" }] };
    expect(pathsOf(await call("POST /it", { json }))).toEqual(["createdAt", "helpers[0].id"]);
    expect((await call("POST /it", { json: { name: "Bread", createdAt: null } })).status).toBe(204);
    expect(received.at(-1).body).not.toHaveProperty("createdAt");
  });

  it.each([
    ["z.preprocess()", z.preprocess((value) => value, Person)],
    [".pipe()", z.unknown().pipe(Person)],
    [
      ".transform().pipe()",
      z
        .unknown()
        .transform((value) => value)
        .pipe(Person),
    ],
  ])("refuses a read-only property behind %s", async (_name, body) => {
    const { call } = oneRoute({ body });
    expect(pathsOf(await call("POST /it", { json: { id: 1, name: "Ada" } }))).toEqual(["id"]);
    expect((await call("POST /it", { json: { name: "Ada" } })).status).toBe(204);
  });

  it.each([
    [".or()", readOnly(z.int()).or(z.null())],
    [".array()", readOnly(z.int()).array()],
    [".transform()", readOnly(z.int()).transform(String)],
  ])("does not start when %s would leave a read-only property writable", (_name, id) => {
    expect(() => oneRoute({ body: z.object({ id }) })).toThrow("POST /it: readOnly() must wrap a whole property");
  });

  it('refuses null, "" and [] where not blank is asked for', async () => {
    const body = z.object({
      text: notBlank(z.string().nullish()),
      list: notBlank(z.array(z.int())),
      n: notBlank(z.int()),
    });
    const { call } = oneRoute({ body });
    for (const json of [{}, { text: null, list: null, n: null }, { text: "", list: [], n: "" }]) {
      expect(pathsOf(await call("POST /it", { json }))).toEqual(["text", "list", "n"]);
    }
    expect((await call("POST /it", { json: { text: "0", list: [0], n: 0 } })).status).toBe(204);
  });

  it("counts lengths in code points", async () => {
    const { call } = oneRoute({ body: z.string().min(2).max(3) });
    const statuses = [1, 2, 3, 4].map(async (count) => (await call("POST /it", { json: "🍞".repeat(count) })).status);
    expect(await Promise.all(statuses)).toEqual([422, 204, 204, 422]);
  });

  it("does not repeat a long key in each violation", async () => {
    const { call } = oneRoute({ body: z.record(z.string(), z.array(z.int())) });
    const { text, body } = await call("POST /it", { json: { ["k".repeat(20_000)]: Array(1000).fill("") } });
    expect(text.length).toBeLessThan(400_000);
    expect(body.violations[999].propertyPath).toBe(`["${"k".repeat(100)}…"][999]`);
  });

  it("keeps the answer small when a huge body is wrong throughout, and says so", async () => {
    const { status, text, body } = await call("POST /it", {
      json: { name: "Bread", helpers: Array(300_000).fill({}) },
    });
    expect([status, body.detail]).toEqual([422, expect.stringContaining("not every violation is listed")]);
    expect(text.length).toBeLessThan(200_000);
  });
});
