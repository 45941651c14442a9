import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["**/dist", "build"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  // Browser tests and benchmarks hand functions to the page.
  { files: ["web/test/**", "web/bench/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["web/service-worker.js"], languageOptions: { globals: globals.serviceworker } },
  {
    files: ["**/*.{ts,tsx,mts}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
);
