import { describe, expect, it } from "vitest";
import { dateTime, z } from "../../src/api/index.js";
import { oneRoute } from "./calling.js";

function asking(query, options) {
  const { call, received } = oneRoute({ query }, options);
  return async (search) => {
    const { status, body } = await call(`POST /it?${search}`);
    return status === 204 ? received.at(-1).query : body;
  };
}
const refusal = (parameter, status = 404) =>
  expect.objectContaining({ status, parameter, detail: expect.stringContaining(`"${parameter}"`) });

describe("query parameters", () => {
  it("are optional when nullable, optional or defaulted, and required otherwise", async () => {
    const ask = asking({ a: z.string(), b: z.string().nullable(), c: z.int().default(1), d: z.int().optional() });
    expect(await ask("a=K%C3%B6ln+Nord&undeclared=1")).toStrictEqual({ a: "Köln Nord", b: null, c: 1 });
    expect(await ask("b=x")).toEqual(refusal("a"));
  });

  it("are refused with 400 when the option says so", async () => {
    expect(await asking({ n: z.int() }, { queryErrorStatus: 400 })("n=x")).toEqual(refusal("n", 400));
  });

  it.each(["", "007", "1.0", "1e3", "-0", "%2B1", "+1", "0x10", "x", "null", "9007199254740993", "-8"])(
    "refuse %j for an integer, and do not fall back to its default",
    async (text) => {
      expect(await asking({ n: z.int().min(-7).nullable().default(1) })(`n=${text}`)).toEqual(refusal("n"));
    },
  );

  it("convert by the declared type", async () => {
    const ask = asking({
      zero: z.int(),
      negative: z.int(),
      ratio: z.number(),
      text: z.string(),
      size: z.literal([1, 2]),
      limit: z.union([z.int(), z.literal("all")]),
      since: dateTime(),
    });
    expect(
      await ask("zero=0&negative=-7&ratio=1.5e2&text=007&size=2&limit=5&since=2026-03-01T10:00:00%2B01:00"),
    ).toEqual({
      zero: 0,
      negative: -7,
      ratio: 150,
      text: "007",
      size: 2,
      limit: 5,
      since: new Date("2026-03-01T09:00:00Z"),
    });
  });

  it("take eight words for a boolean, and no others", async () => {
    const ask = asking({ b: z.boolean().default(true) });
    for (const text of ["1", "true", "on", "yes"]) expect(await ask(`b=${text}`)).toEqual({ b: true });
    for (const text of ["0", "false", "off", "no"]) expect(await ask(`b=${text}`)).toEqual({ b: false });
    for (const text of ["", "2", "maybe"]) expect(await ask(`b=${text}`)).toEqual(refusal("b"));
  });

  it("take a list in both spellings, and check each item", async () => {
    const ask = asking({ a: z.array(z.int()).default([]) });
    for (const search of ["a=1&a=2", "a[]=1&a[]=2", "a%5B%5D=1&a%5B%5D=2"])
      expect(await ask(search)).toEqual({ a: [1, 2] });
    expect(await ask("a=1")).toEqual({ a: [1] });
    expect(await ask("a=1&a=x")).toEqual(refusal("a"));
  });

  it("do not share a default list between requests", async () => {
    const ask = asking({ a: z.array(z.int()).default([]) });
    (await ask("")).a.push(1);
    expect(await ask("")).toEqual({ a: [] });
  });

  it.each(["q=a&q=b", "q[]=a", "q=%FF", "q=%"])("refuse %s for a single text", async (search) => {
    expect(await asking({ q: z.string() })(search)).toEqual(refusal("q"));
  });

  it("bring their ranges, defaults and descriptions into the document", () => {
    const query = {
      version: z.int().min(0).max(9).default(1).describe("Which one"),
      language: z.string().nullable(),
      q: z.string(),
    };
    expect(oneRoute({ query }).api.document().paths["/it"].post.parameters).toEqual([
      {
        name: "version",
        in: "query",
        required: false,
        description: "Which one",
        schema: { type: "integer", minimum: 0, maximum: 9, default: 1 },
      },
      { name: "language", in: "query", required: false, schema: { type: "string" } },
      { name: "q", in: "query", required: true, schema: { type: "string" } },
    ]);
  });
});
