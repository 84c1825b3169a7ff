import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Page } from "playwright-core";

const source = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];

// Describing each element that passed, and sending it out of the browser, would cost as much as the checks.
const inspection = `${source};
  axe.run(${JSON.stringify({ runOnly, resultTypes: ["violations"] })}).then(({ violations }) =>
    violations.flatMap(({ id, help, nodes }) => nodes.map(({ html }) => [id, help, html].join(": "))))`;

/** What axe finds against WCAG 2.2 AA and its best practices, one line each. The page needs JavaScript on. */
export function violations(page: Page): Promise<string[]> {
  // Evaluated rather than added as a script tag, which the pages' content security policy forbids.
  return page.evaluate(inspection);
}
