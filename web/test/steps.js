// What a visitor sees and does, for the tests of more than one view.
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

export const result = (page, id) => page.getByRole("textbox", { name: new RegExp(`of experiment ${id}$`) });
export const expectTally = (page, text) => expect(page.locator(".lede [role=status]")).toHaveText(text);

export async function enter(page, id, text) {
  await result(page, id).fill(text);
  await result(page, id).press("Enter");
}

/** Cuts a tab off from the others' announcements. */
export const missNews = (page) =>
  page.addInitScript(
    () =>
      (window.BroadcastChannel = class {
        postMessage() {}
      }),
  );
