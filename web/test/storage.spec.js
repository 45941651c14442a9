// What the demo does about storage that is refused, cleared, or shared with another tab.
import { readFileSync } from "node:fs";
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { enter, expectTally, missNews, press, ratings, result } from "./steps.js";

const NOT_KEPT = "This browser has not agreed to keep";
const RESTORED = "has stored it again";

/** Gives `navigator.storage.persist` this answer, or none if it is null, and counts the questions. */
const answerPersistence = (page, answer) =>
  page.addInitScript((answer) => {
    window.asked = 0;
    navigator.storage.persisted = async () => false;
    navigator.storage.persist = () => {
      window.asked++;
      return new Promise((resolve) => answer === null || resolve(answer));
    };
  }, answer);
const timesAsked = (page) => page.evaluate(() => window.asked);

/** As the browser itself does it, closing the open connections. */
async function clearStorage(page) {
  const session = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await session.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
}

const returnTo = (page) => page.evaluate(() => dispatchEvent(new Event("focus")));
const showShelf = (page) => page.getByRole("link", { name: "All studies" }).click();

/** Four trials, of which number 0 has a result. */
async function startStudy(page) {
  await page.goto("#experiment");
  await button(page, "Start the study").click();
  await button(page, "Suggest").click();
  await enter(page, 0, "10");
  await expectTally(page, "1 result · 3 to run");
}

async function openBeside(page, { followsNews = true } = {}) {
  const tab = await page.context().newPage();
  if (!followsNews) await missNews(tab);
  await tab.goto(page.url());
  await expect(result(tab, 0)).toHaveValue("10");
  return tab;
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

for (const [trouble, arrange] of Object.entries({
  "does not answer": (page) => answerPersistence(page, null),
  "cannot be asked": (page) => page.addInitScript(() => delete Navigator.prototype.storage),
})) {
  test(`a browser that ${trouble} has not agreed`, async ({ page }) => {
    await arrange(page);
    await startStudy(page);
    await expect(page.getByText(NOT_KEPT)).toBeVisible();
  });
}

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

for (const [occasion, act, shown] of [
  ["the visitor returns", returnTo, RESTORED],
  ["it changes", (page) => enter(page, 0, "11"), RESTORED],
  ["the studies are listed", showShelf, "Saved in this browser"],
]) {
  test(`a cleared study is stored again when ${occasion}`, async ({ page }) => {
    await startStudy(page);
    const address = page.url();
    await clearStorage(page);
    await act(page);
    await expect(page.getByText(shown)).toBeVisible();
    await page.goto("about:blank");
    await page.goto(address);
    await expectTally(page, "1 result · 3 to run");
  });
}

test("an older copy that is stored again does not replace a newer one", async ({ page }) => {
  await startStudy(page);
  const stale = await openBeside(page, { followsNews: false });
  await enter(page, 1, "20");
  await expectTally(page, "2 results · 2 to run");
  await clearStorage(page);
  for (const tab of [stale, page]) {
    await returnTo(tab);
    await expect(tab.getByText(RESTORED)).toBeVisible();
  }
  await stale.reload();
  await expect(result(stale, 1)).toHaveValue("20");
});

test("if two tabs go different ways after a clearing, both versions are kept", async ({ page }) => {
  await startStudy(page);
  const stale = await openBeside(page, { followsNews: false });
  await enter(page, 1, "20");
  await expectTally(page, "2 results · 2 to run");
  await clearStorage(page);
  await enter(stale, 2, "30");
  await expectTally(stale, "2 results · 2 to run");

  await returnTo(page);
  await expect(page.getByText("Yours is now a separate study")).toBeVisible();
  await expect(result(page, 2)).toHaveValue("30");
  await showShelf(page);
  await expect(page.locator(".shelf li")).toHaveCount(2);
  await page.locator(".shelf a").first().click();
  await expect(result(page, 1)).toHaveValue("20");
});

test("a study that was deleted on purpose is not stored again", async ({ page }) => {
  await startStudy(page);
  const other = await openBeside(page);
  await showShelf(page);
  await button(page, "Delete").click();
  await expect(page.locator(".shelf")).toHaveCount(0);
  await returnTo(other);
  await expect(other.getByText("This browser holds no such study")).toBeVisible();
});

test("a stale draft does not overwrite a result from another tab, but new typing does", async ({ page }) => {
  await startStudy(page);
  const other = await openBeside(page);
  await result(page, 1).fill("7");
  await enter(other, 1, "5");
  await expectTally(page, "2 results · 2 to run");
  await result(page, 1).press("Enter");
  await expect(page.getByRole("alert")).toContainText(
    "given the result 5 in the meantime, so your 7 was not",
  );
  await expect(result(page, 1)).toHaveValue("5");
  await other.reload();
  await expect(result(other, 1)).toHaveValue("5");

  await enter(page, 1, "7");
  await expect(result(other, 1)).toHaveValue("7");
});

test("a draft is still stale after a reload, in a tab that missed the news", async ({ page }) => {
  await startStudy(page);
  const stale = await openBeside(page, { followsNews: false });
  await result(stale, 0).fill("11");
  await enter(page, 0, "12");
  await expect(page.locator(".settings .figure")).toHaveText("12");
  await stale.reload();
  await expect(result(stale, 0)).toHaveValue("11");
  await result(stale, 0).press("Enter");
  await expect(stale.getByRole("alert")).toContainText("your 11 was not recorded");
  await expect(result(stale, 0)).toHaveValue("12");
});

test("a draft that is sent while the news is on its way is refused too", async ({ page }) => {
  await startStudy(page);
  const stale = await openBeside(page, { followsNews: false });
  await result(stale, 1).fill("7");
  await enter(page, 1, "5");
  await expectTally(page, "2 results · 2 to run");
  await result(stale, 1).evaluate((field) => {
    dispatchEvent(new Event("focus"));
    field.blur();
  });
  await expect(stale.getByRole("alert")).toContainText("your 7 was not recorded");
  await page.reload();
  await expect(result(page, 1)).toHaveValue("5");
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
