import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Optimizer } from "nninf";
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { edit, enter, expectTally, result, showShelf, upload } from "./experiment-steps.js";

const COMMAND =
  process.env.NNINF_COMMAND ?? fileURLToPath(new URL("../../build/native/bin/nninf", import.meta.url));

test("a campaign from the form: a batch, results, a failure, a correction, a table and a reload", async ({
  page,
}) => {
  await page.goto("#experiment");
  const upper = page.getByRole("group", { name: "Parameter 1" }).getByLabel("To", { exact: true });
  await upper.fill("10");
  await button(page, "Start the study").click();
  await expect(page.getByRole("alert")).toContainText("temperature");
  await expectAccessible(page);
  await page.reload();
  await expect(upper).toHaveValue("10");
  await upper.fill("120");
  await upper.press("Enter");

  await button(page, "Suggest").click();
  await enter(page, 1, "41,5");
  await expect(result(page, 2)).toBeFocused();
  await enter(page, 2, "1,250");
  await expect(page.getByRole("alert")).toContainText("could mean 1.25 or 1250");
  await enter(page, 2, "990");
  await edit(page, 3, "Mark failed");
  await expect(page.locator(".settings .figure")).toHaveText("990");
  await enter(page, 2, "9");
  await expect(page.locator(".settings .figure")).toHaveText("41.5");

  const rows = [20, 35, 50, 65, 80, 95, 110].map(
    (heat) => `${heat}\t${heat}\t${heat % 2 ? 10 : 60}\twater\t${heat / 2}`,
  );
  await page
    .getByLabel("Paste its cells")
    .fill(["Experiment\tTemperature\tMinutes\tSolvent\tYield", ...rows].join("\n"));
  await button(page, "Add these rows").click();
  await expectTally(page, "9 results · 1 to run · 1 failed");
  await expect(page.locator(".shares li")).toHaveCount(3);
  await expectAccessible(page);

  // The exported table comes back with its one blank filled in, and nothing is doubled.
  const table = (await downloaded(page, "Table (CSV)")).toString();
  await upload(page, table.replace(/,(\r?)$/m, ",12$1"));
  await expect(page.getByText("Rows: 1 filled in, 10 already here.")).toBeVisible();
  await upload(page, "temperature,minutes,solvent,yield\n30,10,water,5\n30,ten,water,6\n");
  await expect(page.getByRole("alert")).toContainText(/line 3.*ten/);
  await edit(page, 3, "Remove");
  await expectTally(page, "10 results");

  await page.reload();
  await expectTally(page, "10 results");
  await expect(result(page, 0)).toHaveValue("12");
  await showShelf(page);
  await expect(page.locator(".shelf li")).toContainText("10 results");
  await button(page, "Delete").click();
  await expect(page.locator(".shelf")).toHaveCount(0);
});

test("a study goes to the command line and back, and its names stay text", async ({ page }, info) => {
  const markup = "<b>bold</b> & <i>";
  const space = JSON.stringify({
    objectives: [{ name: "<u>loss</u>", goal: "minimize" }],
    parameters: [
      { name: "x", type: "real", low: 0, high: 1 },
      { name: markup, type: "choice", values: [markup, "=1+1"] },
    ],
  });
  await page.goto("#experiment");
  for (const [content, message] of [
    ["just some words\n", "No header was found"],
    [space.replace('"low"', '"lo"'), "lo"],
  ]) {
    await upload(page, content);
    await expect(page.getByRole("alert")).toContainText(message);
  }
  await upload(page, space);
  await button(page, "Suggest").click();
  await enter(page, 0, "7");
  await expectTally(page, "1 result · 3 to run");

  const [spacePath, studyPath] = [info.outputPath("space.json"), info.outputPath("study.jsonl")];
  writeFileSync(spacePath, await downloaded(page, "Space file"));
  writeFileSync(studyPath, await downloaded(page, "Study file"));
  execFileSync(COMMAND, ["run", spacePath, "--budget", "8", "--study", studyPath, "--", "echo", "{x}"], {
    stdio: "pipe",
  });

  await showShelf(page);
  await expect(page.locator(".shelf li")).toContainText(markup);
  await page.getByLabel("Choose a file").setInputFiles(studyPath);
  await expectTally(page, "8 results");
  await expect(result(page, 0)).toHaveValue("7");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Minimise <u>loss</u>");
  await expect(page.locator(".shares")).toContainText(markup);
  await expect(page.locator("main :is(i, u), main b:text('bold')")).toHaveCount(0);
});

test("a study of choices, or with a dropped parameter, opens whole", async ({ page }) => {
  const parameters = [{ name: "x", type: "real", low: 0, high: 1 }];
  await page.goto("#experiment");
  const changed = new Optimizer({ parameters: [...parameters, { name: "degas", type: "boolean" }] });
  changed.add({ x: 0.5, degas: true }, 3);
  changed.changeSpace({ parameters });
  await upload(page, changed.save());
  await expectTally(page, "1 result");
  await edit(page, 0, "Cancel", (dialog) => expect(dialog).toContainText("No longer in the study: degas"));

  const tasted = new Optimizer({ parameters, objectives: [{ name: "taste", compared: true }] });
  const [winner, loser] = tasted.ask(2);
  tasted.prefer(winner, loser);
  await showShelf(page);
  await upload(page, tasted.save());
  await expectTally(page, "1 choice among 2");
  await expect(page.locator(".best")).toContainText("Number 0 is the model's pick");
});

test("a boolean is shown, and a row outside the space is kept but is not the best", async ({ page }) => {
  const parameters = [
    { name: "degas", type: "boolean" },
    { name: "solvent", type: "choice", values: ["water", "ethanol"] },
  ];
  await page.goto("#experiment");
  await upload(page, JSON.stringify({ parameters }));
  await expectTally(page, "0 results");
  await upload(page, "degas,solvent,value\nyes,water,5\nno,oil,1\n");
  await expectTally(page, "2 results");
  await expect(page.getByText(/oil.*cannot be the best/)).toBeVisible();
  await expect(page.locator("td[data-name=degas]")).toHaveText(["no", "yes"]);
  await expect(page.locator(".settings .figure")).toHaveText("5");
});

test("a study's warning is shown when it is brought in, and not again", async ({ page }) => {
  const space = { parameters: [{ name: "x", type: "real", low: 0, high: 1 }] };
  const warning = page.getByText("has no effect on the method random");
  await page.goto("#experiment");
  await upload(page, new Optimizer(space, { method: "random", ablation: "no-sigma" }).save());
  await expect(warning).toHaveCount(1);
  await page.reload();
  await expectTally(page, "0 results");
  await expect(warning).toHaveCount(0);
});
