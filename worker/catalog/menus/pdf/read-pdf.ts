/** Reads a PDF's text, within limits on its pages and on the memory that it may unpack to. */
import * as z from "zod";
import { loadPdfJs, type PdfJs } from "../../../load-pdfjs.ts";
import { getErrorMessage, log } from "../../../support/log.ts";
import { withTimeout } from "../../../support/timing.ts";
import { arrangeRows, type TextPiece } from "./rows.ts";

const TIMEOUT_MS = 4000;
const MAX_PAGES = 30;
const MAX_PIECES_A_PAGE = 5000;
const MAX_UNPACKED_BYTES = 32 * 1024 * 1024;

const textChunk = z.object({
  items: z.array(
    z.object({
      str: z.string(),
      transform: z.array(z.number()),
      width: z.number(),
      height: z.number(),
    }),
  ),
});

export interface PdfText {
  rows: string[];
  /** It has more pages than were read, or pages that are only pictures. */
  isPartial: boolean;
}

async function readPieces(stream: ReadableStream<unknown>): Promise<TextPiece[]> {
  const pieces: TextPiece[] = [];
  for await (const chunk of stream.values({ preventCancel: true })) {
    for (const { str: text, transform, width, height } of textChunk.parse(chunk).items)
      pieces.push({ text, x: transform[4] ?? 0, y: transform[5] ?? 0, width, height });
    if (pieces.length > MAX_PIECES_A_PAGE) break;
  }
  if (pieces.length <= MAX_PIECES_A_PAGE) return pieces;
  // PDF.js goes on writing to a stream unless it is cancelled with an error.
  const error = new Error("A page has too much text.");
  await stream.cancel(error);
  throw error;
}

async function readPages({ getDocument, unpacking }: PdfJs, data: Uint8Array): Promise<PdfText> {
  unpacking.bytesLeft = MAX_UNPACKED_BYTES;
  const task = getDocument({ data, verbosity: 0, useSystemFonts: true, useWasm: false });
  try {
    const pdf = await task.promise;
    const pages: string[][] = [];
    for (let number = 1; number <= Math.min(pdf.numPages, MAX_PAGES); number += 1) {
      const page = await pdf.getPage(number);
      const pieces = await readPieces(page.streamTextContent());
      // PDF.js carries on past an error, and would give a page with parts missing.
      if (unpacking.bytesLeft < 0) break;
      pages.push(arrangeRows(pieces));
      page.cleanup();
    }
    const isPartial = pages.filter((rows) => rows.length > 0).length < pdf.numPages;
    return { rows: pages.flat(), isPartial };
  } finally {
    await task.destroy();
  }
}

/** PDFs take turns, because they share one allowance for unpacking, and one isolate's memory. */
let lastRead: Promise<unknown> = Promise.resolve();

/** Undefined for a file that is damaged, locked or over a limit. A scan has no rows. */
export async function readPdf(bytes: Uint8Array): Promise<PdfText | "cut_short" | undefined> {
  if (!new TextDecoder().decode(bytes.subarray(-2048)).includes("%%EOF")) return "cut_short";
  const pdfJs = await loadPdfJs();
  const turn = lastRead.then(() => readPages(pdfJs, bytes));
  const reading = withTimeout(TIMEOUT_MS, turn, () => new Error("timed out")).catch(
    (error: unknown) => {
      log("info", "menu.pdf_unread", { error: getErrorMessage(error) });
      return undefined;
    },
  );
  lastRead = reading;
  return reading;
}
