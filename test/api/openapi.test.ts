import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import {
  controller,
  dateTime,
  HttpStatus,
  model,
  page,
  readOnly,
  requirement,
  writeOpenApi,
  z,
} from "../../src/api/index.js";
import { oneRoute, serving } from "./calling.js";
import { lint, project } from "./compiling.js";

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const schemasOf = (declaration) => oneRoute(declaration).api.document().components.schemas;
const none = () => {};

const Person = model("Person", z.object({ name: z.string() }));
const Note = model(
  "Note",
  z.object({ id: readOnly(z.int()), answer: z.enum(["yes", "no"]).default("no"), author: Person }),
);
const Cat = model("Cat", z.object({ kind: z.literal("cat") }));
const Dog = model("Dog", z.object({ kind: z.literal("dog") }));
const Pet = model("Pet", z.discriminatedUnion("kind", [Cat, Dog]));
const Tree = model(
  "Tree",
  z.object({
    get children() {
      return z.array(Tree);
    },
  }),
);
const Mixture = model(
  "Mixture",
  z.object({
    pet: Pet,
    tree: Tree,
    byRole: z.record(z.string(), Person),
    owner: Person.nullable(),
    size: z.enum(["s", "m"]).nullable(),
    deputy: Person.describe("Stands in"),
    at: dateTime(),
  }),
);

function notesApi() {
  const notes = controller({
    tag: "notes",
    description: "Things to remember",
    responses: { [HttpStatus.Conflict]: "Locked" },
  })
    .get(
      "/notes",
      { summary: "List", access: "optional", query: { q: z.string().nullable() }, returns: z.array(Note) },
      none,
    )
    .put(
      "/notes/{id}",
      {
        summary: "Replace",
        description: "All of it",
        params: { id: requirement.positiveInt },
        rateLimit: "notes",
        scopes: ["write"],
        body: Note,
        permit: () => true,
        returns: Note,
        responses: { [HttpStatus.NotFound]: "No such note" },
      },
      none,
    )
    .get("/ping", { access: "public" }, none)
    .post("/mixtures", { area: "lab", body: Mixture, returns: page(Mixture) }, none)
    .get("/secrets", { area: "internal" }, none);
  return serving(notes, {
    rateLimiters: { notes: { policy: "fixed_window", limit: 1, intervalSeconds: 1 } },
    openapi: {
      title: "Notes <b>",
      license: { name: "MIT", identifier: "MIT" },
      oauth: { authorizationUrl: "https://id.test/authorize", tokenUrl: "https://id.test/token" },
      areas: { lab: { title: "Lab" }, internal: { serve: false } },
    },
  });
}

describe("the document", () => {
  const { api, call } = notesApi();
  const { paths, tags, components, openapi } = api.document();

  it("takes tags, texts, parameters, bodies and security from the declarations", () => {
    expect([openapi, tags]).toEqual(["3.1.0", [{ name: "notes", description: "Things to remember" }]]);
    expect(paths["/notes/{id}"].put).toMatchObject({
      operationId: "putNotesById",
      tags: ["notes"],
      summary: "Replace",
      description: "All of it",
      parameters: [{ name: "id", in: "path", required: true, schema: { type: "integer", minimum: 1 } }],
      requestBody: { required: true, content: { "application/json": { schema: ref("NoteInput") } } },
      security: [{ oauth2: ["write"] }],
    });
    expect(paths["/notes"].get.responses[200].content["application/json"].schema).toEqual({
      type: "array",
      items: ref("Note"),
    });
    expect([paths["/notes"].get.security, paths["/ping"].get.security]).toEqual([[{ oauth2: [] }, {}], []]);
    expect(components.securitySchemes.oauth2.flows.authorizationCode.scopes).toHaveProperty("write");
  });

  it("lists the answers that each step implies, and the declared ones", () => {
    const { responses } = paths["/notes/{id}"].put;
    expect(Object.keys(responses).join(" ")).toBe("200 400 401 403 404 409 413 415 422 429 503");
    expect([responses[404].description, responses[409].description]).toEqual(["No such note", "Locked"]);
    expect(Object.keys(paths["/ping"].get.responses)).toEqual(["204", "409"]);
  });

  it("gives each area only its own routes and the models that they use", async () => {
    const own = (document) => Object.keys(document.components.schemas).filter((name) => !/Problem|Bearer/.test(name));
    const lab = (await call("GET /openapi/lab.json")).body;
    expect([lab.info.title, Object.keys(lab.paths)]).toEqual(["Lab", ["/mixtures"]]);
    expect(own(lab)).toEqual(["Cat", "Dog", "Mixture", "MixturePage", "Person", "Pet", "Tree"]);
    expect(own(api.document())).toEqual(["Note", "NoteInput", "Person"]);
    for (const path of ["/openapi/internal.json", "/docs/internal"])
      expect((await call(`GET ${path}`)).status).toBe(404);
  });

  it("is the same as JSON, as YAML of either version, and in files, each time it is made", async () => {
    const [json, yaml] = [await call("GET /openapi.json"), await call("GET /openapi.yaml")];
    expect([json.body, parse(yaml.text), parse(yaml.text, { version: "1.1" })]).toEqual(Array(3).fill(api.document()));
    const folder = join(project(), "build");
    for (const [name, { text }] of Object.entries({ "api.json": json, "api.yaml": yaml })) {
      await writeOpenApi(notesApi().api, join(folder, name));
      expect(readFileSync(join(folder, name), "utf8")).toBe(text);
    }
    await expect(writeOpenApi(api, join(folder, "api.txt"))).rejects.toThrow(".json, .yaml or .yml");
  });

  it("leaves out a default that differs each time", () => {
    const body = model("Stamp", z.object({ at: dateTime().default(() => new Date()) }));
    expect(schemasOf({ body }).Stamp.properties.at).not.toHaveProperty("default");
  });

  it.each(["default", "lab"])("of the area %s passes Redocly's linter without a warning", (area) => {
    expect(lint(api.document(area))).toEqual([]);
  });

  it("has a reference page that escapes the title and may call only itself and the issuer", async () => {
    const { text, headers } = await call("GET /docs");
    expect(text).toContain("<title>Notes &lt;b&gt;</title>");
    expect(headers.get("content-security-policy")).toMatch(
      /script-src 'self';.*connect-src 'self' https:\/\/id.test;.*frame-ancestors 'none'/,
    );
    const etag = (await call("GET /docs/swagger-ui.css")).headers.get("etag");
    expect((await call("GET /docs/swagger-ui.css", { headers: { "if-none-match": etag } })).status).toBe(304);
    expect((await call("GET /docs/package.json")).status).toBe(404);
  });
});

