import { button, expect, expectAccessible, test } from "./fixtures.js";

async function expectSettled(page, observations) {
  await expect(page.getByText(new RegExp(`^${observations} observations?$`))).toBeVisible();
  await expect(page.locator(".figures")).toHaveAttribute("aria-busy", "false");
}

const choose = (page, name) => page.getByRole("radio", { name }).check();
const drawing = (page, name) => page.getByRole("img", { name }).innerHTML();
const regret = async (page) => Number(await page.getByTestId("regret").textContent());

/** In pixels: the middle of the widest gap between observations, where a new hill is a hidden one. */
async function unobservedPlace(page, surface) {
  await surface.hover();
  await expect(page.locator(".halo")).toHaveCount(6);
  const places = await page.locator(".halo").evaluateAll((dots) => dots.map((dot) => dot.cx.baseVal.value));
  places.sort((a, b) => a - b);
  const gaps = places.slice(1).map((x, index) => x - places[index]);
  const widest = Math.max(...gaps);
  return places[gaps.indexOf(widest)] + widest / 2;
}

test("a drawn landscape plays, and the methods differ on the same observations", async ({ page }) => {
  await page.goto("#think");
  await expectSettled(page, 5);
  await button(page, "Step").click();
  await expectSettled(page, 6);

  const surface = page.getByRole("application", { name: "Draw the landscape" });
  await surface.hover({ position: { x: 200, y: 100 } });
  await expect(page.locator(".influence")).toHaveCount(6);
  await expect(page.locator(".readout")).toContainText(/it predicts [\d.]+ \(95%: [\d.]+ to [\d.]+\)/);
  await expectAccessible(page);

  const changes = [
    ["acquisition", () => page.getByRole("slider", { name: "β" }).fill("16")],
    ["95% band", () => choose(page, "Paper’s")],
    ["95% band", () => page.getByRole("slider", { name: "Rank" }).fill("1")],
    ["95% band", () => choose(page, "Random")],
    ["95% band", () => choose(page, "Default")],
  ];
  for (const [chart, change] of changes) {
    const before = await drawing(page, chart);
    await change();
    await expect.poll(() => drawing(page, chart)).not.toBe(before);
    await expectSettled(page, 6);
  }

  await button(page, "Flatten").click();
  await expect.poll(() => regret(page)).toBe(0);
  await surface.click({ position: { x: await unobservedPlace(page, surface), y: 20 } });
  await expect.poll(() => regret(page)).toBeGreaterThan(0);
  await button(page, "Play").click();
  await expect(page.getByText(/^(9|\d\d) observations$/)).toBeVisible();
  await button(page, "Pause").click();
});

test("answers by hand, by pointer and by keyboard, survive a reload", async ({ page }) => {
  await page.goto("#think");
  await choose(page, "Answer by hand");
  await expectSettled(page, 0);
  await expect(page.locator(".readout")).toContainText("(opening design)");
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
  await page.getByRole("application", { name: "Doubt" }).press("ArrowLeft");
  await expect(page.locator(".influence")).toHaveCount(2);
  await expectAccessible(page);
});
