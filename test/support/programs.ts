import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

function onPath(names: string[], alsoIn: string[] = []) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", ...alsoIn];
  return firstThatExists(names.flatMap((name) => folders.map((folder) => join(folder, name))));
}

function firstThatExists(paths: string[]) {
  return paths.find((path) => existsSync(path));
}

/** Debian keeps the server's programs off the PATH, in one folder per version. */
function debianPostgresFolders() {
  const root = "/usr/lib/postgresql";
  const versions = existsSync(root) ? readdirSync(root).sort((a, b) => Number(b) - Number(a)) : [];
  return versions.map((version) => join(root, version, "bin"));
}

const hasAuthlib = (python: string) => spawnSync(python, ["-c", "import authlib, requests"]).status === 0;

/** The system programs that tests use: their Debian packages, and how each is found. */
const programs = {
  chromium: {
    packages: "chromium",
    find: () =>
      onPath(["chromium", "chromium-browser", "google-chrome"]) ??
      firstThatExists(["/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"]),
  },
  postgres: { packages: "postgresql", find: () => onPath(["postgres"], debianPostgresFolders()) },
  apache: {
    packages: "apache2 libapache2-mod-auth-openidc",
    find: () => (existsSync("/usr/lib/apache2/modules/mod_auth_openidc.so") ? onPath(["apache2"]) : undefined),
  },
  nginx: { packages: "nginx", find: () => onPath(["nginx"]) },
  /** The path is that of a Python which can import it. */
  authlib: {
    packages: "python3-authlib python3-requests",
    find: () => ["/usr/bin/python3", "python3"].find(hasAuthlib),
  },
  openssl: { packages: "openssl", find: () => onPath(["openssl"]) },
  curl: { packages: "curl", find: () => onPath(["curl"]) },
  php: { packages: "php-cli", find: () => onPath(["php"]) },
  /** Gives a command a terminal. */
  script: { packages: "bsdutils", find: () => (process.platform === "linux" ? onPath(["script"]) : undefined) },
  prlimit: { packages: "util-linux", find: () => onPath(["prlimit"]) },
};

export type Program = keyof typeof programs;

const found = new Map<Program, string | undefined>();

/** `TEST_WITHOUT=chromium,postgres` treats programs as absent, for a quicker run. */
export function findProgram(program: Program) {
  if (process.env.TEST_WITHOUT?.split(",").includes(program)) return undefined;
  if (!found.has(program)) found.set(program, programs[program].find());
  return found.get(program);
}

/** For use inside tests and hooks under `needing`. */
export function programPath(program: Program) {
  const path = findProgram(program);
  if (!path) throw new Error(`${program} is not installed. Declare this test with needing("${program}").`);
  return path;
}

/**
 * Options for `describe` or `it`, as in `describe("Sign-in", needing("chromium"), () => …)`. If a program is absent
 * the tests are left out, and the summary at the end of the run says so.
 */
export function needing(...needed: Program[]) {
  const missing = needed.filter((program) => !findProgram(program));
  if (missing.length === 0) return {};
  return { skip: true, meta: { missingPackages: missing.map((program) => programs[program].packages).join(" ") } };
}
