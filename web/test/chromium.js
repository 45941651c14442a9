import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

// The shell comes first: it builds no window for each test, which halves their time.
const NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const paths = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? paths.find(existsSync);
  if (!found) throw new Error("There is no chromium on PATH. Install it, or set CHROMIUM to its path.");
  return found;
}

/** Launch options for the system's Chromium, so that Playwright downloads no browser. */
export const LAUNCH = { executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] };
