import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));

/** A temporary folder with a git repository of the working tree, in which packages are made and installed. */
export class Workshop {
  readonly folder = mkdtempSync(join(tmpdir(), "portico-package-"));
  readonly repository = join(this.folder, "repository");
  readonly env = {
    // What npm tells its scripts about this checkout must not reach the other installations.
    ...Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^(PORTICO_|npm_(?!config)|NODE_ENV)/.test(name)),
    ),
    npm_config_local_prefix: undefined,
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_prefer_offline: "true",
    npm_config_better_sqlite3_local_prebuilds: this.folder,
  };

  async prepare() {
    const filter = (path: string) => !["node_modules", ".git", "dist"].includes(basename(path));
    cpSync(checkout, this.repository, { recursive: true, filter });
    const author = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
    for (const args of [["init"], ["add", "--all"], [...author, "commit", "-m", "Working tree"]]) {
      await this.run(this.repository, "git", ...args);
    }
    await this.offerSqliteBinary();
  }

  /** Gives stdout, and throws with all the output if the program fails. */
  async run(cwd: string, program: string, ...args: string[]) {
    const { stdout } = await promisify(execFile)(program, args, { cwd, env: this.env }).catch((error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    });
    return stdout;
  }

  emptyFolder(name: string) {
    mkdirSync(join(this.folder, name));
    return join(this.folder, name);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** better-sqlite3's install script takes this as its download. Where it can reach none, it compiles for minutes. */
  private async offerSqliteBinary() {
    const installed = join(checkout, "node_modules/better-sqlite3");
    const { version } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
    const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}`;
    await this.run(installed, "tar", "czf", join(this.folder, `${name}.tar.gz`), "build/Release/better_sqlite3.node");
  }
}
