import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "@playwright/test";

const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

test("the report's sliders show the prediction, and what a rule forbids", async ({ page }, testInfo) => {
  const path = testInfo.outputPath("report.html");
  const files = ["space.json", "results.csv"].map((name) => inCheckout(`examples/bread/${name}`));
  execFileSync(inCheckout("build/native/bin/nninf"), ["report", ...files, "--html", path]);
  await page.setContent(readFileSync(path, "utf8"));
  const volume = page.locator("#sliders td output");
  const recommended = Number.parseFloat((await page.getByText("Expect volume").innerText()).split("= ")[1]);
  const shown = async () => Number.parseFloat(await volume.innerText());
  await expect.poll(shown).toBe(recommended);
  await page.getByRole("slider", { name: "flour" }).press("End");
  expect(await shown()).toBeLessThan(recommended - 200);
  for (const name of ["yeast", "hours"]) await page.getByRole("slider", { name }).press("End");
  await expect(volume).toHaveText("ruled out");
  await page.getByRole("button", { name: "Back to the recommendation" }).click();
  await expect.poll(shown).toBe(recommended);
});
