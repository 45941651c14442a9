// What the demo does about storage, for a visitor's taste.
import { readFileSync } from "node:fs";
import { enter, expectTally, result, showShelf, startStudy } from "./experiment-steps.js";
import { downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { answerPersistence, clearStorage, NOT_KEPT, RESTORED, timesAsked } from "./storage.js";
import { press, ratings } from "./taste-steps.js";

test("it asks once to keep the storage, when there is something to keep", async ({ page }) => {
  await answerPersistence(page, true);
  await page.goto("");
  await press(page, "s");
  expect(await timesAsked(page)).toBe(0);
  await press(page, "4");
  await expect.poll(() => timesAsked(page)).toBe(1);
  await startStudy(page);
  expect(await timesAsked(page)).toBe(1);
  await expect(page.getByText(NOT_KEPT)).toHaveCount(0);
});

test("a refusal is reported beside the ratings and a study, with downloads that open", async ({ page }) => {
  await answerPersistence(page, false);
  await page.goto("");
  for (const key of "24") await press(page, key);
  await expect(page.getByText(`${NOT_KEPT} your ratings`)).toBeVisible();
  const rated = await downloaded(page, "Download a copy");
  await expectAccessible(page);

  await startStudy(page);
  await expect(page.getByText(`${NOT_KEPT} this study`)).toBeVisible();
  const study = await downloaded(page, "Download a copy");
  await expectAccessible(page);

  for (const [buffer, first] of [
    [rated, "2"],
    [study, "10"],
  ]) {
    await showShelf(page);
    await expect(page.locator(".shelf")).toBeVisible();
    await page.locator("input[type=file]").setInputFiles({ name: "copy", mimeType: "text/plain", buffer });
    await expect(result(page, 0)).toHaveValue(first);
  }
});

test("cleared ratings are kept in memory, and stored again", async ({ page }) => {
  await page.goto("");
  for (const key of "24") await press(page, key);
  await page.getByRole("link", { name: "See it think" }).click();
  await clearStorage(page);
  await page.getByRole("link", { name: "Your taste" }).click();
  await expect(ratings(page)).toHaveText(["4", "2"]);
  await expect(page.getByText(RESTORED)).toBeVisible();
  await page.reload();
  await expect(ratings(page)).toHaveText(["4", "2"]);
});

test("the blank ratings of a new tab do not replace cleared ones", async ({ page, context }) => {
  await page.goto("");
  await press(page, "5");
  await clearStorage(page);
  const fresh = await context.newPage();
  await fresh.goto("");
  await expect(fresh.getByText("No ratings yet")).toBeVisible();
  await press(page, "1");
  await expect(ratings(fresh)).toHaveText(["1", "5"]);
});

test("what version 0.1.0 stored still opens, and goes on", async ({ page, context }) => {
  const records = JSON.parse(readFileSync(new URL("stored-by-0.1.0.json", import.meta.url), "utf8"));
  await context.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto("blank");
  await page.evaluate(async (records) => {
    const opening = indexedDB.open("keyval-store");
    opening.onupgradeneeded = () => {
      const store = opening.result.createObjectStore("keyval");
      for (const [key, record] of Object.entries(records)) store.put(record, key);
    };
    await new Promise((resolve) => (opening.onsuccess = resolve));
  }, records);

  await page.goto("");
  await expect(ratings(page)).toHaveText(["4", "2"]);
  await press(page, "5");
  await page.getByRole("link", { name: "Your experiment" }).click();
  await page.locator(".shelf a").click();
  await expectTally(page, "1 result · 2 to run · 1 failed");
  await enter(page, 2, "20");
  await expectTally(page, "2 results · 1 to run · 1 failed");
  await page.reload();
  await expect(result(page, 0)).toHaveValue("10");
  await expect(result(page, 2)).toHaveValue("20");
  await page.goto("#taste");
  await expect(ratings(page)).toHaveText(["5", "4", "2"]);
});
