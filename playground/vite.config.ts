import { defineConfig } from "vite";

const host = "127.0.0.1";

export default defineConfig({
  // Relative addresses let the files be served from any folder.
  base: "./",
  build: { target: "es2023", modulePreload: { polyfill: false } },
  worker: { format: "es" },
  server: { host },
  preview: { host },
});
