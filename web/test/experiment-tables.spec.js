import writeExcelFile from "write-excel-file/node";
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { column, edit, expectTally, exported, result, startStudy, upload } from "./experiment-steps.js";

const TABLE = [
  ["Run", "Temperature", "Solvent", "Yield", "Notes"],
  ...[30, 45, 60, 75, 90, 105, 110, 52.5].map((heat, i) => [
    i + 1,
    heat,
    i % 2 ? "water" : "ethanol",
    Math.round(90 - (heat - 80) ** 2 / 40 - 7 * (i % 2)),
    i === 3 ? "went cloudy" : null,
  ]),
];
const asText = (rows) => rows.map((row) => row.join("\t")).join("\n");
const asWorkbook = (rows) => writeExcelFile(rows).toBuffer();

async function startDraft(page) {
  await page.getByRole("group", { name: "Result 1" }).getByLabel("Column").selectOption("Yield");
  await expect(page.locator(".notes")).toContainText("From 8 rows");
  await expect(button(page, "Start the study")).toBeEnabled();
}

test("pasted cells become a study, with what was assumed and nothing retyped", async ({ page }) => {
  await page.goto("#experiment");
  await page.getByLabel("Paste its cells").fill(asText(TABLE));
  await button(page, "Use these cells").click();
  await expect(button(page, "Start the study")).toBeDisabled();
  await startDraft(page);
  const settings = page.getByRole("group", { name: "Columns that are settings" });
  await expect(settings.getByRole("checkbox", { checked: true })).toHaveCount(2);
  await expect(settings.getByLabel("Run")).not.toBeChecked();
  await expect(page.locator(".notes")).toContainText("Notes");
  await expectAccessible(page);

  await page.getByRole("group", { name: "Parameter 1" }).getByLabel("To", { exact: true }).fill("150");
  await button(page, "Start the study").click();
  await expectTally(page, "8 results");
  await button(page, "Suggest").click();
  await expect(page.locator(".expected")).toHaveCount(4);
  const { parameters } = JSON.parse(await downloaded(page, "Space file"));
  expect(parameters).toMatchObject([{ name: "Temperature", low: 30, high: 150 }, { name: "Solvent" }]);
});

test("a workbook that is dropped on the page becomes a study", async ({ page }) => {
  await page.goto("#experiment");
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], "runs.xlsx"));
      return transfer;
    },
    [...(await asWorkbook(TABLE))],
  );
  await expect(button(page, "Try a sample")).toBeVisible();
  await expect(async () => {
    await page.dispatchEvent("main", "drop", { dataTransfer });
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Start from runs.xlsx", {
      timeout: 2000,
    });
  }).toPass();
  await startDraft(page);
  await button(page, "Start the study").click();
  await expectTally(page, "8 results");
  await expect(page.locator(".settings .figure")).toHaveText("88");
});

test("a table goes through Excel and back: no row doubles, and a change is asked about", async ({ page }) => {
  await startStudy(page);
  const asExcelKeeps = (cell) => (cell && !isNaN(cell) ? Number(Number(cell).toPrecision(15)) : cell || null);
  const [header, ...rows] = (await exported(page)).map((cells) => cells.map(asExcelKeeps));
  const outcome = header.indexOf("yield");
  rows.slice(0, 3).forEach((row, i) => (row[outcome] = 20 + i));
  const workbook = await asWorkbook([header, ...rows]);

  await upload(page, workbook, "results.xlsx");
  await expect(page.getByRole("dialog", { name: "Check these changes" })).toContainText("yield: 10 → 20");
  await expectAccessible(page);
  await button(page, "Cancel").click();
  await expectTally(page, "1 result · 3 to run");

  await upload(page, workbook, "results.xlsx");
  await button(page, "Record").click();
  await expect(page.getByText("Rows: 2 filled in, 1 corrected, 1 already here.")).toBeVisible();
  await expectTally(page, "3 results · 1 to run");
  await upload(page, workbook, "results.xlsx");
  await expect(page.getByText("Rows: 4 already here.")).toBeVisible();
  await expectTally(page, "3 results · 1 to run");
});

test("a column of results is pasted, a row is corrected, and the table is sorted", async ({ page }) => {
  await page.goto("#experiment");
  await button(page, "Start the study").click();
  await button(page, "Suggest").click();
  await page
    .locator(".result input")
    .first()
    .evaluate((field) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", "12\r\n48,5\r\n7\r\n30\r\n");
      field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    });
  await expectTally(page, "4 results");
  const results = () => page.locator(".result input").evaluateAll((all) => all.map(({ value }) => value));
  await expect.poll(results).toEqual(["12", "48.5", "7", "30"]);

  const heading = page.getByRole("columnheader", { name: "yield" });
  await heading.getByRole("button").click();
  await expect(heading).toHaveAttribute("aria-sort", "descending");
  expect(await results()).toEqual(["48.5", "30", "12", "7"]);

  const best = await page.locator("tbody th").first().innerText();
  await edit(page, parseInt(best), "Save", (dialog) => dialog.getByLabel("temperature").fill("110"));
  await expect(column(page, "temperature").first()).toHaveText("110");
  await expectTally(page, "4 results");
  await expect(result(page, parseInt(best))).toHaveValue("48.5");
  expect(await results()).toEqual(["48.5", "30", "12", "7"]);
});
