/** Splits a CSV file into rows of cells, whichever separator it was saved with. */
import { CsvError, parse } from "csv-parse/sync";
import type { MenuProblem } from "../../model.ts";
import { countHeadings } from "./columns.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const MAX_ROWS = 10_000;
const MAX_COLUMNS = 200;
const MAX_CELLS = 200_000;
/** The header must be among this many rows. */
const FIRST_ROWS = 50;
/** Excel reads this first line, and does not show it as a row. */
const SEPARATOR_LINE = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n?|\n)/i;

export interface Row {
  /** As a spreadsheet numbers it. */
  number: number;
  cells: string[];
}

function parseRecords(
  text: string,
  delimiter: string,
  to: number,
  relax_quotes: boolean,
): string[][] {
  return parse(text, {
    delimiter,
    to,
    relax_quotes,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    ignore_last_delimiters: MAX_COLUMNS,
    trim: true,
  });
}

/** A stray quote, as in `12" pizza`, is allowed only where nothing else makes sense of the file. */
function tryParsing(text: string, delimiter: string, to: number): string[][] | CsvError {
  try {
    try {
      return parseRecords(text, delimiter, to, false);
    } catch (error) {
      if (!(error instanceof CsvError) || error.code !== "INVALID_OPENING_QUOTE") throw error;
      return parseRecords(text, delimiter, to, true);
    }
  } catch (error) {
    if (error instanceof CsvError) return error;
    throw error;
  }
}

/** The separator is the one that splits some early line into the most headings. */
function chooseSeparator(text: string): string {
  const lines = text.split(/\r\n?|\n/, FIRST_ROWS).map((line) => line.slice(0, 2000));
  const rate = (separator: string): number =>
    Math.max(...lines.map((line) => countHeadings(line.split(separator, MAX_COLUMNS))));
  const ratings = SEPARATORS.map(rate);
  return SEPARATORS[ratings.indexOf(Math.max(...ratings))] ?? ",";
}

/** Spreadsheets keep a cell as text by writing ="…" or a leading apostrophe before a number or sign. */
function cleanCell(cell: string): string {
  return cell
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/^="(.*)"$/, "$1")
    .replace(/^'(?=[=+@-]|[\d.,]+$)/, "")
    .normalize("NFC")
    .trim();
}

/** Excel may save thousands of empty rows after the last one. */
function dropEmptyEnd(text: string): string {
  let end = text.length;
  while (end > 0 && /[\s,;|\p{Cc}]/u.test(text.charAt(end - 1))) end -= 1;
  return text.slice(0, end);
}

/** Empty rows are left out. */
export function splitRows(file: string): Row[] | MenuProblem {
  const text = dropEmptyEnd(file.replace(SEPARATOR_LINE, ""));
  const records = tryParsing(
    text,
    SEPARATOR_LINE.exec(file)?.[1] ?? chooseSeparator(text),
    MAX_ROWS + 1,
  );
  if (records instanceof CsvError)
    return {
      path: `row ${Number(records.records) + 1}`,
      message:
        'A quotation mark is not closed, or text follows it. Put the whole cell in quotes, and write a quote inside it as "".',
    };
  if (records.length > MAX_ROWS) return { path: "$", message: `The limit is ${MAX_ROWS} rows.` };
  if (records.reduce((sum, cells) => sum + cells.length, 0) > MAX_CELLS)
    return {
      path: "$",
      message: `The limit is ${MAX_CELLS} cells. Delete the rows and columns that are not the menu.`,
    };
  return records
    .map((cells, index) => ({ number: index + 1, cells: cells.map(cleanCell) }))
    .filter(({ cells }) => cells.some(Boolean));
}
