import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { chownSync, existsSync, readdirSync, realpathSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import pg from "pg";
import { freePort, hasEnded } from "./stage.mjs";

const DEBIAN = "/usr/lib/postgresql";

/** The folder of the server's programs, if they are installed. */
export function postgresFolder() {
  const debian = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
  const candidates = [...process.env.PATH.split(delimiter), ...debian.reverse()].map((path) => join(path, "initdb"));
  const initdb = candidates.find((path) => existsSync(path));
  return initdb && dirname(realpathSync(initdb));
}

async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(text).finally(() => client.end());
}

/** A server with PostgreSQL's defaults, so every commit reaches the disk. It gives a function that makes a database. */
export async function startPostgres(stage) {
  const [cwd, port, password] = [stage.folder(), await freePort(), randomUUID()];
  writeFileSync(join(cwd, "password"), password);
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  const owner = process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
  if (owner) chownSync(cwd, owner.uid, owner.gid);
  const options = { ...owner, cwd, env: { LC_ALL: "C" } };
  const initdb = ["-D", "data", "-U", "portico", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8"];
  execFileSync(join(postgresFolder(), "initdb"), initdb, options);

  const args = ["-D", "data", "-h", "127.0.0.1", "-p", String(port), "-k", ""];
  const { child, failure } = stage.spawn(join(postgresFolder(), "postgres"), args, {
    ...options,
    stopSignal: "SIGINT",
  });
  const urlOf = (database) => `postgres://portico:${password}@127.0.0.1:${port}/${database}`;
  for (let tries = 0; await query(urlOf("postgres"), "select 1").catch(() => true); tries++) {
    if (hasEnded(child) || tries > 300) throw failure("PostgreSQL did not start");
    await pause(100);
  }
  return async (name) => {
    await query(urlOf("postgres"), `create database ${name}`);
    return urlOf(name);
  };
}
