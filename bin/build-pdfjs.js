/**
 * Writes worker/pdfjs.mjs: unpdf's build of PDF.js, with a limit on how much it may unpack. PDF.js
 * has no such option, and a few kilobytes of PDF can unpack to more memory than a Worker has.
 */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { ROOT } from "./toolchain.js";

const TARGET = join(ROOT, "worker/pdfjs.mjs");

const LIMIT = `
export const unpacking = { bytesLeft: 0 };
function spendUnpacking(bytes) {
  unpacking.bytesLeft -= bytes;
  if (unpacking.bytesLeft < 0) throw new Error("The PDF unpacks to more than its limit.");
}
`;

/** @type {[what: string, pattern: RegExp, replacement: string][]} */
const EDITS = [
  [
    "the growth of a stream's buffer",
    /(ensureBuffer\(\w+\)\{[^}]*for\(;(\w+)<\w+;\)\w+\*=2;)/g,
    "$1spendUnpacking($2);",
  ],
  // Without the platform's decompressor, PDF.js uses its own, which fills the buffer above.
  ["the platform's decompressor", /new DecompressionStream\(\w+\)/g, "null"],
  // Brotli is unpacked in one step that cannot be limited, and menus do not use it.
  [
    "the Brotli decoder",
    /(BrotliStream=class extends DecodeStream\{.{0,120}?readBlock\(\)\{)/g,
    "$1spendUnpacking(Infinity);",
  ],
];

export function buildPdfJs() {
  let source = readFileSync(createRequire(import.meta.url).resolve("unpdf/pdfjs"), "utf8");
  for (const [what, pattern, replacement] of EDITS) {
    if (source.match(pattern)?.length !== 1)
      throw new Error(`This version of unpdf has changed ${what}. Update bin/build-pdfjs.js.`);
    source = source.replace(pattern, replacement);
  }
  source += LIMIT;
  if (!existsSync(TARGET) || readFileSync(TARGET, "utf8") !== source) writeFileSync(TARGET, source);
}
