/** Bundles worker/nostr/library.ts into worker/nostr-library.mjs, if it or a package has changed. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./toolchain.js";

const ENTRY = join(ROOT, "worker/nostr/library.ts");
const TARGET = join(ROOT, "worker/nostr-library.mjs");

export async function buildNostrLibrary() {
  const hash = createHash("sha256");
  for (const file of [ENTRY, join(ROOT, "package.json"), import.meta.filename])
    hash.update(readFileSync(file));
  const header = `// Built from sources with the hash ${hash.digest("hex")}\n`;
  if (existsSync(TARGET) && readFileSync(TARGET, "utf8").startsWith(header)) return;

  const { build } = await import("vite");
  const built = await build({
    root: ROOT,
    configFile: false,
    logLevel: "warn",
    build: { write: false, lib: { entry: ENTRY, formats: ["es"] } },
  });
  const [bundle] = [built].flat();
  if (!bundle || !("output" in bundle)) throw new Error(`Vite built no module from ${ENTRY}`);
  writeFileSync(TARGET, header + bundle.output[0].code);
}
