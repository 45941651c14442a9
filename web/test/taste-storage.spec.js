// What the demo does about storage, for a visitor's taste.
import { enter, expectTally, result, showShelf, startStudy, upload } from "./experiment-steps.js";
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { answerPersistence, clearStorage, NOT_KEPT, RESTORED, timesAsked } from "./storage.js";
import { expectPicks, pick, press, store, storedBy } from "./taste-steps.js";

async function openCopy(page, buffer) {
  await showShelf(page);
  await upload(page, buffer, "copy");
}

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

test("a refusal is reported beside the choices and a study, with downloads that open", async ({ page }) => {
  await answerPersistence(page, false);
  await page.goto("");
  await pick(page, "24");
  await expect(page.getByText(`${NOT_KEPT} your choices`)).toBeVisible();
  const choices = await downloaded(page, "Download a copy");

  await startStudy(page);
  await expect(page.getByText(`${NOT_KEPT} this study`)).toBeVisible();
  const study = await downloaded(page, "Download a copy");
  await expectAccessible(page);

  await openCopy(page, choices);
  await expectTally(page, /^2 choices among/);
  await openCopy(page, study);
  await expect(result(page, 0)).toHaveValue("10");
});

test("cleared choices are kept in memory, and stored again", async ({ page }) => {
  await page.goto("");
  const picks = await pick(page, "24");
  await page.getByRole("link", { name: "See it think" }).click();
  await clearStorage(page);
  await page.getByRole("link", { name: "Your taste" }).click();
  await expectPicks(page, picks);
  await expect(page.getByText(RESTORED)).toBeVisible();
  await page.reload();
  await expectPicks(page, picks);
});

test("the blank choices of a new tab do not replace cleared ones", async ({ page, context }) => {
  await page.goto("");
  const earlier = await pick(page, "3");
  await clearStorage(page);
  const fresh = await context.newPage();
  await fresh.goto("");
  await expect(fresh.getByText("No picks yet")).toBeVisible();
  await expectPicks(fresh, [...(await pick(page, "1")), ...earlier]);
});

test("what version 0.1.0 stored still opens, and goes on", async ({ page }) => {
  const records = storedBy("0.1.0");
  const ratings = page.locator(".ratings li b");
  await store(page, records);

  await page.goto("");
  await expect(ratings).toHaveText(["4", "2"]);
  const picks = await pick(page, "1");
  await page.getByRole("link", { name: "Your experiment" }).click();
  await page.locator(".shelf a").click();
  await expectTally(page, "1 result · 2 to run · 1 failed");
  await enter(page, 2, "20");
  await expectTally(page, "2 results · 1 to run · 1 failed");
  await page.reload();
  await expect(result(page, 0)).toHaveValue("10");
  await expect(result(page, 2)).toHaveValue("20");
  await page.goto("#taste");
  await expectPicks(page, picks);
  await expect(ratings).toHaveText(["4", "2"]);
  expect(String(await downloaded(page, "Download the ratings"))).toBe(records.taste.data.study);
});

test("what version 0.2.0 stored still opens, and goes on", async ({ page }) => {
  const records = storedBy("0.2.0");
  const earlier = records.taste.data.rounds.map(({ scenes, answer }) => scenes[answer]).reverse();
  await store(page, records);

  await page.goto("");
  await expectPicks(page, earlier);
  await expectPicks(page, [...(await pick(page, "2")), ...earlier]);
  await page.getByRole("link", { name: "Your experiment" }).click();
  await page.locator(".shelf a").click();
  await expect(result(page, 1)).toHaveValue("12");
  await enter(page, 2, "20");
  await expectTally(page, "3 results · 1 to run");
});

test("what version 0.3.0 stored still opens, with its numbers, notes and undo", async ({ page }) => {
  const records = storedBy("0.3.0");
  const earlier = records.taste.data.rounds.map(({ scenes, answer }) => scenes[answer]).reverse();
  await store(page, records);

  await page.goto("");
  await expectPicks(page, [...(await pick(page, "2")), ...earlier]);
  await page.getByRole("link", { name: "Your experiment" }).click();
  await page.locator(".shelf a").click();
  await expectTally(page, "3 results · 4 to run");
  await button(page, "Undo the import").click();
  await expect(result(page, 4)).toHaveValue("61");
  await expect(page.getByText("went cloudy")).toBeVisible();
  await enter(page, 5, "20");
  await expectTally(page, "3 results · 3 to run");
});
