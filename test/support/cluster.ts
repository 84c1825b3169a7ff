import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chownSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { programPath } from "./programs.js";

/** One of the programs that come with the server, such as `pg_dump`. */
export function postgresProgram(name: string) {
  return join(dirname(realpathSync(programPath("postgres"))), name);
}

/** PostgreSQL refuses to run as root. */
function owner() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync("id", [flag, "nobody"]));
  return { uid: id("-u"), gid: id("-g") };
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Stops the server when its input closes, so that it does not outlive a test run that was killed. */
const UNTIL_INPUT_CLOSES = 'exec 3<&0; "$@" & server=$!; (read -r _ <&3; kill -INT $server) 2>&- & wait $server';

/** A PostgreSQL server on loopback, with its files in a temporary folder. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), "portico-postgres-"));
  const data = join(folder, "data");
  const password = randomUUID();
  const user = owner();
  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: "C" } };
  writeFileSync(join(folder, "password"), password, { mode: 0o644 });
  if (user) chownSync(folder, user.uid, user.gid);
  const initdb = ["-D", data, "-U", "portico", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-sync"];
  await promisify(execFile)(postgresProgram("initdb"), initdb, options);
  const port = await freePort();
  // No test cuts the machine's power, so nothing needs to reach the disk.
  const settings = [`port=${port}`, "listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off"];
  const command = [postgresProgram("postgres"), "-D", data, "-N", "300", ...settings.flatMap((text) => ["-c", text])];
  let server: ChildProcess | undefined;

  function start() {
    const child = spawn("sh", ["-c", UNTIL_INPUT_CLOSES, "sh", ...command], { ...options, stdio: "pipe" });
    server = child;
    return new Promise<void>((resolve, reject) => {
      let log = "";
      child.stderr.on("data", (chunk) => {
        log = log.slice(-4000) + chunk;
        if (log.includes("ready to accept connections")) resolve();
      });
      child.on("exit", () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
    });
  }

  async function stop() {
    const child = server;
    server = undefined;
    if (!child || child.exitCode !== null) return;
    child.stdin?.end();
    await once(child, "exit");
  }

  async function remove() {
    await stop();
    rmSync(folder, { recursive: true, force: true });
  }

  await start();
  return { url: `postgres://portico:${password}@127.0.0.1:${port}/postgres`, start, stop, remove };
}
