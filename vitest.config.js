import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    typecheck: { enabled: true, include: ["test/**/*.test-d.ts"], tsconfig: "test/tsconfig.json" },
    globalSetup: "test/support/build.js",
    setupFiles: "test/support/seed.js",
    testTimeout: 120_000,
    // Every arena is overwritten as it is released, so that a batch which is kept without a copy shows at once.
    env: { WEIR_POISON: "1" },
  },
});
