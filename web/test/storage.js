// Storage that is refused, cleared, or shared with another tab.
export const NOT_KEPT = "This browser has not agreed to keep";
export const RESTORED = "has stored it again";

/** Gives `navigator.storage.persist` this answer, or none if it is null, and counts the questions. */
export const answerPersistence = (page, answer) =>
  page.addInitScript((answer) => {
    window.asked = 0;
    navigator.storage.persisted = async () => false;
    navigator.storage.persist = () => {
      window.asked++;
      return new Promise((resolve) => answer === null || resolve(answer));
    };
  }, answer);
export const timesAsked = (page) => page.evaluate(() => window.asked);

/** As the browser itself does it, closing the open connections. */
export async function clearStorage(page) {
  const session = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await session.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
}

export const returnTo = (page) => page.evaluate(() => dispatchEvent(new Event("focus")));

/** Cuts a tab off from the others' announcements. */
export const missNews = (page) =>
  page.addInitScript(
    () =>
      (window.BroadcastChannel = class {
        postMessage() {}
      }),
  );
