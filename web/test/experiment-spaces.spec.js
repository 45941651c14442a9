import { button, expect, expectAccessible, test } from "./fixtures.js";
import { column, expectTally, startEmpty, upload } from "./experiment-steps.js";

test("the sample shows a front, a limit, a suspect, effects and what is expected", async ({ page }) => {
  await page.goto("#experiment");
  await button(page, "Try a sample").click();
  await button(page, "Start the study").click();
  await expectTally(page, "24 results");
  await expect(page.getByRole("heading", { level: 1 })).toContainText("impurity");
  await expect(page.locator(".suspects li")).toHaveText([/^Experiment 6 has yield/]);
  await expect(page.locator(".front tbody tr").nth(1)).toBeVisible();
  await expect(page.locator(".shares svg").first()).toBeVisible();
  await expect(page.getByText("This appears after")).toHaveCount(0);

  await button(page, "Suggest").click();
  await expect(page.locator(".expected")).toHaveCount(4 * 3);
  await expectAccessible(page);
  await button(page, "Run them with the formula").click();
  await expectTally(page, "28 results");

  await page.setViewportSize({ width: 360, height: 800 });
  await page.getByRole("radio", { name: "Findings" }).check({ force: true });
  await page.evaluate(() => scrollTo(0, 0));
  await expect(page.getByRole("heading", { name: "Best trade-offs so far" })).toBeInViewport();
});

test("a condition leaves a setting out, and a fixed value holds for a batch", async ({ page }) => {
  await page.goto("#experiment");
  await button(page, "Add a parameter").click();
  const added = page.getByRole("group", { name: "Parameter 4" });
  await added.getByLabel("Name").fill("pH");
  await added.getByLabel("From").fill("2");
  await added.getByLabel("To", { exact: true }).fill("12");
  await button(added, "Only when…").click();
  await added.getByLabel("is one of").fill("water");
  await button(page, "Start the study").click();

  await page.getByText("Hold some settings fixed").click();
  await page.locator(".suggest").getByLabel("temperature").fill("77");
  await page.getByLabel("at a time").fill("6");
  await button(page, "Suggest").click();
  await expect(column(page, "temperature")).toHaveText(Array(6).fill("77"));
  const solvents = await column(page, "solvent").allInnerTexts();
  const acidities = await column(page, "pH").allInnerTexts();
  expect(new Set(solvents).size).toBeGreaterThan(1);
  expect(acidities.map((text) => /\d/.test(text))).toEqual(solvents.map((text) => text === "water"));
});

test("a slip is not the best so far, and is named beside it", async ({ page }) => {
  await startEmpty(page);
  const row = (i) => `${30 + 4 * i},20,water,${i === 3 ? 95 : 5 + i / 2}`;
  await upload(
    page,
    ["temperature,minutes,solvent,yield", ...Array.from({ length: 16 }, (_, i) => row(i))].join("\n"),
  );
  await expect(page.locator(".settings .figure")).toHaveText("12.5");
  await expect(page.getByText(/Experiment 3 measured 95.*, but/)).toBeVisible();
});

test("a narrowed range keeps every result, and the best keeps to it", async ({ page }) => {
  await startEmpty(page);
  await upload(page, "temperature,minutes,solvent,yield\n30,10,water,50\n80,20,water,40\n90,30,water,20\n");
  await expect(page.locator(".settings .figure")).toHaveText("50");
  await button(page, "Change ranges and limits").click();
  await page.getByRole("group", { name: "Parameter 1" }).getByLabel("From").fill("70");
  await expectAccessible(page);
  await button(page, "Save the changes").click();
  await page.reload();
  await expectTally(page, "3 results");
  await expect(page.locator(".settings .figure")).toHaveText("40");
  await expect(page.locator(".best")).toContainText("measured 50, but it is out of range");
});

test("under noise, the best is said to be the model's pick", async ({ page }) => {
  await startEmpty(page);
  await upload(page, "temperature,minutes,solvent,yield\n30,10,water,50\n30,10,water,44\n90,30,water,20\n");
  await expect(page.locator(".best")).toContainText("is the model's pick, since results vary");
});
