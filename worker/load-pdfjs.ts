/**
 * PDF.js is uploaded as a module of its own, so that it costs nothing until a PDF is read. Wrangler
 * keeps the path below as it is written, so this file has to be beside the Worker's entry point.
 */
export type PdfJs = typeof import("./pdfjs.mjs");

export function loadPdfJs(): Promise<PdfJs> {
  return import("./pdfjs.mjs");
}
