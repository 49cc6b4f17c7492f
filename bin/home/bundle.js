/** The Worker as `wrangler deploy` would upload it, built again only when a source has changed. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../toolchain.js";
import { runTask } from "./run-task.js";

/**
 * @typedef {object} Bundle
 * @property {string | undefined} name
 * @property {string | undefined} compatibilityDate
 * @property {string[]} compatibilityFlags
 * @property {Record<string, unknown>} vars
 * @property {{ name: string, class_name: string }[]} objects
 * @property {{ binding: string, id?: string }[]} kvNamespaces
 * @property {{ name: string, namespace_id: string, simple: { limit: number, period: number } }[]} rateLimits
 * @property {{ name: string, type: string, base64: string }[]} modules The main one first
 */

export const BUNDLES = join(ROOT, "dist", "home");
const SOURCE_FOLDERS = ["bin", "widget", "worker"];
/** The build writes these into worker/, so counting them would outdate every first build. */
const GENERATED = /\.mjs$/;
const SOURCE_FILES = ["package.json", "tsconfig.base.json", "tsconfig.json", "wrangler.toml"];

/** @type {(root: string) => string} */
export function hashSources(root) {
  const inFolders = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, String(name))),
  );
  const hash = createHash("sha256");
  for (const name of [...SOURCE_FILES, ...inFolders].toSorted()) {
    const file = join(root, name);
    if (!GENERATED.test(name) && statSync(file, { throwIfNoEntry: false })?.isFile())
      hash.update(name).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Resolves to the path of the bundle's JSON file. */
export async function prepareBundle() {
  const name = `${hashSources(ROOT)}.json`;
  const file = join(BUNDLES, name);
  if (existsSync(file)) return file;
  console.log("Building…");
  await runTask("buildBundle", file);
  for (const other of readdirSync(BUNDLES))
    if (!other.startsWith(name)) rmSync(join(BUNDLES, other), { force: true });
  return file;
}
