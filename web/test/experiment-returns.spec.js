// A table that goes out to a spreadsheet, and comes back changed.
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import {
  asCsv,
  column,
  edit,
  enter,
  expectTally,
  exported,
  result,
  startEmpty,
  startStudy,
  upload,
} from "./experiment-steps.js";
import { formattedInCalc } from "./office.js";

const CONTINUOUS = JSON.stringify({
  objectives: [{ name: "yield", goal: "maximize" }],
  parameters: [
    { name: "heat", type: "real", low: 20, high: 120 },
    { name: "dose", type: "real", low: 0.1, high: 2 },
  ],
});

/** Gives the downloaded table of `count` suggestions, whose columns are number, heat, dose and yield. */
async function suggested(page, count) {
  await page.goto("#experiment");
  await upload(page, CONTINUOUS);
  await page.getByLabel("at a time").fill(String(count));
  await button(page, "Suggest").click();
  await expectTally(page, `0 results · ${count} to run`);
  return exported(page);
}

const fillIn = (rows) => rows.map(([number, heat, dose], i) => [number, heat, dose, 50 + i]);

test("a table that LibreOffice has cut to two decimals fills its rows in", async ({ page }, info) => {
  const [header, ...rows] = await suggested(page, 12);
  expect(header).toEqual(["experiment", "heat", "dose", "yield"]);
  expect(rows.flat().filter((cell) => cell.length > 7)).toEqual([]);
  const doses = await column(page, "dose").allInnerTexts();
  expect(doses.some((dose) => /\.\d{3}/.test(dose))).toBe(true);

  const { csv, xlsx } = formattedInCalc(asCsv([header, ...fillIn(rows)]), {
    outputPath: info.outputPath.bind(info),
  });
  expect(csv.toString()).toMatch(/^11\.00,\d+\.\d\d,\d\.\d\d,61\.00$/m);
  await upload(page, csv, "results.csv");
  await expect(page.getByText("Rows: 12 filled in.")).toBeVisible();
  await expectTally(page, "12 results");
  await expect(column(page, "dose")).toHaveText(doses);
  await upload(page, xlsx, "results.xlsx");
  await expect(page.getByText("Rows: 12 already here.")).toBeVisible();
  await expectTally(page, "12 results");
});

test("an import is undone, even after a reload", async ({ page }) => {
  await startStudy(page);
  const before = await downloaded(page, "Study file");
  await upload(page, "experiment,temperature,minutes,solvent,yield\n4,30,10,water,5\n5,40,10,water,6\n");
  await expectTally(page, "3 results · 3 to run");
  await page.reload();
  await button(page, "Undo the import").click();
  await expectTally(page, "1 result · 3 to run");
  expect(await downloaded(page, "Study file")).toEqual(before);
});

test("a row whose setting and result were both corrected stays one row", async ({ page }) => {
  await startStudy(page);
  const [header, first, ...rest] = await exported(page);
  const heat = first[1] === "33.5" ? "90" : "33.5";
  await upload(page, asCsv([header, [first[0], heat, first[2], first[3], 19], ...rest]));
  await expect(page.getByRole("dialog")).toContainText(`temperature: ${first[1]} → ${heat} yield: 10 → 19`);
  await button(page, "Record").click();
  await expect(result(page, 0)).toHaveValue("19");
  await expect(column(page, "temperature").first()).toHaveText(heat);
  await expectTally(page, "1 result · 3 to run");
});

test("suggestions that were run at rough settings are no longer to run", async ({ page }) => {
  const [header, ...rows] = await suggested(page, 4);
  const rough = fillIn(rows).map(([number, heat, ...rest]) => [number, 10 * Math.round(heat / 10), ...rest]);
  await upload(page, asCsv([header, ...rough]));
  await button(page, "Record").click();
  await expectTally(page, "4 results");
  const heats = (await column(page, "heat").allInnerTexts()).map(Number);
  heats.forEach((heat, row) => expect(Math.abs(heat - rough[row][1])).toBeLessThanOrEqual(0.5));
});

test("the visitor's run numbers and notes are kept, and go out again", async ({ page }) => {
  await startEmpty(page);
  const header = "Run,temperature,minutes,solvent,yield,Notes";
  await upload(page, `${header}\n3,30,10,water,5,\n4,80,20,ethanol,61,went cloudy\n7,50,30,water,9,\n`);
  await expect(page.locator(".best")).toContainText("Experiment 4");
  await expect(page.locator("td.note")).toHaveText(["", "went cloudy", ""]);
  await page.getByLabel("at a time").fill("1");
  await button(page, "Suggest").click();
  await edit(page, 8, "Save", (dialog) => dialog.getByLabel("Notes").fill("=new bottle"));
  await expectAccessible(page);
  await page.reload();
  const table = await exported(page);
  expect(table[0].join()).toBe(header);
  expect(table.slice(1).map((row) => [row[0], row[5]])).toEqual([
    ["3", ""],
    ["4", "went cloudy"],
    ["7", ""],
    ["8", expect.stringMatching(/^[^=]+=new bottle/)],
  ]);
});

test("a result is cleared, a percent sign is taken, and a refused text stays in its field", async ({
  page,
}) => {
  await startStudy(page);
  await enter(page, 0, "");
  await expectTally(page, "0 results · 4 to run");
  await enter(page, 1, "81%");
  await expect(page.locator(".settings .figure")).toHaveText("81");
  await enter(page, 2, "lots");
  await expect(page.getByRole("alert")).toContainText("lots");
  await page.reload();
  await expect(result(page, 2)).toHaveValue("lots");
  await expect(page.getByText("not recorded")).toBeVisible();
  await expectTally(page, "1 result · 3 to run");
});

test("a result that is typed and left before the page is drawn again is recorded", async ({ page }) => {
  await startStudy(page);
  await result(page, 1).evaluate((field) => {
    field.focus();
    field.value = "81";
    field.dispatchEvent(new Event("input"));
    field.blur();
  });
  await expectTally(page, "2 results · 2 to run");
});

test("a study file that was cut off opens with a warning", async ({ page }) => {
  await startStudy(page);
  const whole = await downloaded(page, "Study file");
  await page.getByRole("link", { name: "All studies" }).click();
  await expect(button(page, "Try a sample")).toBeVisible();
  await upload(page, whole.subarray(0, -20));
  await expectTally(page, "0 results · 4 to run");
  await expect(page.getByText(/cut off/)).toBeVisible();
});
