/** Reads one row of a spreadsheet as a dish. An empty cell always means unknown. */
import { type Diet, type Dish, diet } from "../../../../contract/menu.ts";
import { nonEmpty } from "../../../../support/lists.ts";
import { fold, oneLine, quoteText, truncate } from "../../../../support/text.ts";
import { ALLERGENS_FIX, parseAllergens } from "../../allergens.ts";
import { isContradicted, parseDiet } from "../../diets.ts";
import { MAX_DESCRIPTION, MAX_NAME, MAX_PRICE_TEXT, type MenuProblem } from "../../model.ts";
import { findCurrency, parsePrice } from "../../prices.ts";
import { describeUnavailable, parseAvailability, parseYesOrNo } from "../../yes-or-no.ts";
import { type Column, type Field } from "./columns.ts";
import type { Row } from "./rows.ts";

const BLANK = /^(?:[-–—?]*|n\/?a|null|nan|unknown|tb[acd])$/i;
const FORMULA_ERROR = /^#(?:#+|N\/A|[A-Z/0]+[!?])$/;

/** A cell with something in it. */
interface Cell {
  column: Column;
  text: string;
  fail(fix: string): void;
  warn(outcome: string): void;
}

function listCells({ number, cells }: Row, columns: Column[], problems: MenuProblem[]): Cell[] {
  return columns.flatMap((column) => {
    const text = cells[column.index] ?? "";
    // Nan is a bread, as well as some programs' word for an empty cell.
    const isBlank = BLANK.test(text) && !(column.kind === "name" && /^(?:Nan|NAN)$/.test(text));
    if (column.kind === "unknown" || isBlank) return [];
    const path = `row ${number}, ${oneLine(column.heading)}`;
    const cell: Cell = {
      column,
      text,
      fail: (fix) =>
        void problems.push({ path, message: `${quoteText(text)} cannot be read. ${fix}` }),
      warn: (outcome) =>
        void problems.push({ path, message: `${quoteText(text)} ${outcome}`, isWarning: true }),
    };
    if (!FORMULA_ERROR.test(text)) return cell;
    cell.fail("It is the spreadsheet's own error. Correct the formula, or widen the column.");
    return [];
  });
}

function find(cells: Cell[], field: Field): Cell | undefined {
  return cells.find(({ column }) => column.kind === field);
}

function readText(cell: Cell | undefined, length: number): string | undefined {
  const text = oneLine(cell?.text ?? "");
  if (text.length > length) cell?.warn(`is cut to ${length} characters.`);
  return truncate(text, length) || undefined;
}

