import { play, quantile, spreadOfIgnored, Visitor } from "../bench/simulated.ts";
import { Taste } from "../src/taste/taste.ts";
import { verdict } from "../src/taste/verdict.ts";
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { missNews } from "./storage.js";
import { expectPicks, expectScenes, moveOn, onShow, pick, press, scenesIn } from "./taste-steps.js";

const NIGHT_AND_PEAKS = { light: 0, peaks: 1 };

test("picking, passing, undoing and changing the number of pictures, across a reload", async ({ page }) => {
  await page.goto("");
  expect(await onShow(page)).toHaveLength(4);
  await expect(page.getByText("its guess")).toHaveCount(0);
  const picks = await pick(page, "241");
  await expectPicks(page, picks);
  await expect(page.getByText(/It has guessed \d of your 2 picks/)).toBeVisible();
  await expect(page.locator(".hindsight").getByText("its guess")).toHaveCount(1);
  await expectScenes(page, ".hindsight .picked", [picks[0]]);

  const passed = await press(page, "s");
  await expectPicks(page, picks);
  await press(page, "u");
  expect(await onShow(page)).toEqual(passed);
  await moveOn(page, () => page.locator(".set button").nth(2).click());
  await expectPicks(page, [passed[2], ...picks]);
  await moveOn(page, () => button(page, "Undo").click());
  await expectPicks(page, picks);

  await page.reload();
  expect(await onShow(page)).toEqual(passed);
  await moveOn(page, () => page.getByRole("radio", { name: "2" }).check());
  expect(await onShow(page)).toHaveLength(2);
  await expect(page.getByRole("heading", { name: "Which do you like more?" })).toBeVisible();
  await expectAccessible(page);
  await button(page, "Start again").click();
  await expect(page.getByText("No picks yet")).toBeVisible();
});

test("the ending gives the favourite as a download, and as a link that paints it", async ({
  page,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const visitor = new Visitor(NIGHT_AND_PEAKS, 0);
  const choose = async () => String(visitor.pick(await onShow(page)) + 1);
  await page.goto("");
  for (let left = 12; left > 1; left--) await press(page, await choose());
  await page.keyboard.press(await choose());
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(/^You like |hard to pin down/);
  await page.locator(".keepsake canvas[data-scene]").waitFor();
  const favourite = await scenesIn(page, ".keepsake");
  await expectAccessible(page);

  const poster = await downloaded(page, "Download the picture");
  expect([poster.toString("latin1", 1, 4), poster.readUInt32BE(16)]).toEqual(["PNG", 3000]);
  await button(page, "Copy its link").click();
  await expect(page.getByText("The link is copied")).toBeVisible();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await button(page, "Keep choosing").click();
  await expect(page.getByText("6 to go")).toBeVisible();
  await page.keyboard.press("u");
  await expectScenes(page, ".keepsake", favourite);

  await page.goto(link);
  await expectScenes(page, ".linked", favourite);
  await page.goto(link.replace(/hue=[^&]*/, "hue=7"));
  await expect(page.getByRole("alert")).toContainText('Its hue is "7", but must be one number from 0 to 1');
  await page.getByRole("link", { name: "Find your own favourite" }).click();
  await expect(page.getByRole("heading", { name: "12 picks" })).toBeVisible();
});

test("the ending names what a visitor likes, and the other traits keep varying", () => {
  const games = [0, 1, 2, 3, 4].map((seed) => play(new Visitor(NIGHT_AND_PEAKS, seed), seed));
  const verdicts = games.map(({ ending }) => verdict(ending.likings));
  const namesOne = (words) => words.includes("night") || words.includes("jagged peaks");
  expect(verdicts.filter(namesOne).length, String(verdicts)).toBeGreaterThanOrEqual(4);
  // At random it would be 0.29.
  expect(quantile(games.map(spreadOfIgnored), 0.5)).toBeGreaterThan(0.12);
});

test("random picks seldom get a liking", () => {
  const games = Array.from({ length: 20 }, (_, seed) => play(new Visitor({}, seed), seed));
  expect(games.filter(({ ending }) => ending.likings.length > 0).length).toBeLessThanOrEqual(4);
});

test("a double click makes one pick", async ({ page }) => {
  await page.goto("");
  await page.waitForTimeout(1000); // so that the next set is ready at once
  const first = await moveOn(page, () => page.locator(".set button").first().dblclick({ delay: 90 }));
  await page.waitForTimeout(500);
  await expectPicks(page, [first[0]]);
});

test("on a phone no picture is cropped, and a new game is in view", async ({ page }) => {
  await page.goto("");
  await pick(page, "123");
  for (const [width, height] of [
    [780, 360],
    [1280, 600],
    [360, 640],
  ]) {
    await page.setViewportSize({ width, height });
    const box = await page.locator(".set canvas").last().boundingBox();
    expect(box.width / box.height).toBeCloseTo(1.5, 1);
    await expect(page.locator(".set canvas").last()).toBeInViewport({ ratio: 1 });
  }
  await button(page, "Start again").click();
  await expect(page.locator(".set canvas").first()).toBeInViewport({ ratio: 1 });
});

test("a painter that fails to load gets a plain message", async ({ page, context }) => {
  await context.route("**/painter.worker*", (route) =>
    route.fulfill({ contentType: "text/javascript", body: "<html>" }),
  );
  await page.addInitScript(() => {
    globalThis.Worker = class extends Worker {
      onerror = this.addEventListener("error", (event) => event.preventDefault());
    };
  });
  await page.goto("");
  await expect(page.getByRole("alert")).toContainText("its painter did not start");
});

test("work ahead changes nothing, and an answer to other pictures is refused", () => {
  const [eager, lazy] = [new Taste(undefined, 0), new Taste(undefined, 0)];
  const first = eager.view().scenes;
  const foreseen = [0, 1, null].map((answer) => eager.foresee(answer));
  for (const taste of [eager, lazy]) taste.answer(first, 1);
  expect(eager.view().scenes).toEqual(foreseen[1]);
  expect(eager.save()).toEqual(lazy.save());
  expect(() => eager.answer(first, 0)).toThrow("it was not recorded");
});

test("a second tab follows the first, and one that missed the news overwrites nothing", async ({
  page,
  context,
}) => {
  await page.goto("");
  const picks = await pick(page, "1");
  const second = await context.newPage();
  await missNews(second);
  await second.goto("");
  picks.unshift(...(await pick(second, "2")));
  const third = await context.newPage();
  await third.goto("");
  picks.unshift(...(await pick(third, "3")));
  await expectPicks(page, picks);

  await second.keyboard.press("1");
  await expect(second.getByRole("alert")).toContainText("Another tab changed this first");
  await expectPicks(second, picks);
});

test("without storage it says so, and still works", async ({ page, context }) => {
  await context.route("**/engine.worker*", async (route) => {
    const response = await route.fetch();
    const refusal = `IDBFactory.prototype.open = () => { throw new DOMException("denied", "SecurityError"); };`;
    await route.fulfill({ response, body: refusal + (await response.text()) });
  });
  await page.goto("");
  await expect(page.getByText("a reload will lose your work")).toBeVisible();
  await expectPicks(page, await pick(page, "24"));
});

test("a failure to load the wasm gets a plain message", async ({ page, context }) => {
  await context.route("**/*.wasm", (route) =>
    route.fulfill({ body: "<html>Sign in to this network</html>" }),
  );
  await page.goto("");
  await expect(page.getByRole("alert")).toContainText("The optimiser could not be loaded");
});
