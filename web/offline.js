// A Vite plugin that writes the service worker, with the list of the site's files.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

/** @returns {import("vite").Plugin} */
export function offline() {
  return {
    name: "offline",
    generateBundle: {
      order: "post",
      handler(_, bundle) {
        const files = Object.keys(bundle).sort();
        const hash = createHash("sha256");
        for (const name of files) hash.update(name).update(bundle[name].source ?? bundle[name].code);
        const site = JSON.stringify({ version: hash.digest("hex").slice(0, 16), files });
        const script = readFileSync(new URL("service-worker.js", import.meta.url), "utf8");
        this.emitFile({
          type: "asset",
          fileName: "service-worker.js",
          source: `self.site = ${site};\n${script}`,
        });
      },
    },
  };
}
