import { defineConfig } from "vite";
import { manual } from "./manual.js";
import { notices } from "./notices.js";
import { offline } from "./offline.js";

const { page, worker } = notices();

export default defineConfig({
  // Relative addresses let the site live under any path.
  base: "./",
  // The oldest browsers that have all that the site needs.
  build: { target: ["chrome109", "edge109", "firefox120", "safari16.4"], assetsInlineLimit: 0 },
  plugins: [page, manual(), offline()],
  worker: { format: "es", plugins: () => [worker] },
});
