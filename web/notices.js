// Vite plugins that gather the licence notices of every npm package whose code or fonts end up in the site.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const RULE = "=".repeat(78);
const SITE = fileURLToPath(new URL(".", import.meta.url));
const LIBRARY = join(SITE, "../wasm/dist");
const VITE = dirname(createRequire(import.meta.url).resolve("vite/package.json"));

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8").trim();

/**
 * The folders of the packages that a bundle has files from. A virtual module is one of Vite's helpers.
 * @param {import("vite").Rollup.OutputBundle} bundle
 * @returns {string[]}
 */
function packagesIn(bundle) {
  return Object.values(bundle)
    .flatMap((file) => (file.type === "chunk" ? file.moduleIds : file.originalFileNames))
    .flatMap((path) => {
      if (path.startsWith("\0")) return VITE;
      return /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(resolve(SITE, path))?.[0] ?? [];
    });
}

/**
 * The folders with those of their dependencies, which a package's own build may have folded into it.
 * @param {Iterable<string>} bundled
 * @returns {string[]}
 */
function withDependencies(bundled) {
  const folders = new Set(bundled);
  for (const folder of folders) {
    if (folder === VITE) continue;
    const manifest = join(folder, "package.json");
    for (const name of Object.keys(JSON.parse(read(manifest)).dependencies ?? {})) {
      const places = createRequire(manifest).resolve.paths(name) ?? [];
      const found = places.map((place) => join(place, name)).find(existsSync);
      if (!found) throw new Error(`The site may bundle ${name}, but it is not installed for ${folder}.`);
      folders.add(found);
    }
  }
  return [...folders].sort();
}

/**
 * @param {string} folder
 * @returns {string}
 */
export function noticeOf(folder) {
  const { name, version } = JSON.parse(read(join(folder, "package.json")));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0) throw new Error(`The site bundles ${name}, but ${folder} has no licence file.`);
  const text = files.map((file) => read(join(folder, file))).join("\n\n");
  // Vite's file goes on to the tools inside Vite, which stay out of the site.
  return `${RULE}\n${name} ${version}\n${RULE}\n\n${text.split("\n# Licenses of bundled dependencies")[0]}`;
}

/**
 * `worker` goes in each worker's build, and `page` in the page's, which ends last and writes notices.txt.
 * @returns {{ worker: import("vite").Plugin, page: import("vite").Plugin }}
 */
export function notices() {
  const folders = new Set();
  const collect = (_, bundle) => packagesIn(bundle).forEach((folder) => folders.add(folder));
  return {
    worker: { name: "notices", generateBundle: collect },
    page: {
      name: "notices",
      generateBundle(options, bundle) {
        collect(options, bundle);
        const library = ["LICENSE", "THIRD_PARTY_NOTICES.txt"].map((name) => read(join(LIBRARY, name)));
        const sections = [...library, ...withDependencies(folders).map(noticeOf)];
        // The byte-order mark tells a browser the encoding when the server does not.
        this.emitFile({ type: "asset", fileName: "notices.txt", source: `\uFEFF${sections.join("\n\n")}\n` });
      },
    },
  };
}
