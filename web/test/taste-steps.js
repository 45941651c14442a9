// What a visitor sees and does under Your taste.
import { expect } from "./fixtures.js";

const easel = (page) => page.locator(".easel canvas[data-scene]");
export const sceneOn = (page) => easel(page).getAttribute("data-scene");
export const ratings = (page) => page.locator(".gallery b");

/** Presses a key, and waits for the picture that follows. */
export async function press(page, key) {
  const before = await sceneOn(page);
  await page.keyboard.press(key);
  await expect(easel(page)).not.toHaveAttribute("data-scene", before);
}
