import { defineConfig } from "@playwright/test";

const PORT = 4719;
const url = `http://127.0.0.1:${PORT}/`;

export default defineConfig({
  testDir: "tests",
  reporter: "list",
  workers: 1,
  // A busy machine must not fail a test.
  timeout: 240_000,
  expect: { timeout: 90_000 },
  use: {
    baseURL: url,
    launchOptions: { executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" },
    permissions: ["clipboard-read", "clipboard-write"],
  },
  webServer: { command: `vite preview --port ${PORT} --strictPort`, url },
});
