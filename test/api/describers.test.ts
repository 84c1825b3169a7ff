import { describe, expect, it } from "vitest";
import { classModel, model, z } from "../../src/api/index.js";
import { oneRoute } from "./calling.js";

const MONEY = { type: "string", example: "12.34 EUR", description: "An amount and its currency" };

class Money {
  constructor(cents, currency) {
    Object.assign(this, { cents, currency });
  }
}

class TalkativeMoney extends Money {
  static describe(schema, model) {
    Object.assign(schema, MONEY, model.name !== "Money" && { title: model.name });
  }
}

const moneyModel = (Class, name = "Money") =>
  classModel(Class, {
    name,
    wire: z.string().regex(/^\d+\.\d\d [A-Z]{3}$/),
    decode(text) {
      if (text.endsWith("XXX")) throw new Error("Unknown currency");
      return new Class(Number(text.slice(0, -4).replace(".", "")), text.slice(-3));
    },
    encode: ({ cents, currency }) => `${(cents / 100).toFixed(2)} ${currency}`,
  });

enum Status {
  ACTIVE = "active",
  INACTIVE = "inactive",
  PENDING = "pending",
}
const StatusModel = model("Status", z.enum(Status));
const Person = model("Person", z.object({ name: z.string() }));

const described = (returns, describers) =>
  oneRoute({ returns }, { openapi: { describers } }).api.document().components.schemas;
const marking = (mark, priority, supports = () => true) => ({
  priority,
  supports,
  describe(_subject, schema) {
    schema["x-by"] = [...(schema["x-by"] ?? []), mark];
  },
});

describe("Money", () => {
  it("is described exactly so by a describer", () => {
    const describer = {
      supports: (model) => model.class === Money,
      describe: (_, schema) => Object.assign(schema, MONEY),
    };
    expect(described(moneyModel(Money), { models: [describer] }).Money).toEqual(MONEY);
  });

  it("describes itself exactly so without registration, and is told its model", () => {
    expect(described(moneyModel(TalkativeMoney)).Money).toEqual(MONEY);
    expect(described(moneyModel(TalkativeMoney, "Fee")).Fee.title).toBe("Fee");
  });

  it("is such a string on the wire and an instance in the handler, both ways", async () => {
    const Offer = z.object({ prices: z.array(moneyModel(Money)) });
    const { call, received } = oneRoute({ body: Offer, returns: Offer });
    expect((await call("POST /it", { json: { prices: ["12.34 EUR"] } })).text).toBe('{"prices":["12.34 EUR"]}');
    expect(received[0].body.prices).toStrictEqual([new Money(1234, "EUR")]);
    const { body } = await call("POST /it", { json: { prices: [{ cents: 1, currency: "EUR" }, "1.00 XXX"] } });
    expect(body.violations).toMatchObject([
      { propertyPath: "prices[0]" },
      { propertyPath: "prices[1]", title: "Unknown currency" },
    ]);
  });
});

describe("model describers", () => {
  const kinds = { Money: moneyModel(TalkativeMoney), Status: StatusModel, Person, Code: model("Code", z.string()) };

  it.each([
    [1001, "Money Status Person Code"],
    [999, "Status Person Code"],
    [undefined, "Status Person Code"],
    [101, "Status Person Code"],
    [99, "Person Code"],
    [1, "Person Code"],
    [-1, "Code"],
    [-999, "Code"],
    [-1001, ""],
  ])("of priority %s come before the built-in ones for: %s", (priority, names) => {
    const schemas = described(z.object(kinds), { models: [marking("mine", priority)] });
    expect(
      Object.keys(kinds)
        .filter((name) => schemas[name]["x-by"])
        .join(" "),
    ).toBe(names);
  });

  it("do not add up: only the highest runs", () => {
    const models = [marking("low", 1), marking("high", 2), marking("unwilling", 3, () => false)];
    expect(described(Person, { models }).Person).toEqual({ "x-by": ["high"] });
  });

  it("can decorate the enum describer", () => {
    const withNames = (inner) => ({
      supports: (model) => inner.supports(model),
      describe(model, schema) {
        inner.describe(model, schema);
        schema["x-enum-varnames"] = Object.keys(model.cases);
      },
    });
    expect(JSON.stringify(described(StatusModel, { decorate: { enum: withNames } }).Status)).toBe(
      '{"type":"string","enum":["active","inactive","pending"],"x-enum-varnames":["ACTIVE","INACTIVE","PENDING"]}',
    );
  });

  it("can replace a built-in one at its priority, but not one that does not exist", () => {
    const schemas = described(z.object(kinds), { replace: { object: marking("mine") } });
    expect([schemas.Person, schemas.Status.enum.length]).toEqual([{ "x-by": ["mine"] }, 3]);
    expect(() => described(Person, { decorate: { enums: (inner) => inner } })).toThrow('no built-in describer "enums"');
  });
});

describe("type describers", () => {
  it("all run in order of priority, wherever the type stands", () => {
    const isEmail = ({ type }) => type instanceof z.ZodEmail;
    const describers = { types: [marking("second", 1, isEmail), marking("first", 2, isEmail)] };
    const Contacts = model(
      "Contacts",
      z.object({ byName: z.record(z.string(), z.array(z.email().nullable())), name: z.string() }),
    );
    const { paths, components } = oneRoute(
      { query: { to: z.email() }, body: Contacts },
      { openapi: { describers } },
    ).api.document();
    const { byName, name } = components.schemas.Contacts.properties;
    const marked = { format: "email", "x-by": ["first", "second"] };
    expect([byName.additionalProperties.items, paths["/it"].post.parameters[0].schema]).toMatchObject([marked, marked]);
    expect(name).toEqual({ type: "string" });
  });
});

describe("property describers", () => {
  it("write one property in place, and make no component of it", () => {
    const Offer = model("Offer", z.object({ price: moneyModel(Money), seller: Person }));
    const properties = [marking("mine", undefined, ({ owner, name }) => owner === "Offer" && name === "price")];
    const schemas = described(Offer, { properties });
    expect(schemas.Offer.properties).toEqual({
      price: { "x-by": ["mine"] },
      seller: { $ref: "#/components/schemas/Person" },
    });
    expect(Object.keys(schemas)).toEqual(["Offer", "Person"]);
  });
});
