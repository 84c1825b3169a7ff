import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";

/** The packages that a source file loads at once, directly or through other files. */
function packagesLoadedBy(file: string, seen = new Set<string>()): string[] {
  if (seen.has(file)) return [];
  seen.add(file);
  const imports = readFileSync(file, "utf8").matchAll(/^import (?!type )[^;]*?"(?!node:)([^"]+)";/gm);
  return [...imports].flatMap(([, name]) =>
    name.startsWith(".") ? packagesLoadedBy(join(dirname(file), name.replace(/\.js$/, ".ts")), seen) : [name],
  );
}

it("loads no command's dependencies before a command is chosen", () => {
  expect(new Set(packagesLoadedBy("src/cli/main.ts"))).toEqual(new Set(["commander", "zod"]));
});
