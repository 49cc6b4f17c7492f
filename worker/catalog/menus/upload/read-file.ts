/** Tells what kind of file was uploaded from its bytes, since few clients name the right type. */
import type { VenueAddress } from "../addresses.ts";
import { decodeDeclared, decodeMixed } from "../decode.ts";
import { readJson } from "./read-json.ts";
import { rejectFile, type UploadReading } from "./reading.ts";
import { readSheet } from "./sheet/read-sheet.ts";

const SAVE_AS_CSV =
  "Save it as CSV: File > Save As in Excel, File > Export To in Numbers, or File > Download in Sheets.";

/** .xlsx, .numbers and .ods are zip files, and .xls is an OLE file or, from some programs, markup. */
const OTHER_FILES: [start: RegExp, message: string][] = [
  [
    /^(?:PK\p{Cc}{2}|ÐÏ\p{Cc}à)/u,
    `This is a workbook (.xlsx, .xls or .numbers) or an archive. ${SAVE_AS_CSV}`,
  ],
  [
    /^(?:ï»¿)?\s*<[?!a-z]/i,
    `This is HTML or XML. Send JSON or CSV. Is it a workbook? ${SAVE_AS_CSV}`,
  ],
  [/^%PDF-/, "This is a PDF. Send the menu as CSV or JSON."],
  [
    /^--.*\r\nContent-Disposition:/i,
    "This is a form. Send the file itself as the body, as with curl --data-binary @menu.csv.",
  ],
];

/** A sheet's title may start with a bracket too, as in "[Draft] Menu". JSON after a comment is still meant as JSON. */
const JSON_START = /^\s*(?:\{|```json|\/[/*][^{]{0,500}\{\s*"|\[\s*(?:[{["\]]|$))/;

export async function readFile(
  bytes: Uint8Array,
  contentType: string | null,
  venue: VenueAddress,
  keys: string[],
): Promise<UploadReading> {
  const start = String.fromCharCode(...bytes.subarray(0, 200));
  const other = OTHER_FILES.find(([pattern]) => pattern.test(start));
  if (other) return rejectFile(other[1]);

  const declared = decodeDeclared(bytes, contentType);
  const text = declared ?? decodeMixed(bytes);
  if (text.trim() === "") return rejectFile("The body is empty. Send the menu as CSV or JSON.");
  if (text.includes("\0"))
    return rejectFile(
      "The body is not text in UTF-8 or UTF-16. Save the menu as CSV or JSON, in UTF-8.",
    );
  if (JSON_START.test(text))
    return declared === undefined
      ? rejectFile(
          "The body is not valid UTF-8. Save it as UTF-8, or name its charset in Content-Type.",
        )
      : readJson(text, venue, keys);

  const reading = readSheet(text);
  if (declared === undefined) {
    const sample = /\p{L}{0,20}[^\p{ASCII}]\p{L}{0,20}/u.exec(text)?.[0] ?? "";
    reading.problems.unshift({
      path: "$",
      message: `The file is not UTF-8, so it was read as Windows-1252. If ${JSON.stringify(sample)} looks wrong, save it as CSV UTF-8.`,
      isWarning: true,
    });
  }
  return reading;
}
