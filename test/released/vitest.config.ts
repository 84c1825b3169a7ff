import { defineConfig } from "vitest/config";

/** Makes the fixtures of a new stored format. See test/fixtures/README.md. */
export default defineConfig({
  test: { include: ["test/released/*.make.ts"], globalSetup: "test/support/global-setup.ts", testTimeout: 120_000 },
});
