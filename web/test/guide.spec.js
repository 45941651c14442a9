// The guided path of See it think.
import { DOTS, HIDDEN_SUMMIT, LOOSE_ERROR, TIGHT_ERROR, truthAt } from "../src/think/guide/dots.ts";
import {
  mendedSpread,
  networkSpread,
  paperSpread,
  refitMoved,
  refitWithout,
} from "../src/think/guide/fits.ts";
import { XS } from "../src/think/landscape.ts";
import { replaced } from "../src/ui/lists";
import { button, expect, expectAccessible, test } from "./fixtures.js";

const SUMMIT = Math.round(HIDDEN_SUMMIT * (XS.length - 1));

const largestGap = (a, b) => Math.max(...a.map((y, at) => Math.abs(y - b[at])));
const sumOfSquares = ({ terms, factor }, at) => terms.reduce((sum, term) => sum + factor * term[at] ** 2, 0);

test("influence forecasts most of a real refit", () => {
  const moved = replaced(DOTS, 6, { ...DOTS[6], value: DOTS[6].value + 1 });
  for (const { before, after, forecast } of [refitMoved(moved), refitWithout(6)])
    expect(largestGap(forecast, after)).toBeLessThan(0.5 * largestGap(before, after));
});

test("the squared influences add up to the library's σ²", () => {
  for (const spread of [paperSpread(DOTS, LOOSE_ERROR), networkSpread(1)]) {
    const sums = XS.map((_, at) => Math.sqrt(sumOfSquares(spread, at)));
    expect(largestGap(sums, spread.sigma)).toBeLessThan(0.01 * Math.max(...spread.sigma));
  }
});

test("in the gap the paper's σ vanishes, and the mended σ leaves room for the hill", () => {
  const [paper, mended] = [paperSpread(DOTS, TIGHT_ERROR), mendedSpread(TIGHT_ERROR)];
  const miss = truthAt(XS[SUMMIT]) - mended.mean[SUMMIT];
  expect(paper.sigma[SUMMIT]).toBeLessThan(0.05 * miss);
  expect(mended.sigma[SUMMIT]).toBeGreaterThan(0.3 * miss);
  expect(Math.min(...mended.anchors)).toBeGreaterThan(-1e-6);
  expect(mended.anchors[SUMMIT]).toBeGreaterThan(sumOfSquares(mended, SUMMIT));
});

test("a visitor works each step, by pointer or by keyboard", async ({ page }) => {
  const readout = page.locator(".readout");
  const next = () => page.getByRole("link", { name: /^Next:/ }).click();
  const sigmaInGap = async () => Number(/and σ is (\d+\.\d+)/.exec(await readout.textContent())[1]);
  await page.goto("#think");

  await page.getByRole("slider", { name: "Height of dot 7" }).hover();
  await page.mouse.down();
  await page.getByRole("slider", { name: "Height of dot 3" }).hover();
  await page.mouse.up();
  await expect(readout).toContainText("The refit moved the curve by up to");
  await expectAccessible(page);

  await next();
  await button(page, "Remove dot 7").click();
  await expect(readout).toContainText("Dot 7 is out.");

  await next();
  await expect(readout).toContainText(/= (\d\.\d\d)²\. The library’s σ is \1\./);
  const before = await readout.textContent();
  await page.getByRole("slider", { name: "Height of dot 5" }).press("PageUp");
  await expect(readout).not.toHaveText(before);
  await expect(readout).toContainText(/= (\d\.\d\d)²\. The library’s σ is \1\./);

  await next();
  await page.getByRole("slider", { name: "Measurement error" }).fill(String(TIGHT_ERROR));
  await expect.poll(sigmaInGap).toBeLessThan(0.2);
  await page.getByRole("radio", { name: "The paper’s network" }).check();
  await button(page, "Train it again").click();
  await expect(page.locator(".figures")).toHaveAttribute("aria-busy", "false");

  await next();
  await expect(page.getByRole("radio", { name: "The mended σ" })).toBeChecked();
  await expect.poll(sigmaInGap).toBeGreaterThan(1);
  await expectAccessible(page);
  await page.getByRole("radio", { name: "The paper’s σ" }).check();
  await expect.poll(sigmaInGap).toBeLessThan(0.2);

  await next();
  await expect(page.getByRole("heading", { name: "You are the function" })).toBeVisible();
});
