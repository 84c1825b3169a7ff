import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { classModel, dateTime, model, notBlank, readOnly, z } from "../../src/api/index.js";
import { oneRoute } from "./calling.js";
import { published } from "./published.js";

// A sample is a type with a generator of values that mostly fit it, and otherwise narrowly miss.
const anything = fc.constantFrom(null, "", "a", 0, 1.5, true, [], [null], {}, { a: 1 });
const mostly = (good, bad = anything) => fc.oneof({ arbitrary: good, weight: 12 }, bad, anything);
const leaf = (type, good, bad = [null]) => ({
  type,
  values: mostly(fc.constantFrom(...good), fc.constantFrom(...bad)),
});

const Link = classModel(URL, {
  wire: z.string().regex(/^https:\/\/[a-z]+\.test\/$/),
  decode: (text) => new URL(text),
  encode: String,
});
const Tree = model(
  "Tree",
  z.object({
    label: z.string().default("leaf"),
    get children() {
      return z.array(Tree).optional();
    },
  }),
);

const leaves = fc.constantFrom(
  leaf(z.string().min(2).max(3), ["ab", "🍞🍞", "🍞🍞🍞", "e\u0301"], ["🍞", "abcd", "🍞🍞🍞🍞"]),
  leaf(notBlank(z.string().nullish()), ["a", " "], ["", null]),
  leaf(z.int(), [0, -1, 2 ** 53 - 1], [2 ** 53, 0.5, "1"]),
  leaf(z.int().min(1).max(9), [1, 9], [0, 10]),
  leaf(z.number().positive().lt(1), [1e-9, 0.5], [0, 1]),
  leaf(z.boolean(), [true, false], ["true", 1]),
  leaf(z.enum(["a", "b"]), ["a", "b"], ["A", "toString"]),
  leaf(model("Size", z.enum(["s", "m"])), ["s", "m"], ["l"]),
  leaf(z.literal(7), [7], ["7"]),
  leaf(z.email(), ["ada@example.org"], ["ada", "ada@localhost", "a!b@example.org"]),
  leaf(z.uuid(), ["3f2504e0-4f89-41d3-9a0c-0305e82c3301"], ["3f2504e0-4f89-01d3-9a0c-0305e82c3301"]),
  leaf(z.iso.date(), ["2024-02-29"], ["2026-02-29"]),
  leaf(
    dateTime(),
    ["2026-03-01T09:30:00Z", "2024-02-29T23:59:59.123456-11:30"],
    [
      "2026-02-29T09:30:00Z",
      "2026-03-01T09:30Z",
      "2026-03-01 09:30:00Z",
      "2026-03-01T09:30:00",
      "2016-12-31T23:59:60Z",
      "2026-03-01T24:00:00Z",
      "2026-03-01T09:30:00+24:00",
    ],
  ),
  leaf(Link, ["https://a.test/"], ["http://a.test/"]),
  leaf(Tree, [{}, { children: [{ label: "a", children: [{}] }] }], [{ children: [{ children: [{ label: 1 }] }] }]),
);

let serial = 0;
const named = (type) => model(`M${serial++}`, type);

const PROPERTY_KINDS = {
  required: (type) => type,
  optional: (type) => type.optional(),
  nullish: (type) => type.nullish(),
  defaulted: (type) => type.nullable().default(null),
  readOnly: (type) => readOnly(type.nullable()).optional(),
};

function objectOf(properties, { strict, tag } = {}) {
  const shape = Object.fromEntries(
    properties.map(([{ type }, kind], index) => [`p${index}`, PROPERTY_KINDS[kind](type)]),
  );
  const members = Object.fromEntries(properties.map(([{ values }], index) => [`p${index}`, values]));
  const needed = Object.keys(shape).filter((_, index) => properties[index][1] === "required");
  const record = (requiredKeys) =>
    fc.record({ ...members, extra: anything }, { requiredKeys }).map((value) => ({ ...value, ...(tag && { tag }) }));
  return {
    type: named((strict ? z.strictObject : z.object)({ ...shape, ...(tag && { tag: z.literal(tag) }) })),
    values: mostly(record(needed), record([])),
  };
}

const { sample: samples } = fc.letrec((tie) => {
  const inner = tie("sample");
  const properties = fc.array(fc.tuple(inner, fc.constantFrom(...Object.keys(PROPERTY_KINDS))), { maxLength: 3 });
  const list = (values) => mostly(fc.array(values, { maxLength: 3 }));
  return {
    sample: fc.oneof(
      { maxDepth: 3, depthSize: "xlarge" },
      leaves,
      inner.map(({ type, values }) => ({ type: type.nullable(), values: fc.option(values) })),
      inner.map(({ type, values }) => ({ type: notBlank(z.array(type).max(2)), values: list(values) })),
      inner.map(({ type, values }) => ({
        type: z.record(z.string().min(1), type),
        values: mostly(fc.dictionary(fc.constantFrom("a", "b", "constructor", ""), values, { maxKeys: 2 })),
      })),
      fc.tuple(inner, inner).map(([a, b]) => ({
        type: z.tuple([a.type, b.type]),
        values: mostly(fc.tuple(a.values, b.values), list(a.values)),
      })),
      fc
        .tuple(inner, inner)
        .map(([a, b]) => ({ type: z.union([a.type, b.type]), values: fc.oneof(a.values, b.values) })),
      fc.tuple(properties, fc.boolean()).map(([members, strict]) => objectOf(members, { strict })),
      fc.tuple(properties, properties).map(([first, second]) => {
        const [a, b] = [objectOf(first, { tag: "a" }), objectOf(second, { tag: "b" })];
        return { type: z.discriminatedUnion("tag", [a.type, b.type]), values: fc.oneof(a.values, b.values) };
      }),
    ),
  };
});

describe("the document tells the truth", () => {
  it("for generated schemas and bodies: Ajv and the server agree, and every response fits its schema", async () => {
    const seen = { 200: 0, 422: 0 };
    for (const [seed, { type, values }] of fc.sample(samples, { seed: 20_260_301, numRuns: 100 }).entries()) {
      const { api, call } = oneRoute({ body: type, returns: type });
      const { accepts, expectToFit } = published(api.document());
      const agreement = fc.asyncProperty(values, async (json) => {
        const answer = await call("POST /it", { json });
        expect(answer.status, JSON.stringify(api.document())).toBe(
          accepts("post", "/it", JSON.parse(JSON.stringify(json))) ? 200 : 422,
        );
        expectToFit("post", "/it", answer);
        seen[answer.status]++;
      });
      await fc.assert(agreement, { seed, numRuns: 25 });
    }
    expect(Math.min(seen[200], seen[422])).toBeGreaterThan(500);
  });
});
