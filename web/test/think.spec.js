// The search that See it think shows.
import { Optimizer } from "nninf";
import { brush, flatLandscape, randomLandscape, TOP, valueAt } from "../src/think/landscape.ts";
import { think } from "../src/think/search/searcher.ts";
import { button, expect, expectAccessible, test } from "./fixtures.js";

async function expectSettled(page, answers) {
  await expect(page.getByText(new RegExp(`^${answers} answers?$`))).toBeVisible();
  await expect(page.locator("main [aria-busy=true]")).toHaveCount(0);
}

const choose = (page, name) => page.getByRole("radio", { name }).check();
const drawing = (page, name) => page.getByRole("img", { name }).innerHTML();
const regret = async (page) => Number(await page.locator(".regret .chosen span").textContent());

for (const names of [["x"], ["x", "y"]]) {
  test(`over ${names.join(" and ")}, each query on show is a plain ask, within its trust region`, () => {
    const run = { inputs: names.length, method: "auto", seed: 1, heights: randomLandscape(names.length, 2) };
    const plain = new Optimizer(
      {
        objectives: [{ name: "height", goal: "maximize", range: [0, TOP] }],
        parameters: names.map((name) => ({ name, type: "real", low: 0, high: 1 })),
      },
      { seed: run.seed },
    );
    let regions = 0;
    for (let count = 0; count < 17; count++) {
      const { next, reason, region } = think({ ...run, count });
      const trial = plain.ask();
      expect({ next, reason }).toEqual({ next: Object.values(trial.params), reason: trial.reason });
      plain.tell(trial, valueAt(run.heights, next));
      if (!region) continue;
      regions++;
      expect(region.every(([low, high], input) => low <= next[input] && next[input] <= high)).toBe(true);
    }
    expect(regions).toBeGreaterThan(0);
  });
}

test("a drawn landscape plays, with every method on one regret chart", async ({ page }) => {
  await page.goto("#think/search");
  await expectSettled(page, 5);
  await button(page, "Step").click();
  await expectSettled(page, 6);
  await expect(page.locator(".query")).toContainText(/Query 7 is at [\d.]+: \w/);
  await expect(page.getByRole("list", { name: "Regret now" }).locator("li")).toHaveCount(5);

  const surface = page.getByRole("application", { name: "Draw the landscape" });
  await surface.hover({ position: { x: 200, y: 100 } });
  await expect(page.locator(".influence")).toHaveCount(6);
  await expect(page.locator(".readout")).toContainText(/it predicts [\d.]+ \(95%: [\d.]+ to [\d.]+\)/);
  await expectAccessible(page);

  for (const method of ["NN-INF", "GP-LCB", "Random", "Default"]) {
    const before = await drawing(page, "95% band");
    await choose(page, method);
    await expect.poll(() => drawing(page, "95% band")).not.toBe(before);
    await expect(page.locator(".regret .chosen")).toContainText(method);
  }

  await button(page, "Flatten").click();
  await expect.poll(() => regret(page)).toBe(0);
  await surface.click({ position: { x: 300, y: 20 } });
  await expect.poll(() => regret(page)).toBeGreaterThan(0);
  await button(page, "New hills").click();
  await button(page, "Play").click();
  await expect(page.locator(".query")).toContainText("It searched only its trust region");
  await button(page, "Pause").click();
});

test("answers by hand, by pointer and by keyboard, survive a reload", async ({ page }) => {
  await page.goto("#think/search");
  await choose(page, "Answer by hand");
  await expectSettled(page, 0);
  await expect(page.locator(".query")).toContainText("opening design");
  const surface = page.getByRole("application", { name: "Choose the height" });
  await surface.click();
  await expectSettled(page, 1);
  expect(await regret(page)).toBeCloseTo(5, 0);
  for (const key of ["ArrowUp", "ArrowUp", "ArrowUp", "Enter"]) await surface.press(key);
  await expectSettled(page, 2);
  expect(await regret(page)).toBeCloseTo(4, 0);

  await choose(page, "Two inputs");
  for (const [count, answer] of ["3", "8"].entries()) {
    await expectSettled(page, count);
    await button(page, answer).click();
  }
  await page.reload();
  await expectSettled(page, 2);
  expect(await regret(page)).toBe(2);
  await expect(page.locator(".colour-bar")).toHaveCount(2);
  await page.getByRole("application", { name: "Doubt" }).press("ArrowLeft");
  await expect(page.locator(".influence")).toHaveCount(2);
  await expectAccessible(page);
});

test("a stroke is as strong upward as sideways", () => {
  const peakAfter = (to) => Math.max(...brush(flatLandscape(2), 2, [0.25, 0.25], to));
  expect(peakAfter([0.25, 0.75])).toBeCloseTo(peakAfter([0.75, 0.25]), 6);
});

test("a stroke can be undone, and nothing is erased without asking", async ({ page }) => {
  const asked = [];
  page.on("dialog", (dialog) => asked.push(dialog.message()));
  const landscape = () =>
    page.evaluate(() => Object.entries(sessionStorage).find(([key]) => /landscapes/.test(key))[1]);
  await page.goto("#think/search");
  await button(page, "New hills").click();
  const hills = await landscape();
  const surface = page.getByRole("application", { name: "Draw the landscape" });
  await surface.dragTo(surface, { sourcePosition: { x: 50, y: 50 }, targetPosition: { x: 300, y: 90 } });
  await expect.poll(landscape).not.toBe(hills);
  await button(page, "Flatten").click();
  await button(page, "Start again").click();
  expect(asked).toEqual([expect.stringContaining("you have drawn"), expect.stringContaining("5 answers")]);
  await button(page, "Undo drawing").click();
  await button(page, "Undo drawing").click();
  await expect.poll(landscape).toBe(hills);
});

test.describe("with a finger", () => {
  test.use({ hasTouch: true, isMobile: true, viewport: { width: 390, height: 800 } });

  test("a tap only points, and a double tap answers once", async ({ page }) => {
    await page.goto("#think/search");
    await choose(page, "Answer by hand");
    await page.getByRole("application", { name: "Choose the height" }).tap();
    await expect(page.getByRole("button", { name: /^Answer \d/ })).toBeVisible();
    await expectSettled(page, 0);
    await page.getByRole("button", { name: /^Answer \d/ }).tap();
    await expectSettled(page, 1);
    await button(page, "7").dblclick({ delay: 90 });
    await page.waitForTimeout(500);
    await expectSettled(page, 2);
  });
});
