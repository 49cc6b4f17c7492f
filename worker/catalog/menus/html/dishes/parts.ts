/** Says of each line what part of a dish it could be. */
import { findHoursParts } from "../../hours/parse.ts";
import { findClosest, getText, type PageElement } from "../document.ts";
import { isSize, namesExtra, type PricedLine, splitPrice } from "../line-prices.ts";
import type { Line } from "../lines.ts";
import { isLabelText, type Legend } from "./labels.ts";

const BUTTON_WORDS =
  /^(?:add(?: to (?:cart|order|bag|basket))?|order(?: now| online| here)?|buy now|select options|quick view|(?:read|learn|see|show|view) (?:more|less|details|menu|all)|back to top|sold out|out of stock|new!?|popular|featured|price:?|from|starting at|\d+ (?:likes?|reviews?|photos?))$/i;
const NOT_A_PRICE_COLUMN =
  /cal|abv|ibu|year|vintage|^no\b|#|bin|qty|quantity|fat|protein|carb|sodium|sugar|weight|serves|guests|seat|capacity/i;
const MAX_COLUMN_SPAN = 6;

/** How much a line stands out. A dish's name is the line of its block that stands out most. */
export const RANK = { never: 0, plain: 1, marked: 2, bold: 3, named: 4, heading: 5, itemName: 12 };

export interface Part extends PricedLine {
  line: Line;
  kind: "text" | "price" | "size" | "label" | "ignored";
  rank: number;
  /** Lines that a template repeats have the same style. */
  style: string;
  /** The heading of its column, in a table of prices. */
  column?: string;
  /** It looks like a name or a heading, but the page uses its style for descriptions. */
  isDescription?: true;
  /** The page uses its style for the titles of sections, so it names no dish. */
  isSectionTitle?: true;
  /** It is set as the dishes' names are, but has no price, so it is given as text. */
  isUnpricedName?: true;
}

function rankLine({ context }: Line, words: string): number {
  const { role, headingLevel, isBold, isStyled, isInItem } = context;
  if (role && role !== "name" && role !== "price") return RANK.never;
  if (namesExtra(words)) return RANK.never;
  if (words.length > 160 || !/\p{L}.*\p{L}|\p{Lo}/u.test(words) || /:$|^\(.*\)$/.test(words))
    return RANK.never;
  if (role === "name" && isInItem) return RANK.itemName + (6 - (headingLevel ?? 6));
  if (words.split(" ").length > 14) return RANK.plain;
  if (headingLevel) return RANK.heading + (6 - headingLevel);
  if (role === "name") return RANK.named;
  if (isBold) return RANK.bold;
  return isStyled || /^[^\p{Ll}]*\p{Lu}{3}[^\p{Ll}]*$/u.test(words) ? RANK.marked : RANK.plain;
}

function repeatBySpan(cell: PageElement): PageElement[] {
  const length = Math.min(Number(cell.attributes.colspan) || 1, MAX_COLUMN_SPAN);
  return Array.from({ length }, () => cell);
}

/** Reads a table's header once, when the first of its cells asks. */
function createColumnReader(): (line: Line) => string | undefined {
  const columns = new Map<PageElement, string | undefined>();
  const listChildren = (parent: PageElement): PageElement[] =>
    parent.children.filter((child) => typeof child !== "string");
  const listRows = (parent: PageElement): PageElement[] =>
    listChildren(parent).flatMap((child) =>
      /^t(?:head|body)$/.test(child.tag) ? listRows(child) : child.tag === "tr" ? child : [],
    );
  const readTable = (table: PageElement): void => {
    let header: string[] = [];
    for (const row of listRows(table)) {
      const cells = listChildren(row).flatMap(repeatBySpan);
      const texts = cells.map((cell) => getText(cell, 40));
      const rest = texts.filter((text, index) => text && cells[index] !== cells[0]);
      const isHeader = cells.every(({ tag }) => tag === "th") || rest.every(isSize);
      if (isHeader && rest.length > 0) header = texts;
      else if (header.length === cells.length)
        for (const [index, cell] of cells.entries()) columns.set(cell, header[index]);
    }
    columns.set(table, undefined);
  };
  return ({ context }) => {
    const cell = findClosest(context.element, ({ tag, size }) => tag === "td" || size > 40);
    const table = cell?.tag === "td" ? findClosest(cell, ({ tag }) => tag === "table") : undefined;
    if (table && !columns.has(table)) readTable(table);
    return (
      (cell && (columns.get(cell) ?? cell.attributes["data-label"]?.slice(0, 40))) || undefined
    );
  };
}

function classify(
  line: Line,
  next: Line | undefined,
  priced: PricedLine,
  legend: Legend,
): Part["kind"] {
  const { text, context } = line;
  // A dish's number, such as "L12", in the first cell of its row.
  if (
    /^[A-Z]{1,2}-?\d{1,3}[a-z]?\.?$/.test(text) &&
    next?.continuesRow &&
    /^\p{L}/u.test(next.text)
  )
    return "ignored";
  if (context.role === "size" && !priced.price) return "size";
  if (context.isFurniture || BUTTON_WORDS.test(text) || /^0$|^\d+[.)]$/.test(text))
    return "ignored";
  if (priced.price && (priced.words === "" || BUTTON_WORDS.test(priced.words))) return "price";
  if (isLabelText(text, legend)) return "label";
  if (!/[\p{L}\d]/u.test(text)) return "ignored";
  if (isSize(text) && !context.headingLevel && context.role !== "name") return "size";
  return context.role === "label" ? "label" : "text";
}

function readPricedLine(line: Line, previous: Line | undefined): PricedLine {
  const { text, context, continuesRow, hasSplitNumber } = line;
  if (context.isFurniture || context.role === "figure") return { words: text };
  const priced = splitPrice(text, !continuesRow);
  if (!priced.price && !priced.otherPrices) return priced;
  if (context.role === "extra" || (continuesRow && namesExtra(previous?.text ?? "")))
    return { words: text, otherPrices: "extras" };
  if (hasSplitNumber) return { words: text, otherPrices: "several" };
  if (!priced.price?.isExplicit && findHoursParts(priced.words).days.length > 0)
    return { words: text };
  const isWhole = priced.words === "" || priced.otherPrices === "extras";
  if (context.role !== "price" || isWhole || text.length > 80 || context.element.size > 80)
    return priced;
  // A price in words of its own, such as "2 for $10", is kept as it is written.
  return { words: "", price: { text, amounts: [text], hasLabels: true, isExplicit: true } };
}

export function readParts(lines: Line[], legend: Legend): Part[] {
  const findColumn = createColumnReader();
  return lines.map((line): Part => {
    const priced = readPricedLine(line, lines[line.index - 1]);
    const kind = classify(line, lines[line.index + 1], priced, legend);
    const rank = kind === "text" && !priced.otherPrices ? rankLine(line, priced.words) : RANK.never;
    const style = `${line.context.signatures.join(">")}${rank === RANK.marked ? "!" : ""}`;
    const column = kind === "price" ? findColumn(line) : undefined;
    if (kind === "ignored" || NOT_A_PRICE_COLUMN.test(column ?? ""))
      return { line, kind: "ignored", rank, style, words: line.text };
    return { ...priced, line, kind, rank, style, column };
  });
}

/** Whether the line has the price of something that can be ordered by itself. */
export function hasPrice({ price, otherPrices }: Part): boolean {
  return price !== undefined || otherPrices === "several";
}
