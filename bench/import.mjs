// Times `portico user import` beside a running server, and how long that server's refreshes wait meanwhile.
// Usage: npm run build && node bench/import.mjs [rows]
// It uses SQLite in a temporary folder, or the empty PostgreSQL database at IMPORT_DATABASE_URL.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { hashSync } from "@node-rs/bcrypt";

const rows = Number(process.argv[2] ?? 100_000);
const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "portico-import-"));
const env = { PORTICO_PORT: "0", PORTICO_LOG_LEVEL: "silent", PORTICO_DATABASE_URL: process.env.IMPORT_DATABASE_URL };
const password = "a password for measuring";

async function portico(line) {
  const { stdout } = await promisify(execFile)(process.execPath, [main, ...line.split(" "), "--json"], { cwd, env });
  return JSON.parse(stdout);
}

async function timed(work) {
  const start = performance.now();
  return { result: await work(), millis: Math.round(performance.now() - start) };
}

function writeFiles() {
  const hash = hashSync(password, 10);
  const lines = Array.from({ length: rows }, (_, index) => {
    // Scattered, as real names are, so that no index is filled in order.
    const [name, family, host] = [7919, 104_729, 31].map((step) => ((index * step) % 1_000_003).toString(36));
    const region = index % 500;
    return `${name} ${index},${host}.${index}@example.org,Jürgen,${family},${region}:Region ${region},${hash}`;
  });
  writeFileSync(join(cwd, "users.csv"), `username,email,given_name,family_name,regions,hash\n${lines.join("\n")}\n`);
  writeFileSync(join(cwd, "one.csv"), `username,hash\nwatcher,${hash}\n`);
}

async function refreshingUntil(work, token) {
  let { refresh_token } = await token({ grant_type: "password", username: "watcher", password });
  const seen = { refreshes: 0, refused: 0, longestRefreshMillis: 0 };
  let done = false;
  const working = timed(work).finally(() => {
    done = true;
  });
  working.catch(() => {});
  while (!done) {
    const { result, millis } = await timed(() => token({ grant_type: "refresh_token", refresh_token }));
    refresh_token = result.refresh_token ?? refresh_token;
    seen[result.error ? "refused" : "refreshes"]++;
    seen.longestRefreshMillis = Math.max(seen.longestRefreshMillis, millis);
    await pause(20);
  }
  return { millis: (await working).millis, ...seen };
}

let server;
try {
  writeFiles();
  await portico("user import one.csv");
  const client = await portico("oauth-client add --identifier app --confidential --grant-types password,refresh_token");
  server = spawn(process.execPath, [main, "serve"], { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  let port;
  while (!port) port = /listening on \S+:(\d+)/.exec(String(await once(server.stdout, "data")))?.[1];
  const token = async (fields) => {
    const body = new URLSearchParams({ client_id: "app", client_secret: client.secret, ...fields });
    return (await fetch(`http://127.0.0.1:${port}/oauth/token`, { method: "POST", body })).json();
  };
  console.table({
    import: await refreshingUntil(() => portico("user import users.csv"), token),
    "the same again": await refreshingUntil(() => portico("user import users.csv"), token),
    export: await refreshingUntil(() => portico("user export --output export.csv"), token),
  });
  console.log(`${rows} rows; load average ${loadavg()[0].toFixed(1)}`);
} finally {
  if (server?.kill()) await once(server, "exit");
  rmSync(cwd, { recursive: true, force: true });
}
