import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // The files do not end in .test.ts, so `npm test` does not find them.
    include: ["test/agents/**/*.agent.ts"],
    setupFiles: "test/agents/support/setup.ts",
    testTimeout: 240_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    reporters: "verbose",
  },
});
