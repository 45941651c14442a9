import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { noticeOf } from "../notices.js";
import { parseNumber, showValue } from "../src/experiment/numbers.ts";

test("the whole site is under 800 KB gzipped", () => {
  const site = fileURLToPath(new URL("../dist", import.meta.url));
  const files = readdirSync(site, { recursive: true })
    .map((name) => join(site, name))
    .filter((path) => statSync(path).isFile());
  const bytes = files.reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0);
  console.log(`web/dist is ${Math.round(bytes / 1000)} KB gzipped`);
  expect(files.filter((path) => path.endsWith(".wasm"))).toHaveLength(1);
  expect(bytes).toBeLessThan(800_000);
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
