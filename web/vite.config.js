import { defineConfig } from "vite";
import { notices } from "./notices.js";

const { page, worker } = notices();

export default defineConfig({
  // Relative addresses let the site live under any path.
  base: "./",
  build: { target: "es2022", assetsInlineLimit: 0 },
  plugins: [page],
  worker: { format: "es", plugins: () => [worker] },
});
