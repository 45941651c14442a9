// The rules that the form can state, and changes to it while a study is under way.
import { splitValues } from "../src/experiment/form.ts";
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { column, expectTally, fill, parameter, startEmpty, upload } from "./experiment-steps.js";

const numbersIn = async (page, name) => (await column(page, name).allInnerTexts()).map(Number);

test("a mixture sums to its total on screen, a formula holds, and a held value keeps its digits", async ({
  page,
}) => {
  await page.goto("#experiment");
  await button(page, "Mixtures, formulas, guesses and more…").click();
  const parts = ["resin", "filler", "dye"];
  for (const [index, Name] of parts.entries()) {
    await button(page, "Add a parameter").click();
    await fill(parameter(page, 4 + index), { Name, From: "0", To: "100" });
  }
  await button(page, "Add a mixture").click();
  for (const name of parts) await page.getByRole("group", { name: "Rule 1" }).getByLabel(name).check();
  await button(page, "Add a formula").click();
  await page.getByLabel("Formula that must hold").fill("temperature * minute <= 2000");
  await button(page, "Start the study").click();
  await expect(page.getByRole("alert")).toContainText("minute");
  await page.getByLabel("Formula that must hold").fill("temperature * minutes <= 2000");
  await expectAccessible(page);
  await button(page, "Start the study").click();

  await page.getByLabel("at a time").fill("8");
  await button(page, "Suggest").click();
  await expectTally(page, "0 results · 8 to run");
  await page.getByText("Hold some settings fixed").click();
  await page.locator(".suggest").getByLabel("dye").fill("1.125");
  await button(page, "Suggest").click();
  await expectTally(page, "0 results · 16 to run");
  const [resin, filler, dye, heat, minutes] = await Promise.all(
    [...parts, "temperature", "minutes"].map((name) => numbersIn(page, name)),
  );
  expect(dye.slice(8)).toEqual(Array(8).fill(1.125));
  resin.forEach((share, row) => {
    expect(share + filler[row] + dye[row]).toBeCloseTo(100, 9);
    expect(heat[row] * minutes[row]).toBeLessThanOrEqual(2000);
  });
});

test("a drafted range of 0 to 100 is lifted, and then 112 is the best", async ({ page }) => {
  await page.goto("#experiment");
  const rows = [55, 70, 82, 91, 96, 99].map((value, i) => `${30 + 10 * i},${value}`);
  await upload(page, ["heat,yield (%)", ...rows].join("\n"));
  await page.getByLabel("Column", { exact: true }).selectOption("yield (%)");
  await expect(page.getByLabel("Most possible")).toHaveValue("100");
  await button(page, "Start the study").click();
  await expectTally(page, "6 results");
  await upload(page, "heat,yield (%)\n75,112\n");
  await expectTally(page, "7 results");
  await expect(page.locator(".settings .figure")).toHaveText("99");
  await button(page, "Change ranges and limits").click();
  await page.getByLabel("Most possible").fill("");
  await button(page, "Save the changes").click();
  await expect(page.locator(".settings .figure")).toHaveText("112");
});

test("a held setting is still held after a change of ranges", async ({ page }) => {
  await startEmpty(page);
  await page.getByText("Hold some settings fixed").click();
  await page.locator(".suggest").getByLabel("temperature").fill("77");
  await button(page, "Change ranges and limits").click();
  await fill(parameter(page, 2), { To: "60" });
  await button(page, "Save the changes").click();
  await expect(page.getByText("Holding temperature fixed")).toBeVisible();
  await button(page, "Suggest").click();
  await expect(column(page, "temperature")).toHaveText(Array(4).fill("77"));
});

test("a form that is open in a second tab keeps the first tab's change", async ({ page, context }) => {
  await startEmpty(page);
  const other = await context.newPage();
  await other.goto(page.url());
  for (const tab of [page, other]) await button(tab, "Change ranges and limits").click();
  await fill(parameter(other, 2), { To: "60" });
  await fill(parameter(page, 1), { To: "150" });
  await button(page, "Save the changes").click();
  await expect(other.getByText("Another tab has changed the ranges")).toBeVisible();
  await button(other, "Save the changes").click();
  const { parameters } = JSON.parse(await downloaded(other, "Space file"));
  expect(parameters).toMatchObject([{ high: 150 }, { high: 60 }, {}]);
});

test("a chemical's name is one value", async ({ page }) => {
  expect(splitValues("a,b,c")).toEqual(["a", "b", "c"]);
  expect(splitValues("THF,N,N′-dimethylurea,1,2,4-triazole")).toEqual([
    "THF",
    "N,N′-dimethylurea",
    "1,2,4-triazole",
  ]);
  await page.goto("#experiment");
  await parameter(page, 3).getByLabel("Values").fill("water, 1,4-dioxane");
  await button(page, "Start the study").click();
  const { parameters } = JSON.parse(await downloaded(page, "Space file"));
  expect(parameters[2].values).toEqual(["water", "1,4-dioxane"]);
});
