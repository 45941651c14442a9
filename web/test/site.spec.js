import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { noticeOf } from "../notices.js";
import { parseNumber, showValue } from "../src/experiment/numbers.ts";
import { onShow } from "./taste-steps.js";

test("the first view loads under 800 KB gzipped", async ({ page, context }) => {
  const urls = new Set();
  context.on("request", (request) => urls.add(request.url()));
  await page.goto("", { waitUntil: "networkidle" });
  await onShow(page);
  const sizes = [...urls].map(async (url) => gzipSync(await (await page.request.get(url)).body()).length);
  const bytes = (await Promise.all(sizes)).reduce((sum, size) => sum + size);
  console.log(`The first view is ${Math.round(bytes / 1000)} KB gzipped`);
  expect([...urls].filter((url) => url.endsWith(".wasm"))).toHaveLength(1);
  expect(bytes).toBeLessThan(800_000);
});

test.describe("once it has loaded", () => {
  test.use({ serviceWorkers: "allow" });

  test("each view and the manual work offline", async ({ page, context }) => {
    await page.goto("");
    await page.waitForFunction("navigator.serviceWorker.controller");
    await context.setOffline(true);
    await context.route("**/*", (route) => route.abort());
    await page.reload();
    expect(await onShow(page)).toHaveLength(4);
    await page.getByRole("link", { name: "See it think" }).click();
    await page.getByRole("link", { name: "Watch it search" }).click();
    await expect(page.locator(".query")).toContainText("Query 6");
    await page.getByRole("link", { name: "Your experiment" }).click();
    await expect(page.getByRole("button", { name: /sample/ })).toBeVisible();
    await page.getByRole("link", { name: "Manual" }).click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("nninf");
  });
});

test("the styles have Safari's prefix, and the manual no diagram's source", () => {
  const folder = new URL("../dist/", import.meta.url);
  const texts = (ending) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith(ending))
      .map((name) => readFileSync(new URL(name, folder), "utf8"))
      .join();
  expect(texts(".css")).toContain("-webkit-user-select");
  expect(texts(".html")).not.toContain("language-mermaid");
});

test("the site links to the paper, and to a manual whose pages link to each other", async ({ page }) => {
  await page.goto("");
  await expect(page.getByRole("link", { name: "The paper" })).toHaveAttribute("href", /^https:/);
  await page.getByRole("link", { name: "Manual" }).click();
  await page.getByRole("link", { name: "tutorial" }).first().click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("recipe");
});

test("the site links to the notices of each package that it depends on", async ({ page }) => {
  const { dependencies } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  await page.goto("");
  await page.getByRole("link", { name: "Licences" }).click();
  for (const name of Object.keys(dependencies)) await expect(page.locator("pre")).toContainText(`${name} `);
  await expect(page.locator("pre")).toContainText("Mozilla Public License");
});

test("a bundled package without a licence file stops the build", () => {
  const folder = test.info().outputPath("bare");
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), `{ "name": "bare" }`);
  expect(() => noticeOf(folder)).toThrow(/bundles bare, but .* has no licence file/);
});

test("a typed number is read as meant, or refused", () => {
  const read = (text) => parseNumber("yield", text);
  expect([" 1.5 ", "1,5", "0,125", "−2e3", ".5", "7."].map(read)).toEqual([1.5, 1.5, 0.125, -2000, 0.5, 7]);
  for (const text of ["", "1,250", "1.2.3", "0x10", "12 g", "1e999", "NaN"])
    expect(() => read(text)).toThrow(/^yield is/);
});

test("a setting is shown finely enough for its range", () => {
  expect(showValue(200.000123456, 0.002)).toBe("200.0001235");
  expect(showValue(0.000123456789, 0.2)).toBe("0.00012346");
  expect(showValue(1234567.25, 0)).toBe("1234567.25");
});
