// The time from a key press to the first frame with the next pictures, in Chromium. It includes the search,
// storing the study, and painting. Run it through tsx, after building the site.
import { loadavg } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { preview } from "vite";
import { LAUNCH } from "../test/chromium.js";
import { quantile, Visitor } from "./simulated.ts";

const { values: options } = parseArgs({
  options: {
    choices: { type: "string", default: "30" },
    pictures: { type: "string", default: "4" },
    // In milliseconds: a quick look at a set, and none.
    look: { type: "string", multiple: true, default: ["1500", "0"] },
  },
});

/** Runs in the page. */
function instrument() {
  window.longTasks = [];
  new PerformanceObserver((list) =>
    window.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
  ).observe({ type: "longtask" });
  addEventListener("keydown", ({ timeStamp }) => {
    window.nextPictures = new Promise((resolve) => {
      const painted = new MutationObserver((changes) => {
        // A set is hung all at once, so one picture stands for it.
        if (!changes.some(({ target }) => target.closest(".easel"))) return;
        painted.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - timeStamp));
      });
      painted.observe(document.body, { subtree: true, attributeFilter: ["data-scene"] });
    });
  });
}

async function scenesOn(page, count) {
  const pictures = page.locator(".set canvas[data-scene]");
  await page.locator(`.set[data-size="${count}"] canvas[data-scene]`).first().waitFor();
  return pictures.evaluateAll((canvases) => canvases.map(({ dataset }) => JSON.parse(dataset.scene)));
}

async function reportFirstView(page, url) {
  const addresses = new Set();
  page.context().on("request", (request) => addresses.add(request.url()));
  await page.goto(url);
  await page.locator(".set canvas[data-scene]").first().waitFor();
  const time = await page.evaluate("performance.now()");
  await page.waitForLoadState("networkidle");
  const bodies = await Promise.all([...addresses].map(async (each) => (await fetch(each)).arrayBuffer()));
  const bytes = bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
  console.log(
    `first pictures: ${time.toFixed(0)} ms after navigation, ${Math.round(bytes / 1000)} KB gzipped`,
  );
}

async function reportChoices(page, url, look) {
  await page.goto(url);
  await page.evaluate(instrument);
  await page.getByRole("radio", { name: options.pictures }).click();
  const visitor = new Visitor({ light: 0, peaks: 1, forest: 0.7 }, 0);
  const times = [];
  for (let choice = 0; choice < Number(options.choices); choice++) {
    const place = visitor.pick(await scenesOn(page, options.pictures));
    await page.waitForTimeout(look);
    await page.keyboard.press(String(place + 1));
    times.push(await page.evaluate("window.nextPictures"));
    const onward = page.getByRole("button", { name: "Keep choosing" });
    if (await onward.isVisible()) await onward.click();
  }
  const [median, slow] = [0.5, 0.9].map((fraction) => quantile(times, fraction).toFixed(0));
  const longTasks = await page.evaluate("window.longTasks");
  console.log(
    `${times.length} choices among ${options.pictures}, looking for ${look} ms: median ${median} ms, ` +
      `90th percentile ${slow} ms; ${longTasks.length} tasks over 50 ms on the page's thread; ` +
      `load average ${loadavg()[0].toFixed(1)}`,
  );
}

const root = fileURLToPath(new URL("..", import.meta.url));
const server = await preview({ root, preview: { host: "127.0.0.1", port: 0 } });
const browser = await chromium.launch(LAUNCH);

/** Each report starts with empty storage. */
async function visit(report, ...rest) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await report(page, server.resolvedUrls.local[0], ...rest);
  await page.close();
}

try {
  await visit(reportFirstView);
  for (const look of options.look) await visit(reportChoices, Number(look));
} finally {
  await browser.close();
  await server.close();
}
