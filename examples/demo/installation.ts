import { type ChildProcessByStdio, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

const command = fileURLToPath(new URL("dist/cli/main.js", import.meta.resolve("portico/package.json")));

/** The `portico` command on a temporary folder. It sees no `.env` and no `PORTICO_` variable, so it meets no real data. */
export class Installation {
  private readonly folder = mkdtempSync(join(tmpdir(), "portico-demo-"));
  private readonly running = new Set<ChildProcessByStdio<Writable, Readable, null>>();

  /** Gives what the command prints with `--json`. */
  async run<Result>(args: string[], input = ""): Promise<Result> {
    const child = this.spawn(args);
    child.stdin.end(input);
    const [output, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
    if (code !== 0) throw new Error(`portico ${args.join(" ")} failed`);
    return JSON.parse(output);
  }

  /** Serves on a free port, and gives the issuer. */
  async serve(): Promise<string> {
    for await (const line of createInterface(this.spawn(["serve"], false).stdout)) {
      const issuer = /serving (\S+)/.exec(line)?.[1];
      if (issuer) return issuer;
    }
    throw new Error("portico serve failed");
  }

  async remove(): Promise<void> {
    await Promise.all([...this.running].map((child) => child.kill() && once(child, "exit")));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private spawn(args: string[], json = true): ChildProcessByStdio<Writable, Readable, null> {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("PORTICO_"));
    const settings = { PORTICO_PORT: "0", PORTICO_SITE_NAME: "Portico demo", PORTICO_LOG_LEVEL: "warn" };
    const child = spawn(process.execPath, [command, ...args, ...(json ? ["--json"] : [])], {
      cwd: this.folder,
      env: { ...Object.fromEntries(inherited), ...settings },
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.running.add(child);
    return child.on("exit", () => this.running.delete(child));
  }
}
