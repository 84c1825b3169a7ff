import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { chartOf } from "./chart.mjs";
import { markdownOf } from "./markdown.mjs";

const inDocs = (path) => new URL(`../../docs/${path}`, import.meta.url);
const json = (results) => `${JSON.stringify(results, null, 2)}\n`;

export function writeResults(folder, results) {
  writeFileSync(join(folder, "results.json"), json(results));
  writeFileSync(join(folder, "results.md"), markdownOf(results));
  writeFileSync(join(folder, "chart.svg"), chartOf(results));
}

/** Published rows that this run left out stay, if they were measured on the same machine in the same way. */
export function publish({ rows: measured, ...setting }, order) {
  const dataPath = inDocs("performance.json");
  const { rows: published, ...earlier } = existsSync(dataPath) ? JSON.parse(readFileSync(dataPath, "utf8")) : {};
  const rows = { ...(isDeepStrictEqual(earlier, setting) ? published : {}), ...measured };
  const results = {
    ...setting,
    rows: Object.fromEntries(order.filter((id) => id in rows).map((id) => [id, rows[id]])),
  };

  const section = `${markdownOf(results)}\n![The same figures as a chart](images/performance.svg)`;
  const page = readFileSync(inDocs("performance.md"), "utf8");
  const between = /(?<=<!-- results -->\n).*(?=<!-- \/results -->)/s;
  if (!between.test(page)) throw new Error("docs/performance.md lacks <!-- results --> and <!-- /results -->");
  writeFileSync(
    inDocs("performance.md"),
    page.replace(between, () => `${section}\n`),
  );
  mkdirSync(inDocs("images"), { recursive: true });
  writeFileSync(inDocs("images/performance.svg"), chartOf(results));
  writeFileSync(dataPath, json(results));
  execSync("npx biome format --write performance.json", { cwd: inDocs(""), stdio: "ignore" });
  console.error(`Published ${Object.keys(results.rows).join(", ")} in docs/performance.md`);
}
