// Replaces dist/cli with a bundle. Loading hundreds of small modules one by one was most of the server's start.
// The library's entries stay as they are, so that they share zod and hono with their host.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { rolldown } from "rolldown";

/** What every start loads. All other packages stay in node_modules. */
const inlined = ["@hono/node-server", "commander", "hono", "kysely", "zod"];

// The bundle stays two folders deep, where the sources' `new URL("../../assets/", import.meta.url)` holds.
const folder = "dist/cli";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const installed = Object.keys(dependencies).filter((name) => !inlined.includes(name));

/** Only what an installation is sure to have. The bundler's own helpers, for one, must go into the bundle. */
function isExternal(id) {
  return isBuiltin(id) || installed.some((name) => id === name || id.startsWith(`${name}/`));
}

function notice(name) {
  const read = (file) => readFileSync(`node_modules/${name}/${file}`, "utf8");
  return `${name} ${JSON.parse(read("package.json")).version}\n\n${read("LICENSE")}`;
}

const bundle = await rolldown({
  input: `${folder}/main.js`,
  platform: "node",
  external: isExternal,
  onLog: (level, log, report) => report(log.code === "UNRESOLVED_IMPORT" ? "error" : level, log),
  experimental: { attachDebugInfo: "none" },
});
// Node keeps each module's text in memory, so comments would cost there too.
const { output } = await bundle.generate({ format: "esm", comments: false });
await bundle.close();

rmSync(folder, { recursive: true });
mkdirSync(folder);
for (const { fileName, code } of output) writeFileSync(`${folder}/${fileName}`, code);
writeFileSync(`${folder}/THIRD-PARTY-LICENSES.txt`, inlined.map(notice).join("\n\n"));
// npm does this only when it links the command, and the link outlives a rebuild.
chmodSync(`${folder}/main.js`, 0o755);
