import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { settingsFromEnvironment } from "../../src/config/environment.js";
import { parseSettings } from "../../src/config/settings.js";
import type { Core } from "../../src/core.js";
import { App, answerOf } from "./app.js";
import { Browser } from "./browser.js";
import { type Database, databaseUrlFor } from "./postgres.js";

type Environment = Record<string, string | undefined>;

interface RunOptions {
  env?: Environment;
  /** Written to the command's stdin. */
  input?: string;
}

/** The path of the built `portico` command, which is brought up to date once per run. */
export const builtCommand = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** A running `portico` command and what it has written so far. */
class Command {
  stdout = "";
  stderr = "";
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;

  constructor(readonly child: ChildProcess) {
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text) => {
        this[name] += text;
      });
    }
    this.exited = once(child, "close").then(([code]) => code);
  }

  stop(signal: NodeJS.Signals = "SIGTERM") {
    this.child.kill(signal);
    return this.exited;
  }
}

/** `portico serve`. It is a `Site` for `App` and `Browser`, also when its issuer names a proxy that is not there. */
export class ServerProcess extends Command {
  issuer: string;
  port: number;
  setupLink: string | undefined;

  async ready() {
    await new Promise<void>((resolve, reject) => {
      this.child.stdout.on("data", () => /listening on .*\n/.test(this.stdout) && resolve());
      this.exited.then((code) => reject(new Error(`portico serve ended with ${code}: ${this.stderr}`)));
    });
    const [, issuer, port] = /serving (\S+) and listening on \S+:(\d+)/.exec(this.stdout);
    return Object.assign(this, { issuer, port: Number(port), setupLink: /\S+\/setup\S+/.exec(this.stdout)?.[0] });
  }

  /** The JSON log lines so far. */
  get log(): Record<string, unknown>[] {
    return (this.stderr.match(/^\{.*\n/gm) ?? []).map((line) => JSON.parse(line));
  }

  /** Takes a path below the issuer, or a URL on the issuer's origin. Follows no redirect. */
  readonly fetch = (target: string | URL, init: RequestInit = {}) => {
    const url = new URL(String(target).startsWith("/") ? this.issuer + target : target);
    if (url.origin !== new URL(this.issuer).origin) throw new Error(`${url} is not on this server`);
    return fetch(`http://127.0.0.1:${this.port}${url.pathname}${url.search}`, { redirect: "manual", ...init });
  };

  get(target: string, headers: Record<string, string> = {}) {
    return answerOf(this.fetch(target, { headers }));
  }

  browser(headers: Record<string, string> = {}) {
    return new Browser(this, headers);
  }
}

interface InstallationOptions {
  database?: Database;
  /** For every command. The port is a free one, and the issuer follows it, unless they are set here. */
  env?: Environment;
}

let serial = 0;

/** A temporary folder and a database, on which the built command runs. */
export class Installation {
  /** The commands' working directory. */
  folder: string;
  dataDir: string;
  env: Environment;
  private readonly commands: Command[] = [];

  async create({ database = "sqlite", env }: InstallationOptions = {}) {
    this.folder = mkdtempSync(join(tmpdir(), "portico-process-"));
    this.dataDir = join(this.folder, "data");
    const PORTICO_DATABASE_URL = await databaseUrlFor(database);
    this.env = { PORTICO_PORT: "0", PORTICO_DATA_DIR: this.dataDir, PORTICO_DATABASE_URL, ...env };
    return this;
  }

  /** Starts a node and waits until it is ready. */
  async serve(env: Environment = {}) {
    const server = new ServerProcess(this.spawn(["serve"], env));
    this.commands.push(server);
    return server.ready();
  }

  /** Runs a command to its end. With `--json`, `json` is what it printed. */
  async run(args: string[], { env = {}, input = "" }: RunOptions = {}) {
    const command = new Command(this.spawn(args, env));
    this.commands.push(command);
    command.child.stdin.on("error", () => {}).end(input);
    const code = await command.exited;
    const { stdout, stderr } = command;
    return { code, stdout, stderr, json: args.includes("--json") && stdout ? JSON.parse(stdout) : undefined };
  }

  /** Acts on the installation from this process, which is quicker than a command. */
  async withCore<Result>(work: (core: Core) => Promise<Result>) {
    const { openCore } = await import("../../src/core.js");
    const core = await openCore(parseSettings(settingsFromEnvironment(this.env)), {});
    try {
      return await work(core);
    } finally {
      await core.close();
    }
  }

  /** A confidential client with a fresh identifier, unless `input` says otherwise. It talks to `server`. */
  async addClient(server: ServerProcess, input: Record<string, unknown> = {}) {
    const defaults = { name: "Test app", confidential: true, redirectUris: ["https://app.example/cb"] };
    const values = { identifier: `app-${++serial}`, ...defaults, ...input };
    const { client, secret } = await this.withCore((core) => core.clients.add({ id: "test" }, values));
    return new App(server, { identifier: client.identifier, secret, redirectUri: client.redirectUris[0] });
  }

  /** A user with a fresh name, an address and a password, unless `input` says otherwise. */
  async addUser(input: Record<string, unknown> = {}) {
    const username = `user${++serial}`;
    const values = { username, email: `${username}@example.org`, password: "correct horse battery staple", ...input };
    const user = await this.withCore((core) => core.builtIn.users.add({ id: "test" }, values));
    return { ...user, password: values.password };
  }

  async remove() {
    await Promise.all(this.commands.map((command) => command.stop("SIGKILL")));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private spawn(args: string[], env: Environment) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("PORTICO_"));
    const options = { cwd: this.folder, env: { ...Object.fromEntries(inherited), ...this.env, ...env } };
    return spawn(process.execPath, [builtCommand, ...args], options);
  }
}

/** One installation for all the tests of this file or `describe` block. */
export function useInstallation(options?: InstallationOptions) {
  const installation = new Installation();
  beforeAll(async () => void (await installation.create(options)));
  afterAll(() => installation.remove());
  return installation;
}

/** An installation for the running test alone. */
export function ownInstallation(options?: InstallationOptions) {
  const installation = new Installation();
  onTestFinished(() => installation.remove());
  return installation.create(options);
}
