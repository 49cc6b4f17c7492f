/** Reads a spreadsheet that was saved as CSV: a header, then a row for each dish. */
import type { Dish } from "../../../../contract/menu.ts";
import { joinParts, oneLine, quoteText } from "../../../../support/text.ts";
import { MAX_DISHES, type MenuProblem } from "../../model.ts";
import { parseYesOrNo } from "../../yes-or-no.ts";
import { rejectFile, type UploadReading } from "../reading.ts";
import { NAMES_ALLERGENS } from "../unread-fields.ts";
import { type Column, countHeadings, isLaterHeader, readColumn } from "./columns.ts";
import { readRow } from "./read-row.ts";
import { type Row, splitRows } from "./rows.ts";

const NO_HEADER =
  "This is neither JSON nor a CSV file with a header. Give it a row such as: Section,Name,Description,Price,Diets,Allergens";
const ONE_LINE =
  "This is not valid JSON, and as CSV it has only one line. With curl, use --data-binary, since -d drops line breaks.";
/** A sum, a comment, or the caption that Numbers puts above each table. */
const NOT_A_DISH = /^(?:(?:grand |sub)?total:?$|#\s|(?:.*: )?table \d+$)/i;

/** A header and the rows under it. Numbers saves several of these in one file. */
interface Table {
  header: Row;
  rows: Row[];
}

function isNotADish({ cells }: Row): boolean {
  return (
    NOT_A_DISH.test(cells.find(Boolean)?.slice(0, 200) ?? "") ||
    !/[\p{L}\p{N}]/u.test(cells.join(""))
  );
}

function skipRow({ number, cells }: Row, reason: string): MenuProblem {
  const text = quoteText(joinParts(" ", cells));
  return { path: `row ${number}`, message: `${text} ${reason}, and is left out.`, isWarning: true };
}

function splitTables(rows: Row[], problems: MenuProblem[]): Table[] {
  const counts = rows.map(({ cells }) => countHeadings(cells));
  // One heading alone may be a title or a dish, so it is the header only if there is no better one.
  const loneHeader = counts.some((count) => count > 1) ? -1 : counts.indexOf(1);
  const tables: Table[] = [];
  for (const [index, row] of rows.entries()) {
    const table = tables.at(-1);
    const isHeader = (counts[index] ?? 0) > 1 && (!table || isLaterHeader(row.cells));
    if (isHeader || index === loneHeader) tables.push({ header: row, rows: [] });
    else if (!table) problems.push(skipRow(row, "is above the header"));
    else if (isNotADish(row)) problems.push(skipRow(row, "is not a dish"));
    else table.rows.push(row);
  }
  return tables;
}

function readColumns({ header, rows }: Table, problems: MenuProblem[]): Column[] {
  const columns = header.cells.slice(0, header.cells.findLastIndex(Boolean) + 1).map(readColumn);
  for (const { kind, heading, index } of columns) {
    if (!rows.some(({ cells }) => cells[index])) continue;
    const path = `row ${header.number}, ${oneLine(heading) || `column ${index + 1}`}`;
    const first = columns.find((other) => other.kind === kind);
    if (kind === "unknown")
      problems.push(
        NAMES_ALLERGENS.test(heading)
          ? {
              path,
              message:
                'This column is not read. Call it "Allergens" or "May contain", or delete it.',
            }
          : {
              path,
              message: "This column is not read, so diners will not see it.",
              isWarning: true,
            },
      );
    else if (kind !== "diet" && kind !== "allergen" && first && first.index !== index)
      problems.push({
        path,
        message: `This column means the same as ${quoteText(first.heading)}. Join them, or rename one.`,
      });
  }
  return columns;
}

/** Alone, x is a tick. Beside real ticks it is a cross, and a wrong guess could call a dish nut-free. */
function findAmbiguousMark({ rows }: Table, columns: Column[]): MenuProblem[] {
  const charted = columns.filter(({ kind }) => ["diet", "allergen", "available"].includes(kind));
  const marks = rows.flatMap(({ number, cells }) =>
    charted.map(({ index, heading, kind }) => ({
      kind,
      text: cells[index] ?? "",
      path: `row ${number}, ${oneLine(heading)}`,
    })),
  );
  const cross = marks.find(({ text }) => /^x$/i.test(text));
  const isTick = ({ kind, text }: (typeof marks)[number]): boolean =>
    parseYesOrNo(text) === true && (kind !== "available" || cross?.kind === kind);
  return cross && marks.some(isTick)
    ? [
        {
          path: cross.path,
          message:
            "Other cells say yes in another way, so x could mean yes or no. Write yes or no.",
        },
      ]
    : [];
}

function readTable(table: Table, sections: Map<string, Dish[]>, problems: MenuProblem[]): void {
  const columns = readColumns(table, problems);
  problems.push(...findAmbiguousMark(table, columns));
  // Merged cells are saved with their text in the first row only, so a section runs on until the next.
  let menu: string | undefined;
  let section: string | undefined;
  for (const [index, row] of table.rows.entries()) {
    const path = `row ${row.number}`;
    if (row.cells.slice(columns.length).some(Boolean)) {
      const message =
        "It has more cells than the header, so they may be in the wrong columns. Put quotes around a cell that has the separator in it, or give the column a heading.";
      problems.push({ path, message });
      continue;
    }
    const { dish, ...place } = readRow(row, columns, problems);
    section = place.section ?? ((place.menu ?? menu) === menu ? section : undefined);
    menu = place.menu ?? menu;
    const isAlone = row.cells.filter(Boolean).length === 1 && columns.length > 1;
    const isSetApart = row.number > (table.rows[index - 1] ?? table.header).number + 1;
    if (isAlone && dish && (section === undefined || isSetApart))
      problems.push({
        path,
        message: `${quoteText(dish.name)} has only a name, and is read as a dish. If it is a heading, put it in a Section column, and if it is a note, delete it.`,
        isWarning: true,
      });
    if (!dish) {
      if (row === table.rows.at(-1) && isAlone) problems.push(skipRow(row, "has no dish under it"));
      continue;
    }
    const name = joinParts(" / ", [menu, section]) || "Menu";
    const dishes = sections.get(name) ?? [];
    dishes.push(dish);
    sections.set(name, dishes);
  }
}

export function readSheet(text: string): UploadReading {
  if (!/[\r\n]/.test(text)) return rejectFile(ONE_LINE);
  const rows = splitRows(text);
  if (!Array.isArray(rows)) return rejectFile(rows.message, rows.path);
  const problems: MenuProblem[] = [];
  const tables = splitTables(rows, problems);
  if (tables.length === 0) return rejectFile(NO_HEADER);

  const byName = new Map<string, Dish[]>();
  for (const table of tables) readTable(table, byName, problems);
  const sections = Array.from(byName, ([name, dishes]) => ({ name, dishes }));
  if (sections.flatMap(({ dishes }) => dishes).length > MAX_DISHES)
    problems.push({ path: "$", message: `The limit is ${MAX_DISHES} dishes.` });
  return { format: "csv", content: { sections, hours: [], offers: [] }, problems };
}
