// A Vite plugin that ships the README and docs/ with the site, as pages under manual/.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const PROJECT = new URL("..", import.meta.url);
const FOLDER = "manual";
const STYLES = "web/src/styles/manual.css";

/** @param {string} path from the project's root */
const read = (path) => readFileSync(new URL(path, PROJECT));

/**
 * Where a file of the project lies in the site. A source file becomes text, which a browser shows.
 * @param {string} path
 */
function shippedAs(path) {
  if (path === "README.md") return `${FOLDER}/index.html`;
  if (path.endsWith(".md")) return `${FOLDER}/${path.replace(/md$/, "html")}`;
  return `${FOLDER}/${path}${/\.(png|jpg|svg|css)$/.test(path) ? "" : ".txt"}`;
}

/**
 * @param {string} path of a Markdown file
 * @param {string[]} styles the style sheets, by their place in the site
 * @param {(path: string) => void} onLink is told of each file of the project that the page refers to
 */
function pageOf(path, styles, onLink) {
  const addressOf = (file) => posix.relative(posix.dirname(shippedAs(path)), file);
  const relink = (_, start, link) => {
    const target = posix.join(posix.dirname(path), link);
    onLink(target);
    return start + addressOf(shippedAs(target));
  };
  // The last two let a keyboard scroll what is wider than a phone.
  const body = new Marked(gfmHeadingId())
    .parse(read(path).toString(), { async: false })
    .replace(/(<(?:a href|img src)=")(?![a-z]+:)([^"#]+)/g, relink)
    .replaceAll("<pre>", '<pre tabindex="0">')
    .replaceAll("<table>", '<table tabindex="0">');
  const title = /<h1.*?>(.*)<\/h1>/.exec(body)?.[1].replace(/<.*?>/g, "");
  if (!title) throw new Error(`${path} has no title, which its page in the manual needs.`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title} · nninf manual</title>
<link rel="icon" href="${addressOf(shippedAs("web/src/icon.svg"))}">
${styles.map((file) => `<link rel="stylesheet" href="${addressOf(file)}">`).join("\n")}
<div id="app">
<header class="masthead">
<p><b>nninf</b> <span>manual</span></p>
<nav><a href="${addressOf(shippedAs("README.md"))}">Overview</a> <a href="${addressOf("index.html")}">Demo</a></nav>
</header>
<main class="manual">
${body}</main>
</div>
</html>
`;
}

/**
 * A link to a file that does not exist stops the build.
 * @returns {import("vite").Plugin}
 */
export function manual() {
  return {
    name: "manual",
    generateBundle(_, bundle) {
      const entry = Object.values(bundle).find((file) => file.type === "chunk" && file.isEntry);
      const styles = [...entry.viteMetadata.importedCss, shippedAs(STYLES)];
      const docs = readdirSync(new URL("docs", PROJECT)).filter((name) => name.endsWith(".md"));
      const paths = new Set(["README.md", ...docs.map((name) => `docs/${name}`), STYLES, "web/src/icon.svg"]);
      for (const path of paths) {
        let source = path.endsWith(".md") ? pageOf(path, styles, (target) => paths.add(target)) : read(path);
        // The byte-order mark tells a browser the encoding when the server does not.
        if (shippedAs(path).endsWith(".txt")) source = `\uFEFF${source}`;
        this.emitFile({ type: "asset", fileName: shippedAs(path), source });
      }
    },
  };
}
