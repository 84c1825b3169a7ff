// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
// Usage: node scripts/ensure.mjs [--examples] [--force] [--no-install]
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const force = process.argv.includes("--force");
const compiler = "node_modules/typescript/bin/tsc";

function fingerprint(paths) {
  const hash = createHash("sha256");
  const add = (path) => hash.update(path).update(readFileSync(path));
  const walk = (folder) => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isFile()) add(join(folder, entry.name));
      else if (entry.isDirectory() && !["dist", "node_modules"].includes(entry.name)) walk(join(folder, entry.name));
    }
  };
  for (const path of paths) path.includes(".") ? add(path) : walk(path);
  return hash.digest("hex");
}

function run(command, args, options) {
  // Progress goes to stderr, so that a command's own output stays clean.
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  if (!existsSync("node_modules/.package-lock.json")) return false;
  const installed = JSON.parse(readFileSync("node_modules/.package-lock.json", "utf8")).packages;
  const wanted = JSON.parse(readFileSync("package-lock.json", "utf8")).packages;
  return Object.entries(wanted).every(
    ([path, { version, optional }]) =>
      !path.startsWith("node_modules/") || optional || installed[path]?.version === version,
  );
}

function build(project, inputs) {
  const stamp = join(project, "dist/.built");
  const current = fingerprint(inputs);
  if (!force && existsSync(stamp) && readFileSync(stamp, "utf8") === current) return;
  if (!existsSync(compiler)) {
    console.error('Building needs the development dependencies. Run "npm ci --include=dev" first.');
    process.exit(1);
  }
  console.error(`Building ${project === "." ? "Portico" : project}…`);
  rmSync(join(project, "dist"), { recursive: true, force: true });
  run(process.execPath, [compiler, "-p", project]);
  if (project === ".") run(process.execPath, ["scripts/bundle.mjs"]);
  writeFileSync(stamp, current);
}

if (!process.argv.includes("--no-install") && !isInstalled()) {
  console.error("Installing dependencies…");
  run("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"], { shell: process.platform === "win32" });
}
build(".", ["src", "scripts", "tsconfig.json", "package-lock.json"]);
if (process.argv.includes("--examples")) build("examples", ["examples", "src"]);
