// The benchmark. docs/performance.md describes its method.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import { publish, writeResults } from "./report/files.mjs";
import { describeMachine } from "./report/machine.mjs";
import { resultTable } from "./report/markdown.mjs";
import { verdictsOf } from "./report/verdicts.mjs";
import { rows } from "./rows.mjs";
import { Stage } from "./systems/stage.mjs";

const here = fileURLToPath(new URL(".", import.meta.url));

const full = { connections: 32, warmUpSeconds: 3, rounds: 5, roundSeconds: 3 };
const fullSizes = { distinctTokens: 20_000, manyUsers: 1_000_000, soakSeconds: 600 };
const quick = { connections: 32, warmUpSeconds: 1, rounds: 1, roundSeconds: 1 };
const quickSizes = { distinctTokens: 1000, manyUsers: 20_000, soakSeconds: 10 };

function count(text) {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Use a whole number from 1 to 999.");
}

function installPeers() {
  const { dependencies } = JSON.parse(readFileSync(join(here, "package.json"), "utf8"));
  const isInstalled = ([name, version]) => {
    const path = join(here, "node_modules", name, "package.json");
    return existsSync(path) && JSON.parse(readFileSync(path, "utf8")).version === version;
  };
  if (Object.entries(dependencies).every(isInstalled)) return;
  console.error("Installing the peers…");
  // `npm run` passes on the root's settings, which would override those in bench/.npmrc.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => name !== "npm_config_local_prefix"));
  execSync("npm ci --no-audit --no-fund", { cwd: here, env, stdio: ["ignore", 2, 2] });
}

const rowList = Object.entries(rows).map(([id, { title }]) => `  ${id.padEnd(20)}${title}`);
const program = new Command("npm run bench --")
  .argument("[rows...]", 'rows, or their first word ("scale"); "all" adds the soak to the default run')
  .option("--quick", "one short round on small data: shows that a row works, not how fast")
  .option("--rounds <count>", `measured rounds (default: ${full.rounds})`, count)
  .option("--seconds <count>", `length of a round (default: ${full.roundSeconds})`, count)
  .option("--profile", "after a row's rounds, record a CPU profile of each server")
  .option("--out <folder>", "where the results go (default: bench/results)")
  .addOption(new Option("--publish", "put the results into docs/performance.md").conflicts("quick"))
  .addHelpText("after", `\nRows:\n${rowList.join("\n")}`)
  .parse();
const options = program.opts();

function rowsNamed(name) {
  const ids = Object.keys(rows);
  const found = name in rows ? [name] : ids.filter((id) => name === "all" || id.startsWith(`${name}-`));
  return found.length > 0 ? found : program.error(`There is no row "${name}". There are: ${ids.join(", ")}`);
}

const chosen =
  program.args.length > 0 ? program.args.flatMap(rowsNamed) : Object.keys(rows).filter((id) => !rows[id].onlyWhenNamed);
const method = options.quick ? { ...quick, ...quickSizes } : { ...full, ...fullSizes };
method.rounds = options.rounds ?? method.rounds;
method.roundSeconds = options.seconds ?? method.roundSeconds;
const folder = resolve(options.out ?? join(here, "results"));
mkdirSync(folder, { recursive: true });
installPeers();

const stage = new Stage();
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stage.clear().then(() => process.exit(130)));

const results = { machine: describeMachine(), method, rows: {} };
for (const id of new Set(chosen)) {
  const { title, unit = "per second", targets = [], lacks, measure } = rows[id];
  const profilePath = (name) => join(folder, `${id}-${name.toLowerCase().replace(/\W+/g, "-")}.cpuprofile`);
  const began = Date.now();
  try {
    if (lacks?.()) {
      console.error(`Left out ${id}: ${lacks()}`);
      continue;
    }
    console.error(`Measuring ${id}…`);
    const entries = await measure(stage, options.profile ? { ...method, profilePath } : method);
    const date = new Date().toISOString().slice(0, 10);
    results.rows[id] = { title, unit, date, entries, verdicts: verdictsOf(entries, targets) };
    console.log(`${resultTable([results.rows[id]])}\n(${Math.round((Date.now() - began) / 1000)} s)\n`);
    for (const { name, failed, firstFailure } of entries.filter((entry) => entry.failed > 0)) {
      console.error(`${name} gave ${failed} wrong answers. The first: ${firstFailure}`);
      process.exitCode = 1;
    }
    writeResults(folder, results);
  } catch (error) {
    console.error(`The row ${id} failed.`, error);
    process.exitCode = 1;
  } finally {
    await stage.clear();
  }
}

console.error(`The results are in ${folder}`);
if (options.publish && process.exitCode) console.error("Nothing was published, since a row failed.");
else if (options.publish) publish(results, Object.keys(rows));
