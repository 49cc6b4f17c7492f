/** Builds PDF.js, the Nostr library, the widget and the playground, if their sources changed. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { buildNostrLibrary } from "./build-nostr.js";
import { buildPdfJs } from "./build-pdfjs.js";
import { ROOT } from "./toolchain.js";

const SOURCES = join(ROOT, "widget");
const DIST = join(ROOT, "dist");
const HASH_FILE = join(DIST, "sources.sha256");
const PAGES = { "widget.html": SOURCES, "playground.html": join(SOURCES, "playground") };

function hashSources() {
  const files = readdirSync(SOURCES, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const hash = createHash("sha256");
  for (const file of [...files.toSorted(), join(ROOT, "package.json"), import.meta.filename]) {
    hash.update(relative(ROOT, file).replaceAll("\\", "/")).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** @type {(root: string) => Promise<string | Uint8Array>} */
async function buildPage(root) {
  const [{ build }, { viteSingleFile }] = await Promise.all([
    import("vite"),
    import("vite-plugin-singlefile"),
  ]);
  const built = await build({
    root,
    configFile: false,
    logLevel: "warn",
    oxc: { jsx: { runtime: "automatic", importSource: "preact" } },
    // Hosts cache the page, so it must not point at files that a later deployment removes.
    plugins: [viteSingleFile()],
    build: { write: false, modulePreload: false, chunkSizeWarningLimit: 1000 },
  });
  const page =
    "output" in built ? built.output.find((file) => file.fileName === "index.html") : undefined;
  if (page?.type !== "asset") throw new Error(`Vite built no page from ${root}`);
  return page.source;
}

buildPdfJs();
await buildNostrLibrary();

const sourcesHash = hashSources();
const isBuilt = [HASH_FILE, ...Object.keys(PAGES).map((name) => join(DIST, name))].every((file) =>
  existsSync(file),
);
if (!isBuilt || readFileSync(HASH_FILE, "utf8") !== sourcesHash) {
  mkdirSync(DIST, { recursive: true });
  for (const [name, root] of Object.entries(PAGES))
    writeFileSync(join(DIST, name), await buildPage(root));
  writeFileSync(HASH_FILE, sourcesHash);
}
