/** Compressed PDFs, as real ones are. The benchmark uses them too. */
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { drawLines, writePdfPages } from "../sandbox/pdf.ts";

/** Each page is its drawing commands, compressed as many times as `layers` says. */
export function writePdf(pages: (string | Buffer)[], layers = 1) {
  const packed = pages.map((page) => {
    let data = typeof page === "string" ? Buffer.from(page, "latin1") : page;
    for (let layer = 0; layer < layers; layer += 1) data = deflateSync(data);
    return { data: data.toString("latin1"), filters: "/FlateDecode ".repeat(layers) };
  });
  return new Uint8Array(Buffer.from(writePdfPages(packed), "latin1"));
}

/** A menu followed by so many spaces that it is tiny as a file, and huge unpacked. */
export function writeBomb(lines: string[], megabytes: number, layers = 1) {
  const page = Buffer.alloc(megabytes * 1024 * 1024, " ");
  page.write(drawLines(lines), "latin1");
  return writePdf([page], layers);
}
