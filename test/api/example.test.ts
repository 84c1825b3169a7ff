import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { App, answerOf } from "../support/app.js";
import { violations } from "../support/axe.js";
import { useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";
import { compile, lint, project, ROOT, runNode } from "./compiling.js";
import { execute, openReference, signIn } from "./reference-page.js";

let example;
let printed = "";
let url;
let user;
let script;
let site;

beforeAll(async () => {
  const env = { ...process.env, PORT: "0" };
  example = spawn(process.execPath, ["examples/dist/api/main.js"], {
    cwd: ROOT,
    env,
    stdio: ["ignore", "pipe", "pipe"],
  });
  await new Promise((resolve, reject) => {
    for (const stream of [example.stdout, example.stderr]) {
      stream.on("data", (text) => {
        printed += text;
        if (printed.includes("Ctrl-C")) resolve();
      });
    }
    example.on("exit", () => reject(new Error(printed)));
  });
  url = /Example API +(\S+)/.exec(printed)[1];
  site = { issuer: /Portico +(http\S+)/.exec(printed)[1] };
  user = /sign in as (?<username>\S+) with the password (?<password>\S+)/.exec(printed).groups;
  script = new App(site, /-u (?<identifier>\S+):(?<secret>\S+)/.exec(printed).groups);
});

afterAll(() => example?.kill() && once(example, "exit"));

// The tests block this process while they compile, and would then meet connections that the server has closed.
const unpooled = { connection: "close" };
const get = (path, token) =>
  answerOf(fetch(url + path, { headers: { ...unpooled, authorization: `Bearer ${token}` } }));
const forApi = () => ({ scope: "examples", resource: url });

describe("the example API", () => {
  it("prints commands that get a token and call it", needing("curl"), async () => {
    const commands = [...printed.matchAll(/^ {2}(curl (?:.*\\\n)*.*)/gm)].map((match) => match[1]);
    const run = async (command, TOKEN) =>
      JSON.parse((await promisify(execFile)("sh", ["-c", command], { env: { PATH: process.env.PATH, TOKEN } })).stdout);
    expect(commands).toHaveLength(3);
    for (const command of commands.slice(0, 2)) {
      const { access_token } = await run(command);
      expect(await run(commands[2], access_token)).toMatchObject({ id: 1, budget: "12.34 EUR", status: "active" });
    }
  });

  it("refuses Portico's tokens for another audience", async () => {
    const { body } = await script.password(user, { scope: "examples" });
    expect(await get("/examples", body.access_token)).toMatchObject({ status: 401, body: { error: "invalid_token" } });
  });

  it("lets 30 calls for one example pass at once, and counts each example apart", async () => {
    const token = (await script.clientCredentials(forApi())).body.access_token;
    const started = Date.now();
    const answers = await Promise.all(Array.from({ length: 50 }, () => get("/examples/77", token)));
    const passed = answers.filter(({ status }) => status === 404).length;
    expect(passed).toBeGreaterThanOrEqual(30);
    expect(passed).toBeLessThanOrEqual(30 + (Date.now() - started) / 5000);
    expect(answers.filter(({ status }) => status === 429)).toHaveLength(50 - passed);
    expect((await get("/examples/78", token)).status).toBe(404);
  });

  it("serves a client that openapi-typescript generates, with tokens of three grants", async () => {
    const redirectUri = `${url}/docs/oauth2-redirect.html`;
    const tokens = {
      password: (await script.password(user, forApi())).body.access_token,
      code: (await new App(site, { identifier: "example-reference", redirectUri }).signIn(user, forApi())).access_token,
      machine: (await script.clientCredentials(forApi())).body.access_token,
    };
    const folder = project({ "client.ts": CLIENT });
    writeFileSync(join(folder, "openapi.json"), JSON.stringify((await get("/openapi.json")).body));
    const generator = join(ROOT, "test/client-generator/node_modules/openapi-typescript/bin/cli.js");
    const flags = ["-o", "schema.ts", "--default-non-nullable", "false", "--enum"];
    expect(runNode(folder, [generator, "openapi.json", ...flags])).toMatchObject({ status: 0 });
    expect(compile(folder)).toEqual({ status: 0, output: "" });

    const { output } = runNode(folder, ["client.js"], { API: url, TOKENS: JSON.stringify(tokens) });
    const reads = { budget: "12.34 EUR", active: ["Bread rescue"] };
    const writes = { ...reads, private: 200, created: [200, "ada", "0.05 EUR"], shortDescription: 400 };
    expect(JSON.parse(output)).toEqual({
      password: writes,
      code: writes,
      machine: { ...reads, private: 403, created: [403, null, null], shortDescription: 403 },
    });
  });

  it("has a document with Money and the decorated Status, which passes Redocly's linter", async () => {
    const document = (await get("/openapi.json")).body;
    const { Money, Status } = document.components.schemas;
    expect(Money).toEqual({ type: "string", example: "12.34 EUR", description: expect.any(String) });
    expect(Status).toEqual({
      type: "string",
      enum: ["active", "inactive", "pending"],
      "x-enum-varnames": ["ACTIVE", "INACTIVE", "PENDING"],
    });
    expect(lint(document)).toEqual([]);
  });
});

describe("the example's reference page", { ...needing("chromium"), timeout: 180_000 }, () => {
  const chromium = useChromium();

  it("shows the API, signs in through Portico and makes a call, loading nothing from elsewhere", async () => {
    const page = await chromium.page();
    const { origins, errors } = await openReference(page, `${url}/docs`);
    expect(await page.locator(".opblock-summary-path").allInnerTexts()).toHaveLength(3);
    await signIn(page, user);
    const answer = await execute(page, "getExamplesByExampleId", { exampleId: "2" });
    expect(answer).toMatchObject({ status: 200, body: { name: "Seed swap", ownerId: "ada" } });
    expect([...origins].sort()).toEqual([url, site.issuer].sort());
    expect(errors).toEqual([]);
    expect(await violations(page)).toEqual([]);
  });

  it("is accessible in the dark and on a phone, with a request body and the sign-in dialog open", async () => {
    const page = await chromium.page({ colorScheme: "dark", viewport: { width: 375, height: 700 } });
    await openReference(page, `${url}/docs`);
    await page.click("#operations-example-postExamples .opblock-summary-control");
    await page.click(".try-out__btn");
    expect(await violations(page)).toEqual([]);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);
    await page.click(".scheme-container .authorize");
    expect(await violations(page)).toEqual([]);
  });
});

const CLIENT = `import createClient from "openapi-fetch";
import { type paths, Status } from "./schema.js";

const results: Record<string, object> = {};
for (const [grant, token] of Object.entries<string>(JSON.parse(process.env.TOKENS ?? ""))) {
  const api = createClient<paths>({ baseUrl: process.env.API, headers: { authorization: "Bearer " + token } });
  const one = (exampleId: number) => api.GET("/examples/{exampleId}", { params: { path: { exampleId } } });
  const list = await api.GET("/examples", { params: { query: { status: [Status.ACTIVE, Status.INACTIVE] } } });
  const { response, data } = await api.POST("/examples", { body: { name: "Tool shed", budget: "0.05 EUR" } });
  results[grant] = {
    budget: (await one(1)).data?.budget,
    active: list.data?.items.map((example) => example.name),
    private: (await one(2)).response.status,
    created: [response.status, data?.ownerId, data?.budget],
    shortDescription: (await api.POST("/examples", { body: { name: "Tool shed", isPublic: true } })).response.status,
  };
  // @ts-expect-error: an example needs a name
  void (() => api.POST("/examples", { body: { isPublic: true } }));
}
console.log(JSON.stringify(results));`;
