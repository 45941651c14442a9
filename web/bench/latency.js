// The time from a key press to the first frame with the next picture, in Chromium, at 100 ratings.
// It includes the search, storing the study, and painting. Run it through tsx, after building the site.
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { preview } from "vite";
import { LAUNCH } from "../test/chromium.js";
import { quantile, Rater } from "./simulated.ts";

const [BEFORE, MEASURED] = [100, 30];

/** Runs in the page. */
function instrument() {
  window.longTasks = [];
  new PerformanceObserver((list) =>
    window.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
  ).observe({ type: "longtask" });
  addEventListener("keydown", ({ timeStamp }) => {
    window.nextPicture = new Promise((resolve) => {
      const painted = new MutationObserver(() => {
        painted.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - timeStamp));
      });
      painted.observe(document.querySelector(".easel canvas"), { attributeFilter: ["data-scene"] });
    });
  });
}

const root = fileURLToPath(new URL("..", import.meta.url));
const server = await preview({ root, preview: { host: "127.0.0.1", port: 0 } });
const browser = await chromium.launch(LAUNCH);
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const easel = page.locator(".easel canvas[data-scene]");
  await page.goto(server.resolvedUrls.local[0]);
  await easel.waitFor();
  console.log(`first picture: ${(await page.evaluate("performance.now()")).toFixed(0)} ms after navigation`);
  await page.evaluate(instrument);

  const rater = new Rater(0);
  const times = [];
  for (let rated = 0; rated < BEFORE + MEASURED; rated++) {
    // A visitor looks before rating.
    if (rated >= BEFORE) await page.waitForTimeout(400);
    await page.keyboard.press(String(rater.rate(JSON.parse(await easel.getAttribute("data-scene")))));
    times.push(await page.evaluate("window.nextPicture"));
  }
  const [median, slow] = [0.5, 0.9].map((fraction) => quantile(times.slice(BEFORE), fraction).toFixed(0));
  console.log(
    `ratings ${BEFORE + 1} to ${BEFORE + MEASURED}: median ${median} ms, 90th percentile ${slow} ms`,
  );
  const longTasks = await page.evaluate("window.longTasks");
  console.log(`tasks over 50 ms on the page's thread: ${longTasks.length} [${longTasks.join(", ")}]`);
} finally {
  await browser.close();
  await server.close();
}
