import { defineConfig } from "vite";

export default defineConfig({
  // The folder works at any path of any server.
  base: "./",
  // The content security policy allows no data: addresses.
  build: { assetsInlineLimit: 0, modulePreload: false },
  worker: { format: "es" },
});
