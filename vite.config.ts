import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "optin" ? "test/**/*.optin.ts" : "test/**/*.test.ts"],
    globalSetup: "harness/install.js",
    // Dawn reads its Vulkan driver from the environment, which only a forked process has to itself.
    pool: "forks",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
