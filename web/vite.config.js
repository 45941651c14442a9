import { defineConfig } from "vite";
import { manual } from "./manual.js";
import { notices } from "./notices.js";

const { page, worker } = notices();

export default defineConfig({
  // Relative addresses let the site live under any path.
  base: "./",
  build: { target: "es2022", assetsInlineLimit: 0 },
  plugins: [page, manual()],
  worker: { format: "es", plugins: () => [worker] },
});
