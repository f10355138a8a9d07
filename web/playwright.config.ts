import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "tests",
  outputDir: "../target/page/results",
  reporter: "list",
  fullyParallel: true,
  workers: 2,
  // These only end a test that hangs, on however busy a machine.
  timeout: 300_000,
  expect: { timeout: 120_000 },
  use: {
    launchOptions: {
      executablePath: process.env.CHROMIUM,
      args: ["--disable-gpu", "--disable-quic"],
    },
    permissions: ["clipboard-read", "clipboard-write"],
  },
  projects: [
    { name: "tests", testMatch: "*.test.ts" },
    { name: "bench", testMatch: "*.bench.ts" },
  ],
});
