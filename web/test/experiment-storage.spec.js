// What the demo does about storage, for a visitor's studies.
import { enter, expectTally, result, showShelf, startStudy } from "./experiment-steps.js";
import { button, expect, test } from "./fixtures.js";
import { answerPersistence, clearStorage, missNews, NOT_KEPT, RESTORED, returnTo } from "./storage.js";

/** A question about the new result would store the study again, so this waits for the answers. */
async function enterAndRest(page) {
  await enter(page, 1, "20");
  await expectTally(page, "2 results · 2 to run");
  await expect(page.locator(".settings .figure")).toHaveText("20");
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
}

async function openBeside(page, { followsNews = true } = {}) {
  const tab = await page.context().newPage();
  if (!followsNews) await missNews(tab);
  await tab.goto(page.url());
  await expect(result(tab, 0)).toHaveValue("10");
  return tab;
}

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
  await enterAndRest(page);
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
  await enterAndRest(page);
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

test("a connection that storage is closing is not taken for storage that fails", async ({ page }) => {
  await startStudy(page);
  await clearStorage(page);
  for (const worker of page.workers())
    await worker.evaluate(() => {
      const { transaction } = IDBDatabase.prototype;
      IDBDatabase.prototype.transaction = () => {
        IDBDatabase.prototype.transaction = transaction;
        throw new DOMException("The database connection is closing.", "InvalidStateError");
      };
    });
  await returnTo(page);
  await expect(page.getByText(RESTORED)).toBeVisible();
});
