import { defineConfig } from "@playwright/test";
import { LAUNCH } from "./test/chromium.js";

const port = Number(process.env.NNINF_TEST_PORT ?? 4319);
// A sub-path, since the site must work from any.
const base = "/some/where/";
const url = `http://127.0.0.1:${port}${base}`;

export default defineConfig({
  testDir: "test",
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 20_000 },
  use: {
    baseURL: url,
    launchOptions: LAUNCH,
    serviceWorkers: "block",
    viewport: { width: 1280, height: 800 },
  },
  webServer: { command: `npm run serve -- --base ${base} --port ${port} --strictPort`, url },
});
