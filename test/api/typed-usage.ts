// Compiled, not run, by types.test.ts. An unneeded @ts-expect-error is itself a compile error.
import type { Received, User } from "portico/api";
import {
  classModel,
  controller,
  dateTime,
  model,
  notBlank,
  notFound,
  page,
  readOnly,
  requirement,
  z,
} from "portico/api";
import { expectTypeOf } from "vitest";

enum Colour {
  Red = "red",
  Blue = "blue",
}

class Money {
  constructor(readonly cents: number) {}
}

const Price = classModel(Money, { wire: z.int(), decode: (cents) => new Money(cents), encode: (money) => money.cents });
const Person = model("Person", z.object({ id: readOnly(z.int()).describe("Its id"), name: z.string() }));
const Example = model(
  "Example",
  z.object({
    name: notBlank(z.string().nullish()),
    kind: z.enum(["offer", "request"]).default("offer"),
    regionId: z.int().nullish(),
    createdAt: readOnly(dateTime()).optional(),
    startsAt: dateTime(),
    price: Price.nullable(),
    helpers: z.array(Person),
    byRole: z.record(z.string(), Person).optional(),
    extra: z.any(),
  }),
);
const Tree = model(
  "Tree",
  z.object({
    id: readOnly(z.int()),
    label: z.string(),
    get children() {
      return z.array(Tree);
    },
  }),
);

expectTypeOf<Received<typeof Example>>().toEqualTypeOf<{
  name: string;
  kind: "offer" | "request";
  regionId?: number | null | undefined;
  startsAt: Date;
  price: Money | null;
  helpers: { name: string }[];
  byRole?: Record<string, { name: string }> | undefined;
  extra: unknown;
}>();
expectTypeOf<keyof Received<typeof Tree>["children"][0]["children"][0]>().toEqualTypeOf<"label" | "children">();

const ada = { id: 1, name: "Ada" };
const people: readonly (typeof ada)[] = [ada];

controller({ permit: ({ user }) => user?.id === "ada" })
  .get(
    "/a/{id}/{colour}/{size}/{code}/{free}",
    {
      params: {
        id: requirement.positiveInt,
        colour: requirement.oneOf(Colour),
        size: requirement.oneOf(["s", "m"]),
        code: /[a-z]{2}/,
      },
      query: { language: z.string().nullable(), version: z.int().default(1), tags: z.array(z.string()).optional() },
      rateLimit: { name: "a", key: ({ params }) => params.id.toFixed() },
      permit: async ({ params, query }) => params.id > query.version || "No",
      returns: Person,
    },
    async ({ params, query, body, user }) => {
      const { colour, ...others } = params;
      expectTypeOf(colour).toEqualTypeOf<Colour>();
      expectTypeOf(others).toEqualTypeOf<{ id: number; size: "s" | "m"; code: string; free: string }>();
      expectTypeOf(query).toEqualTypeOf<{ language: string | null; version: number; tags: string[] | undefined }>();
      expectTypeOf(body).toEqualTypeOf<undefined>();
      expectTypeOf(user).toEqualTypeOf<User | null>();
      return people.find(({ id }) => id === params.id) ?? notFound();
    },
  )
  .post("/b", { body: Example, permit: ({ body, user }) => body.name === user.id }, ({ body, user }) => {
    expectTypeOf(body).toEqualTypeOf<Received<typeof Example>>();
    expectTypeOf(user).toEqualTypeOf<User>();
  })
  .post("/c", { machinesMayWrite: true }, ({ user }) => void expectTypeOf(user).toEqualTypeOf<User | null>())
  .post("/d", { access: "optional" }, ({ user }) => void expectTypeOf(user).toEqualTypeOf<User | null>())
  .post("/e", { access: "public" }, ({ user }) => void expectTypeOf(user).toEqualTypeOf<null>())
  .get("/f", { returns: z.array(Person) }, () => people)
  .get("/g", { returns: page(Person) }, async () => ({ items: [ada], total: 1 }))
  .get("/h", { returns: z.object({ state: z.enum(["on", "off"]) }) }, () => ({ state: "on" }))
  .get("/i", { returns: z.object({ state: z.literal("on") }) }, async ({ user }) =>
    user ? { state: "on" } : notFound(),
  );

const wrong = controller();
// @ts-expect-error a property is missing
wrong.get("/", { returns: Person }, () => ({ name: "Ada" }));
// @ts-expect-error a property has another type
wrong.get("/", { returns: Person }, async () => ({ id: "1", name: "Ada" }));
// @ts-expect-error the item of a generic model is wrong
wrong.get("/", { returns: page(Person) }, () => ({ items: [{ id: 1 }], total: 1 }));
// @ts-expect-error the result may be missing
wrong.get("/", { returns: Person }, () => people.find(({ id }) => id === 2));
// @ts-expect-error a date-time is a Date
wrong.get("/", { returns: dateTime() }, () => "2026-01-01T00:00:00Z");
// @ts-expect-error there is a result but no `returns`
wrong.get("/", {}, async () => ada);
// @ts-expect-error the path has no such parameter
wrong.get("/{id}", { params: { other: requirement.digits } }, () => {});
// @ts-expect-error a parameter takes a requirement
wrong.get("/{id}", { params: { id: z.int() } }, () => {});
// @ts-expect-error the handler reads an undeclared parameter
wrong.get("/{id}", {}, ({ params }) => void params.other);
// @ts-expect-error the handler reads an undeclared query parameter
wrong.get("/", {}, ({ query }) => void query.limit);
// @ts-expect-error a read-only property is not in the body
wrong.post("/", { body: Person }, ({ body }) => void body.id);
// @ts-expect-error nor is it behind a pipe
wrong.post("/", { body: z.preprocess((value) => value, Person) }, ({ body }) => void body.id);
wrong.post("/", { body: z.preprocess((value) => value, Person) }, ({ body }) => void body.name.length);
wrong.post("/", { body: z.string().transform(Number) }, ({ body }) => void body.toFixed());
// @ts-expect-error a reader may be a machine
wrong.get("/", {}, ({ user }) => void user.id);
// @ts-expect-error a GET has no body
wrong.get("/", { body: Person }, () => {});
// @ts-expect-error a permit must decide
wrong.get("/", { permit: () => {} }, () => {});
// @ts-expect-error a misspelt option would leave the route unguarded
wrong.get("/", { scope: ["admin"] }, () => {});
// @ts-expect-error a path starts with a slash
wrong.get("examples", {}, () => {});
