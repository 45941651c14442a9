// What a visitor sees and does under Your taste.
import { readFileSync } from "node:fs";
import { expect } from "./fixtures.js";

/** The scenes of the painted pictures within `selector`. */
export const scenesIn = (page, selector) =>
  page
    .locator(`${selector} canvas[data-scene]`)
    .evaluateAll((canvases) => canvases.map(({ dataset }) => JSON.parse(dataset.scene)));

export const expectScenes = (page, selector, scenes) =>
  expect.poll(() => scenesIn(page, selector), { intervals: [20] }).toEqual(scenes);

/** The pictures on the easel, once there are some. */
export async function onShow(page) {
  await page.locator(".easel canvas[data-scene]").first().waitFor();
  return scenesIn(page, ".easel");
}

/** Does `action`, and waits for the pictures that follow. Returns those that it left. */
export async function moveOn(page, action) {
  const before = await onShow(page);
  await action();
  await expect.poll(() => onShow(page), { intervals: [20] }).not.toEqual(before);
  return before;
}

export const press = (page, key) => moveOn(page, () => page.keyboard.press(key));

/** Picks by each of `keys` in turn. Returns the picks as the gallery lists them, the latest first. */
export async function pick(page, keys) {
  const picks = [];
  for (const key of keys) picks.unshift((await press(page, key))[key - 1]);
  return picks;
}

export const expectPicks = (page, picks) => expectScenes(page, ".picks", picks);

export const storedBy = (version) =>
  JSON.parse(readFileSync(new URL(`stored-by-${version}.json`, import.meta.url), "utf8"));

/** Puts records in IndexedDB before the site first opens. */
export async function store(page, records) {
  await page.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto("blank");
  await page.evaluate(async (records) => {
    const opening = indexedDB.open("keyval-store");
    opening.onupgradeneeded = () => {
      const store = opening.result.createObjectStore("keyval");
      for (const [key, record] of Object.entries(records)) store.put(record, key);
    };
    await new Promise((resolve) => (opening.onsuccess = resolve));
  }, records);
}
