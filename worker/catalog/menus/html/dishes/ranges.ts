/** Lists the runs of lines that could each be one dish. */
import { findClosest, type PageElement } from "../document.ts";
import type { PageLines } from "../lines.ts";
import { hasPrice, type Part, RANK } from "./parts.ts";

export interface LineRange {
  start: number;
  end: number;
  /** Ranges that a template repeats have the same signature. */
  signature: string;
  /** An element's bounds are certain. Those of a row or of the lines under a title are not. */
  kind: "element" | "row" | "titled";
  element?: PageElement;
}

function findRowStart(parts: Part[], index: number): number {
  let start = index;
  while (parts[start]?.line.continuesRow && parts[start - 1]?.kind === "price") start -= 1;
  return parts[start]?.line.continuesRow ? index : start;
}

function listRows(parts: Part[]): LineRange[] {
  const rows: LineRange[] = [];
  for (const { line, style } of parts) {
    const last = rows.at(-1);
    if (line.continuesRow && last) last.end += 1;
    else rows.push({ start: line.index, end: line.index + 1, signature: style, kind: "row" });
  }
  return rows;
}

/** Where the largest element that holds `part`, but not the line `other`, starts. */
function findOwnStart({ line }: Part, other: number): number {
  const own = findClosest(line.context.element, ({ parent }) => (parent?.start ?? 0) <= other);
  return own && own.start > other ? own.start : line.index;
}

/** Each title with the lines under it, for a menu that has no element around a dish. */
function listTitled(parts: Part[]): LineRange[] {
  const titles = parts.filter(
    ({ rank, line, isSectionTitle }) =>
      rank > RANK.plain || isSectionTitle || line.context.role === "section",
  );
  return titles.map((title, position) => {
    const { index, context } = title.line;
    const [previous, next] = [titles[position - 1], titles[position + 1]];
    const nextStart =
      next && Math.min(findOwnStart(next, index), findRowStart(parts, next.line.index));
    // The last name in a column of names does not own the column of prices beside it.
    const column =
      previous?.style === title.style
        ? findClosest(context.element, ({ start }) => start <= previous.line.index)
        : undefined;
    const end = Math.max(index + 1, Math.min(nextStart ?? parts.length, column?.end ?? Infinity));
    const signature = `titled ${title.style}`;
    return { start: findRowStart(parts, index), end, signature, kind: "titled" };
  });
}

function splitIntoRuns(ranges: LineRange[]): LineRange[][] {
  const runs: LineRange[][] = [];
  for (const range of ranges) {
    const run = runs.at(-1);
    if (run?.[0]?.signature === range.signature) run.push(range);
    else runs.push([range]);
  }
  return runs;
}

/**
 * A price on a row of its own, between two names, could be either's. It is the upper name's only
 * where the list starts with a name and ends with a price.
 */
function dropUnclearTitled(ranges: LineRange[], parts: Part[]): LineRange[] {
  const isLoose = (part: Part | undefined): boolean =>
    part?.kind === "price" &&
    !part.line.continuesRow &&
    !parts[part.line.index + 1]?.line.continuesRow;
  const getParts = (range: LineRange | undefined): Part[] =>
    range ? parts.slice(range.start, range.end) : [];
  return splitIntoRuns(ranges).flatMap((run) => {
    const start = run[0]?.start ?? 0;
    const before = parts
      .slice(Math.max(0, start - 3), start)
      .findLast(({ kind }) => kind !== "ignored");
    const endsWithName = !getParts(run.at(-1)).some(
      (part, index) => isLoose(part) || (index === 0 && hasPrice(part)),
    );
    if (!isLoose(before) && !endsWithName) return run;
    return run.filter((range) => !getParts(range).some(isLoose));
  });
}

/**
 * Where plain rows, or rows of one style, alternate and the priced one comes second, that one is likely
 * a description whose name is above it. Returns the lines of such rows.
 */
function findUnclearRows(rows: LineRange[], parts: Part[]): Set<number> {
  const isPriced = (row: LineRange | undefined): boolean =>
    row !== undefined && parts.slice(row.start, row.end).some(hasPrice);
  const plainAlike = rows.map((row) =>
    parts[row.start]?.rank === RANK.plain ? { ...row, signature: "plain" } : row,
  );
  const mixed = splitIntoRuns(plainAlike).filter((run) => run.filter(isPriced).length > 1);
  const unclear = [...splitIntoRuns(rows), ...mixed].filter((run) => {
    if (isPriced(run[0])) return false;
    const afterPlain = run.filter((row, index) => isPriced(row) && !isPriced(run[index - 1]));
    // A list may end with a note. Then the lengths decide, since a name is the shorter of the two.
    const measure = (step: number): number =>
      afterPlain.reduce((sum, { start }) => sum + (parts[start + step]?.words.length ?? 0), 0);
    const isSecond = isPriced(run.at(-1)) || (afterPlain.length > 1 && measure(0) > measure(-1));
    return isSecond && afterPlain.length >= run.filter(isPriced).length * 0.7;
  });
  return new Set(unclear.flat().map(({ start }) => start));
}

export function listRanges({ boxes }: PageLines, parts: Part[]): LineRange[] {
  const rows = listRows(parts);
  const rowEnds = new Map(rows.map(({ start, end }) => [start, end]));
  const unclear = findUnclearRows(rows, parts);
  const elements = boxes.map(({ element, signature }): LineRange => {
    return { start: element.start, end: element.end, signature, kind: "element", element };
  });
  const isUnclear = ({ start, end }: LineRange): boolean => unclear.has(start) && end === start + 1;
  // A cell or a span is only part of its row.
  const isWhole = ({ start, end }: LineRange): boolean =>
    end - start > 1 || rowEnds.get(start) === end;
  const titled = dropUnclearTitled(listTitled(parts), parts);
  return [...elements.filter(isWhole), ...rows, ...titled].filter((range) => !isUnclear(range));
}
