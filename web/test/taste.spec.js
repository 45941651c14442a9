import { Taste } from "../src/taste/taste.ts";
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { missNews } from "./storage.js";
import { press, ratings, sceneOn } from "./taste-steps.js";

test("rating, skipping, undoing and downloading, across a reload", async ({ page }) => {
  await page.goto("");
  await press(page, "1");
  const favourite = await sceneOn(page);
  for (const key of "5121") await press(page, key);
  await expect(ratings(page)).toHaveText(["1", "2", "1", "5", "1"]);
  await expect(page.getByRole("heading", { name: /It expects you to say [1-5]\.\d/ })).toBeVisible();
  await expect(page.getByText(/Last time it expected [1-5]\.\d, and you gave 1/)).toBeVisible();
  await expect(page.locator(".reasons canvas")).toHaveCount(3);
  await expect(page.locator(".best canvas")).toHaveAttribute("data-scene", favourite);

  const skipped = await sceneOn(page);
  await press(page, "s");
  await press(page, "u");
  expect(await sceneOn(page)).toBe(skipped);
  await button(page, "4 Good").click();
  await expect(ratings(page)).toHaveCount(6);
  await button(page, "Undo").click();
  await expect(ratings(page)).toHaveCount(5);

  await page.reload();
  expect(await sceneOn(page)).toBe(skipped);
  await press(page, "3");
  await expect(ratings(page)).toHaveText(["3", "1", "2", "1", "5", "1"]);
  await expectAccessible(page);

  const poster = await downloaded(page, "Download");
  expect([poster.toString("latin1", 1, 4), poster.readUInt32BE(16)]).toEqual(["PNG", 3000]);
  await button(page, "Start again").click();
  await expect(ratings(page)).toHaveCount(0);
});

test("a visitor who likes an extreme never gets one picture twice in a row", () => {
  const taste = new Taste(undefined, 0);
  for (let rated = 0; rated < 50; rated++) {
    const { id, scene } = taste.view();
    const total = Object.values(scene).reduce((sum, trait) => sum + trait);
    taste.rate(id, Math.max(Math.round(total - 2), 1));
    expect(taste.view().scene).not.toEqual(scene);
  }
});

test("a second tab follows the first, and one that missed the news overwrites nothing", async ({
  page,
  context,
}) => {
  await page.goto("");
  await press(page, "5");
  const second = await context.newPage();
  await missNews(second);
  await second.goto("");
  await press(second, "4");
  const third = await context.newPage();
  await third.goto("");
  await press(third, "3");
  await expect(ratings(page)).toHaveText(["3", "4", "5"]);

  await second.keyboard.press("1");
  await expect(second.getByRole("alert")).toContainText("Another tab changed this first");
  await expect(ratings(second)).toHaveText(["3", "4", "5"]);
});

test("without storage it says so, and still works", async ({ page, context }) => {
  await context.route("**/engine.worker*", async (route) => {
    const response = await route.fetch();
    const refusal = `IDBFactory.prototype.open = () => { throw new DOMException("denied", "SecurityError"); };`;
    await route.fulfill({ response, body: refusal + (await response.text()) });
  });
  await page.goto("");
  await expect(page.getByText("a reload will lose your work")).toBeVisible();
  for (const key of "24") await press(page, key);
  await expect(ratings(page)).toHaveText(["4", "2"]);
});

test("a failure to load the wasm gets a plain message", async ({ page, context }) => {
  await context.route("**/*.wasm", (route) =>
    route.fulfill({ body: "<html>Sign in to this network</html>" }),
  );
  await page.goto("");
  await expect(page.getByRole("alert")).toContainText("The optimiser could not be loaded");
});
