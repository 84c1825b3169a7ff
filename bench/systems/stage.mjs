import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Connection, requestText } from "../load/connection.mjs";

const START_LIMIT_MS = 60_000;
const probe = new URL("../servers/probe.mjs", import.meta.url).href;

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

export function hasEnded(child) {
  return child.exitCode !== null || child.signalCode !== null;
}

/** One request on a connection of its own. */
export async function get(port, path) {
  const connection = new Connection(port);
  try {
    return await connection.send(requestText("GET", path, { host: `127.0.0.1:${port}` }));
  } finally {
    connection.close();
  }
}

/** The processes and temporary folders of one row. */
export class Stage {
  #children = [];
  #folders = [];

  folder() {
    this.#folders.push(mkdtempSync(join(tmpdir(), "portico-bench-")));
    return this.#folders.at(-1);
  }

  /** Its output goes to a file, as a service's would. `failure` makes an error that quotes the end of it. */
  spawn(command, args, { ipc = false, stopSignal = "SIGTERM", ...options }) {
    const logPath = join(this.folder(), "output.log");
    const log = openSync(logPath, "w");
    const child = spawn(command, args, { ...options, stdio: ["ignore", log, log, ...(ipc ? ["ipc"] : [])] });
    closeSync(log);
    const failure = (what) => new Error(`${what}:\n${readFileSync(logPath, "utf8").slice(-2000)}`);
    const stop = async () => void (hasEnded(child) || (child.kill(stopSignal) && (await once(child, "exit"))));
    this.#children.push({ stop });
    return { child, failure, stop };
  }

  /** Starts a script, given from bench/, and waits until `readyPath` answers. */
  async server(script, { args = [], env, port, readyPath = "/" }) {
    const cwd = this.folder();
    const path = fileURLToPath(new URL(`../${script}`, import.meta.url));
    const began = performance.now();
    // Nothing else of the environment is passed on: every server runs with its defaults.
    const options = { cwd, env: { NODE_ENV: "production", PORT: port, ...env }, ipc: true };
    const { child, failure, stop } = this.spawn(process.execPath, ["--import", probe, path, ...args], options);
    while (!((await get(port, readyPath).catch(() => undefined))?.status < 500)) {
      if (hasEnded(child) || performance.now() - began > START_LIMIT_MS) throw failure(`${script} did not start`);
      await pause(4);
    }
    const readyMs = performance.now() - began;

    const ended = once(child, "exit").then(() => []);
    async function ask(question, argument) {
      child.send({ question, argument }, () => {});
      const [message] = await Promise.race([once(child, "message"), ended]);
      if (!message) throw failure(`${script} has ended`);
      return message.answer;
    }
    return { port, readyMs, ask, stop };
  }

  async clear() {
    for (const { stop } of this.#children.splice(0).reverse()) await stop();
    for (const folder of this.#folders.splice(0)) rmSync(folder, { recursive: true, force: true });
  }
}
