import { spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { App } from "../support/app.js";
import { ServerProcess } from "../support/process.js";
import { checkout, Workshop } from "./workshop.js";

const workshop = new Workshop();
const tool = (name: string) => join(checkout, "node_modules/.bin", name);
let tarball: string;

beforeAll(async () => {
  await workshop.prepare();
  const packed = await workshop.run(checkout, "npm", "pack", "--silent", "--pack-destination", workshop.folder);
  tarball = join(workshop.folder, packed.trim());
});
afterAll(() => workshop.remove());

function serve(cwd: string, program: string, ...args: string[]) {
  const child = spawn(program, args, { cwd, env: { ...workshop.env, PORTICO_PORT: "0" }, detached: true });
  const server = new ServerProcess(child);
  onTestFinished(() => {
    // The group holds whatever npm started.
    if (child.stdout.readable) process.kill(-child.pid, "SIGKILL");
  });
  return server.ready();
}

/** What a newcomer does: opens the printed link, registers an app, and signs in to it. */
async function expectSignIn(server: ServerProcess, portico: (...args: string[]) => Promise<string>) {
  const user = { username: "ada", password: "a long enough password" };
  const browser = server.browser();
  const setup = await browser.open(server.setupLink);
  await setup.submit({ ...user, email: "ada@example.org" });
  const redirectUri = "https://app.example/cb";
  const add = `oauth-client add --identifier app --name App --confidential --redirect-uri ${redirectUri} --json`;
  const app = new App(server, { ...JSON.parse(await portico(...add.split(" "))), redirectUri });
  const { access_token } = await app.signIn(user);
  expect((await app.userinfo(access_token)).body.preferred_username).toBe("ada");

  const stylesheet = /href="([^"]+\.css[^"]*)"/.exec(setup.html)[1];
  for (const path of [new URL(stylesheet, server.issuer), "/admin", "/api/openapi.json"]) {
    expect(await browser.open(path)).toMatchObject({ status: 200 });
  }
}

async function expectToStopWithNpm(server: ServerProcess) {
  server.stop();
  await expect.poll(() => server.stderr, { timeout: 20_000 }).toContain('"msg":"stopped"');
}

const consumer = `
import { createPortico } from "portico";
import { controller, HttpStatus } from "portico/api";

const status: number = HttpStatus.Forbidden;
console.log(typeof createPortico, typeof controller, status);

// Were the types missing, these would be no errors.
export function misuse(): void {
  // @ts-expect-error
  createPortico(1);
  // @ts-expect-error
  controller(1);
}`;

it("satisfies publint, and holds neither sources nor data", async () => {
  await workshop.run(checkout, tool("publint"), "run", "--strict", tarball);
  const entries = (await workshop.run(checkout, "tar", "tzf", tarball)).trim().split("\n");
  const top = new Set(entries.map((entry) => entry.split("/")[1]));
  expect([...top].sort()).toEqual(["LICENSE", "README.md", "assets", "dist", "package.json", "presets"]);
});

describe.each([
  ["a tarball", () => tarball],
  ["a git URL", () => `git+${pathToFileURL(workshop.repository)}`],
])("Installed in an empty folder from %s", (name, source) => {
  let folder: string;
  beforeAll(async () => {
    folder = workshop.emptyFolder(name);
    await workshop.run(folder, "npm", "install", source());
  });

  it("serves a sign-in", async () => {
    const portico = join(folder, "node_modules/.bin/portico");
    const server = await serve(folder, "npx", "--no", "portico", "serve");
    await expectSignIn(server, (...args) => workshop.run(folder, portico, ...args));
    await expectToStopWithNpm(server);
  });

  it("gives both entries, with their types", async () => {
    writeFileSync(join(folder, "consumer.mts"), consumer);
    const nodeTypes = ["--types", "node", "--typeRoots", join(checkout, "node_modules/@types")];
    await workshop.run(folder, tool("tsc"), "--strict", "--module", "nodenext", ...nodeTypes, "consumer.mts");
    expect(await workshop.run(folder, process.execPath, "consumer.mjs")).toBe("function function 403\n");
  });
});

it("says how to mend an installation whose install scripts did not run, and that mends it", async () => {
  const folder = workshop.emptyFolder("no scripts");
  await workshop.run(folder, "npm", "install", "--ignore-scripts", tarball);
  const migrate = () => workshop.run(folder, join(folder, "node_modules/.bin/portico"), "migrate");
  await expect(migrate()).rejects.toThrow('Run "npm rebuild better-sqlite3"');
  await workshop.run(folder, "npm", "rebuild", "better-sqlite3");
  expect(await migrate()).toContain("Migrated");
});

it("installs, builds and serves with npm start in a fresh clone, and stops with npm", async () => {
  const clone = join(workshop.folder, "clone");
  await workshop.run(workshop.folder, "git", "clone", workshop.repository, clone);
  const server = await serve(clone, "npm", "start");
  await expectSignIn(server, (...args) => workshop.run(clone, "npx", "--no", "portico", ...args));
  expect(existsSync(join(clone, "data/portico.db"))).toBe(true);
  expect(await workshop.run(clone, "git", "status", "--porcelain")).toBe("");
  await expectToStopWithNpm(server);
});
