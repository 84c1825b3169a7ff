import { defineConfig } from "vitest/config";

/** Apart from `npm test`, because these checks download the dependencies several times. */
export default defineConfig({
  test: {
    include: ["test/packaging/*.check.ts"],
    reporters: ["verbose", "./test/support/summary-reporter.ts"],
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
