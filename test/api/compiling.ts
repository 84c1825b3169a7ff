import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A user's project with these files, which has the built package installed. It is removed after the test. */
export function project(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "portico-api-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/portico"), "junction");
  for (const name of ["@types", "@hono", "hono", "openapi-fetch", "vitest"]) {
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name), "junction");
  }
  const compilerOptions = { strict: true, module: "nodenext", target: "es2023", types: ["node"], skipLibCheck: true };
  const all = { "package.json": '{"type":"module"}', "tsconfig.json": JSON.stringify({ compilerOptions }), ...files };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
  return folder;
}

export function runNode(folder, args, env = {}) {
  const options = { cwd: folder, encoding: "utf8", env: { ...process.env, ...env } };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, output: stdout + stderr };
}

export function compile(folder, ...flags) {
  return runNode(folder, [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", ".", ...flags]);
}

/** Redocly's recommended rules, as `{ ruleId, severity, message }`. */
export function lint(document) {
  const folder = project({ "openapi.json": JSON.stringify(document) });
  const cli = join(ROOT, "node_modules/@redocly/cli/bin/cli.js");
  const env = { ...process.env, REDOCLY_TELEMETRY: "off", REDOCLY_SUPPRESS_UPDATE_NOTICE: "true" };
  const args = [cli, "lint", "openapi.json", "--extends=recommended", "--format=json"];
  return JSON.parse(spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8", env }).stdout).problems;
}
