// What the visitor knows already, and the end of a campaign.
import { button, downloaded, expect, expectAccessible, test } from "./fixtures.js";
import { asCsv, column, expectTally, fill, parameter, startEmpty, upload } from "./experiment-steps.js";

const HEADER = ["temperature", "minutes", "solvent", "yield"];
const SOLVENTS = ["water", "ethanol", "acetone"];

/** Rows of a reaction that is best at 80 degrees and 45 minutes. */
const reactions = (count) =>
  Array.from({ length: count }, (_, i) => {
    const [heat, minutes] = [20 + ((37 * i) % 101), 5 + 5 * ((7 * i) % 18)];
    return [heat, minutes, SOLVENTS[i % 3], 90 - (heat - 80) ** 2 / 60 - (minutes - 45) ** 2 / 200];
  });

/** Starts the example with one more parameter, a list of names with a role. */
async function startWith(page, Name, values, role, texts = {}) {
  await page.goto("#experiment");
  await button(page, "Mixtures, formulas, guesses and more…").click();
  await button(page, "Add a parameter").click();
  const added = parameter(page, 4);
  await added.getByLabel("Kind").selectOption("List of names");
  await added.getByLabel("Values").fill(values);
  await added.getByLabel("It is").selectOption(role);
  await fill(added, { Name, ...texts });
  await expectAccessible(page);
  await button(page, "Start the study").click();
  await expectTally(page, "0 results");
}

test("an earlier campaign in other units leads the first suggestion, and can be taken out", async ({
  page,
}) => {
  await startEmpty(page);
  const fractions = reactions(30).map(([heat, minutes, solvent, value]) => [
    heat,
    minutes,
    solvent,
    value / 100,
  ]);
  await upload(page, asCsv([HEADER, ...fractions]), "spring.csv", "Add an earlier campaign");
  await expect(page.locator(".knowledge li")).toContainText(/spring.*30 results/);
  await page.getByLabel("at a time").fill("1");
  await button(page, "Suggest").click();
  await expect(column(page, "temperature")).toHaveText(/^[78]\d/);
  await expect(column(page, "minutes")).toHaveText(/^(35|40|45|50|55)$/);
  await page.reload();
  await page.getByRole("button", { name: /^Remove spring/ }).click();
  await expect(page.locator(".knowledge li")).toHaveCount(0);
  await expectTally(page, "0 results · 1 to run");
});

test("a guess is where the search begins", async ({ page }) => {
  await page.goto("#experiment");
  await button(page, "Mixtures, formulas, guesses and more…").click();
  await fill(parameter(page, 1), { "Your guess at the best": "200" });
  await button(page, "Start the study").click();
  await expect(page.getByRole("alert")).toContainText("200");
  await fill(parameter(page, 1), { "Your guess at the best": "101" });
  await button(page, "Start the study").click();
  await button(page, "Suggest").click();
  await expect(column(page, "temperature").first()).toHaveText("101");
});

test("a cheap proxy is suggested, and is never the best", async ({ page }) => {
  const texts = { "The real thing": "flask", "Cost of each value": "0.1, 1" };
  await startWith(page, "scale", "well, flask", "A cheap proxy, or the real thing", texts);
  await page.getByLabel("at a time").fill("8");
  await button(page, "Suggest").click();
  await expect(column(page, "scale").filter({ hasText: "well" }).first()).toBeVisible();
  await upload(
    page,
    "experiment,temperature,minutes,solvent,scale,yield\n8,31,10,water,well,99\n9,42,20,water,flask,40\n",
  );
  await expect(page.locator(".settings .figure")).toHaveText("40");
  await expect(page.locator(".knowledge")).toContainText("well");
});

test("a plate that reads high does not have the best", async ({ page }) => {
  await startWith(page, "plate", "A, B", "A plate or a day");
  const rows = reactions(20).map((row, i) =>
    i % 2 ? [...row, "A"] : [...row.slice(0, 3), row[3] + 50, "B"],
  );
  await upload(page, asCsv([[...HEADER, "plate"], ...rows, [80, 45, "water", 90, "A"]]));
  await expect(page.locator(".knowledge")).toContainText(/plate.*B/s);
  await expect(page.locator(".settings .figure")).toHaveText("90");
  await page.locator(".suggest").getByLabel("plate").fill("C");
  await button(page, "Suggest").click();
  await expect(column(page, "plate").filter({ hasText: "C" })).toHaveCount(4);
});

test("the recommendation has a window, and the report is fetched only when it is asked for", async ({
  page,
  context,
}) => {
  const binaries = [];
  context.on("request", (request) => /nninf-report.*\.wasm/.test(request.url()) && binaries.push(request));
  await startEmpty(page);
  await upload(page, asCsv([HEADER, ...reactions(20)]));
  await button(page, "Recommend").click();
  await expect(page.locator(".recipe tbody tr").first()).toHaveText(/^temperature(7[7-9]|8[0-3]).* to /);
  await expectAccessible(page);
  await button(page, "Add a run to confirm them").click();
  await expectTally(page, "20 results · 1 to run");

  expect(binaries).toHaveLength(0);
  const report = await downloaded(page, "Report");
  expect(binaries).toHaveLength(1);
  await page.goto("about:blank");
  await page.setContent(report.toString());
  await expect(page.getByText("Expect yield")).toBeVisible();
});
