import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compile, project, ROOT, runNode } from "./compiling.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const snippetsOf = (path) => [...read(path).matchAll(/^```ts\n(.*?)^```/gms)].map((match) => match[1]).join("\n");

describe("types", () => {
  it("infers what handlers get, and refuses to compile wrong code", () => {
    const folder = project({ "usage.ts": read("test/api/typed-usage.ts") });
    expect(compile(folder, "--noEmit")).toEqual({ status: 0, output: "" });
  });

  it("words compile errors in the application's terms", () => {
    const source = `import { controller, requirement, z } from "portico/api";
      controller().get("/{id}", { params: { key: requirement.digits } }, () => {});
      controller().get("/", { returns: z.object({ name: z.string() }) }, () => ({ name: 1 }));`;
    const { output } = compile(project({ "wrong.ts": source }), "--noEmit");
    expect(output).toContain("The path has no parameter {key}");
    expect(output).toContain("Type 'number' is not assignable to type 'string'");
    expect(output.length).toBeLessThan(1000);
  });

  it("lets a project that emits declarations export its models and controllers", () => {
    const source = `import { controller, dateTime, model, notBlank, page, readOnly, z } from "portico/api";
      export const Note = model("Note", z.object({ at: readOnly(dateTime()), text: notBlank(z.string()) }));
      export const Notes = page(Note);
      export const notes = controller().post("/", { body: Note }, () => {});`;
    expect(compile(project({ "notes.ts": source }), "--declaration")).toEqual({ status: 0, output: "" });
  });
});

describe("the snippets in the docs", () => {
  it("compile in the guide", () => {
    const source = snippetsOf("docs/api-kit.md");
    expect(source).toContain("createApi(");
    expect(compile(project({ "guide.ts": source }), "--noEmit")).toEqual({ status: 0, output: "" });
  });

  it("compile in the page on describers, and give the schemas that it quotes", () => {
    const source = `${snippetsOf("docs/describers.md")}\nconsole.log(JSON.stringify(api.document().components.schemas));`;
    const folder = project({ "page.ts": source });
    expect(compile(folder)).toEqual({ status: 0, output: "" });
    const { Money, Status } = JSON.parse(runNode(folder, ["page.js"]).output);
    expect(read("docs/describers.md")).toContain(`\`${JSON.stringify(Money)}\``);
    expect(read("docs/describers.md")).toContain(`\`${JSON.stringify(Status)}\``);
  });
});

describe("the entry portico/api", () => {
  it("exports no value that the docs leave out", async () => {
    const docs = read("docs/api-kit.md") + read("docs/describers.md");
    const names = Object.keys(await import("../../src/api/index.js"));
    expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(docs))).toEqual([]);
  });

  it("serves a request without loading the server, a native module, or what it needs only later", () => {
    const folder = project({
      "hooks.js": `import { writeSync } from "node:fs";
        export function load(url, context, next) { writeSync(1, url + "\\n"); return next(url, context); }`,
      "main.js": `import { register } from "node:module";
        register("./hooks.js", import.meta.url);
        const { controller, createApi } = await import("portico/api");
        const api = createApi({ controllers: [controller().get("/", { access: "public" }, () => {})] });
        process.exitCode = api.fetch(new Request("http://localhost/")).status === 204 ? 0 : 1;`,
    });
    const { status, output } = runNode(folder, ["--no-addons", "main.js"]);
    expect(status).toBe(0);
    const files = output.split("\n").filter((line) => line.startsWith("file:"));
    const packageOf = (url) => /.*node_modules\/([^/]+)/.exec(url)?.[1] ?? /\/(dist\/[^/]+)/.exec(url)[1];
    expect([...new Set(files.map(packageOf))].sort()).toEqual(["dist/api", "hono", "ipaddr.js", "lru-cache", "zod"]);
    expect(files.filter((url) => url.includes("/api/reference/"))).toEqual([]);
  });
});