/** Makes full-width digits plain, and closes up thousands, as in "1 250,00". */
function toPlainPrice(text: string): string {
  return oneLine(text.slice(0, MAX_PRICE_TEXT).normalize("NFKC")).replace(
    /(?<=\d)[ '’](?=\d{3}[.,]\d\d\b)/,
    "",
  );
}

function readCurrency(cells: Cell[], price: Cell): string | undefined {
  const cell = find(cells, "currency");
  const toCode = (text: string | undefined): string | undefined =>
    text && findCurrency(`${toPlainPrice(text).toUpperCase()} 1`);
  const stated = toCode(cell?.text);
  if (cell && !stated) {
    if (cell.text === "$")
      cell.warn("names no one currency, and is left out. Give a code, such as USD.");
    else cell.fail("A currency is a three-letter code, such as USD.");
  }
  const written = findCurrency(toPlainPrice(price.text));
  if (stated && written && stated !== written) price.fail(`Its currency is given as ${stated}.`);
  return (
    stated ?? written ?? toCode("currency" in price.column ? price.column.currency : undefined)
  );
}

function readPrice(cells: Cell[]): Pick<Dish, "price" | "price_text" | "currency"> {
  const cell = find(cells, "price");
  if (!cell) return {};
  const text = toPlainPrice(cell.text);
  if (/^[$£€]? ?[-−(] ?[$£€]? ?\d/.test(text)) cell.fail("A price cannot be negative.");
  const currency = readCurrency(cells, cell);
  const price = parsePrice(text);
  if (price !== undefined) return { price, currency };
  if (/\d/.test(text)) cell.warn("is not one plain number, so it is shown as written.");
  return { price_text: readText(cell, MAX_PRICE_TEXT), currency };
}

function readDietList(cell: Cell | undefined): Diet[] {
  if (!cell || /^none$/i.test(cell.text)) return [];
  const names = cell.text
    .replace(/https?:\/\/schema\.org\//g, "")
    .split(/[,;|/&\r\n]|\band\b/)
    .filter((name) => name.trim());
  const diets = names.flatMap((name) => parseDiet(name) ?? []);
  // Letters such as V are refused, since they mean vegan on some menus and vegetarian on others.
  if (diets.length < names.length) cell.fail(`Name each diet in full: ${diet.options.join(", ")}.`);
  return diets;
}

/** A chart's cell. Its x is a tick, as owners use it, and so is its own heading, as in GF under GF. */
function readMark(cell: Cell): boolean | undefined {
  const isTick = /^[x•●]$/i.test(cell.text) || fold(cell.text) === fold(cell.column.heading);
  const mark = isTick || parseYesOrNo(cell.text);
  if (mark === undefined) cell.fail("Write yes or no, or nothing if it is unknown.");
  return mark;
}

function readDiets(cells: Cell[]): { yes: Diet[]; no: Diet[] } {
  const yes = new Set(readDietList(find(cells, "diets")));
  const no = new Set(readDietList(find(cells, "not_for")));
  for (const cell of cells) {
    if (cell.column.kind !== "diet") continue;
    const mark = readMark(cell);
    if (mark !== undefined) (mark ? yes : no).add(cell.column.diet);
  }
  return { yes: [...yes], no: [...no] };
}

function readAllergenList(cell: Cell | undefined): string[] | null {
  const names = parseAllergens(cell?.text);
  if (names === "unreadable") cell?.fail(ALLERGENS_FIX);
  else if (names === null) cell?.warn("names no allergen, so they are unknown.");
  return names === "unreadable" ? null : names;
}

/** A chart with nothing ticked does not say "none", since it may not have every allergen. */
function readAllergens(cells: Cell[]): string[] | null {
  const list = find(cells, "allergens");
  const listed = readAllergenList(list);
  const mayContain = find(cells, "traces");
  const listedTraces = readAllergenList(mayContain);
  const traces = [...(listedTraces ?? [])];
  const ticked = cells.flatMap((cell) => {
    if (cell.column.kind !== "allergen") return [];
    if (/^(?:may contain|traces?)$/i.test(cell.text)) traces.push(cell.column.allergen);
    else if (readMark(cell)) return cell.column.allergen;
    return [];
  });
  if (listed?.length === 0 && ticked.length > 0)
    list?.fail(`The row also has ${ticked.join(", ")}.`);
  const names = new Set([
    ...(listed ?? []),
    ...ticked,
    ...traces.map((name) => `may contain ${name}`),
  ]);
  if (names.size > 0) return [...names];
  // "None" does not stand beside a note such as "ask staff" about traces.
  return mayContain && listedTraces === null ? null : listed;
}

function isAvailable(cells: Cell[]): boolean {
  const soldOut = find(cells, "sold_out");
  if (soldOut && readMark(soldOut)) return false;
  const cell = find(cells, "available");
  const answer = !cell || /^x$/i.test(cell.text) || parseAvailability(cell.text);
  if (answer === undefined) cell?.fail("Write yes or no.");
  return answer ?? true;
}

export interface RowReading {
  menu: string | undefined;
  section: string | undefined;
  dish?: Dish;
}

export function readRow(row: Row, columns: Column[], problems: MenuProblem[]): RowReading {
  const path = `row ${row.number}`;
  const cells = listCells(row, columns, problems);
  const place = {
    menu: readText(find(cells, "menu"), 80),
    section: readText(find(cells, "section"), 120),
  };
  const name = readText(find(cells, "name"), MAX_NAME);
  if (!name) {
    if (cells.some(({ column }) => column.kind !== "menu" && column.kind !== "section"))
      problems.push({ path, message: "A dish needs a name. Give one, or delete the row." });
    return place;
  }
  if (!isAvailable(cells)) {
    problems.push({ path, message: describeUnavailable(name), isWarning: true });
    return place;
  }
  const { yes, no } = readDiets(cells);
  const allergens = readAllergens(cells);
  for (const one of yes)
    if (no.includes(one) || isContradicted(one, allergens))
      problems.push({
        path,
        message: `It is declared ${one}, but its allergens, traces or other columns say otherwise. Remove one or the other.`,
      });
  const description = readText(find(cells, "description"), MAX_DESCRIPTION);
  return {
    ...place,
    dish: { name, description, ...readPrice(cells), diets: yes, not_for: nonEmpty(no), allergens },
  };
}