describe("models", () => {
  const schemas = schemasOf({ body: Mixture, returns: page(Mixture) });

  it.each([
    ["a map", "byRole", { type: "object", propertyNames: { type: "string" }, additionalProperties: ref("Person") }],
    ["a nullable reference", "owner", { anyOf: [ref("Person"), { type: "null" }] }],
    ["a nullable enum", "size", { type: ["string", "null"], enum: ["s", "m", null] }],
    ["a described reference", "deputy", { ...ref("Person"), description: "Stands in" }],
    ["a date-time", "at", expect.objectContaining({ type: "string", format: "date-time" })],
  ])("describe %s", (_kind, property, schema) => {
    expect(schemas.Mixture.properties[property]).toEqual(schema);
  });

  it("may be recursive, generic, or a discriminated union", () => {
    expect(schemas.Tree.properties.children.items).toEqual(ref("Tree"));
    expect(schemas.MixturePage.properties.items).toEqual({ type: "array", items: ref("Mixture") });
    expect(schemas.Pet).toEqual({
      oneOf: [ref("Cat"), ref("Dog")],
      discriminator: { propertyName: "kind", mapping: { cat: ref("Cat").$ref, dog: ref("Dog").$ref } },
    });
  });

  it("have two forms where defaults or read-only properties differ, and so do those that hold them", () => {
    const Board = model("Board", z.object({ notes: z.array(Note) }));
    const { Note: sent, NoteInput: received, BoardInput, PersonInput } = schemasOf({ body: Board, returns: Board });
    expect([sent.required, received.required]).toEqual([["id", "answer", "author"], ["author"]]);
    expect(sent.properties.id).toMatchObject({ type: "integer", readOnly: true });
    expect(received.properties.id).toMatchObject({ type: "null", readOnly: true });
    expect([BoardInput.properties.notes.items, PersonInput]).toEqual([ref("NoteInput"), undefined]);
  });

  it("stop the start when two different ones have one name", () => {
    const Other = model("Person", z.object({ age: z.int() }));
    expect(() => schemasOf({ body: Person, returns: Other })).toThrow('Two different models are named "Person"');
    const clash = z.object({ note: Note, other: model("NoteInput", z.string()) });
    expect(() => schemasOf({ body: Note, returns: clash })).toThrow('has the name of the request form of "Note"');
  });

  it("must name a recursive type", () => {
    const nameless = z.lazy(() => z.array(nameless));
    expect(() => schemasOf({ body: nameless })).toThrow("A recursive type needs a name");
  });
});

it("describes another kind of credentials with securityScheme", () => {
  const securityScheme = { type: "apiKey", in: "cookie", name: "session" };
  const { components, paths } = oneRoute({ access: "required" }, { openapi: { securityScheme } }).api.document();
  expect([components.securitySchemes, paths["/it"].post.security]).toEqual([{ auth: securityScheme }, [{ auth: [] }]]);
});
