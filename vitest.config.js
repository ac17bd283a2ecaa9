import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "long" ? "test/long/*.test.ts" : "test/**/*.test.ts"],
    exclude: mode === "long" ? [] : ["test/long/**"],
    testTimeout: mode === "long" ? 1_800_000 : 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    isolate: false,
    slowTestThreshold: 10_000,
  },
}));
