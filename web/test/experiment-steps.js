// What a visitor sees and does under Your experiment.
import { button, downloaded, expect } from "./fixtures.js";

export const result = (page, id) => page.getByRole("textbox", { name: new RegExp(`of experiment ${id}$`) });
export const expectTally = (page, text) => expect(page.locator(".lede [role=status]")).toHaveText(text);

export async function enter(page, id, text) {
  await result(page, id).fill(text);
  await result(page, id).press("Enter");
}

export const upload = (page, content, name = "upload", label = "Choose a file") =>
  page
    .getByLabel(label)
    .setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });

/** Opens an experiment's dialog, lets `act` use it, and leaves by the button named. */
export async function edit(page, id, leaveBy, act) {
  await button(page, `Edit experiment ${id}`).click();
  const dialog = page.getByRole("dialog");
  await act?.(dialog);
  await button(dialog, leaveBy).click();
  await expect(dialog).toBeHidden();
}

/** The texts of one setting's cells, from the top. */
export const column = (page, name) => page.locator(`td[data-name="${name}"]`);

/** Waits for the study to go, since it has a file input of its own. */
export async function showShelf(page) {
  const link = page.getByRole("link", { name: "All studies" });
  await link.click();
  await expect(link).toBeHidden();
}

/** The form's example, with no trial yet. */
export async function startEmpty(page) {
  await page.goto("#experiment");
  await button(page, "Start the study").click();
  await expectTally(page, "0 results");
}

export const parameter = (page, place) => page.getByRole("group", { name: `Parameter ${place}` });

/** Fills each field of `group` that is named, exactly, by a key of `texts`. */
export async function fill(group, texts) {
  for (const [label, text] of Object.entries(texts))
    await group.getByLabel(label, { exact: true }).fill(text);
}

/** The downloaded table's lines, as cells. None of them may hold a comma. */
export async function exported(page) {
  const lines = (await downloaded(page, "Table (CSV)")).toString().slice(1).trim().split(/\r?\n/);
  return lines.map((line) => line.split(","));
}

export const asCsv = (rows) => rows.map((row) => row.join(",")).join("\n");

/** Four trials, of which number 0 has a result. */
export async function startStudy(page) {
  await page.goto("#experiment");
  await button(page, "Start the study").click();
  await button(page, "Suggest").click();
  await enter(page, 0, "10");
  await expectTally(page, "1 result · 3 to run");
}
