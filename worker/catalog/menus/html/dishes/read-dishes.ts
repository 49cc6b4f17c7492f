/** Reads a page's repeated blocks of name, description and price as dishes. */
import type { Section } from "../../../../contract/menu.ts";
import { findClosest, type PageDocument } from "../document.ts";
import { type Icon, type PageLines } from "../lines.ts";
import type { Block } from "./block.ts";
import { buildDish } from "./build-dish.ts";
import { findBlocks } from "./find-blocks.ts";
import { nameSections } from "./headings.ts";
import { readLegend } from "./labels.ts";
import { listLeftover } from "./leftover.ts";
import { dropOtherNumbers } from "./other-numbers.ts";
import { hasPrice, type Part, RANK, readParts } from "./parts.ts";
import { markPlainNames } from "./plain-names.ts";
import { listRanges } from "./ranges.ts";
import { correctRanks } from "./ranks.ts";
import { markUnpricedNames } from "./unpriced-names.ts";

const MIN_DISHES = 3;
/** With more of its prices than this left over, the page was not understood. */
const MAX_LEFTOVER_SHARE = 0.35;
const MAX_DESCRIPTION_LINES = 3;

export interface PageDishes {
  sections: Section[];
  /** The rows that seem part of the menu, but belong to none of the dishes. */
  leftover: string[];
  pricedLines: number;
}

/** The plain lines right after a block that has no description in it. */
function listFollowing(block: Block, gap: Part[]): Part[] {
  const { name, parts, range } = block;
  if (parts.some((part) => part !== name && part.kind === "text" && !part.line.continuesRow))
    return [];
  const list = findClosest(name.line.context.element, ({ end }) => end > range.end);
  // A block that ends its list is followed by something else.
  if (!list || (range.element?.parent?.end ?? list.end) <= range.end) return [];
  const end = gap.findIndex(
    (part) =>
      part.kind !== "text" ||
      part.rank > RANK.plain ||
      hasPrice(part) ||
      part.line.index >= list.end ||
      part.isSectionTitle ||
      part.line.context.role === "section" ||
      (part.line.context.headingLevel !== undefined && !part.isDescription) ||
      part.line.text.endsWith(":"),
  );
  return gap.slice(0, Math.min(end < 0 ? gap.length : end, MAX_DESCRIPTION_LINES));
}

/** A line after one dish in many is a note or a heading, and not that dish's description. */
function findDescriptions(blocks: Block[], gaps: Part[][]): Part[][] {
  const following = blocks.map((block, index) => listFollowing(block, gaps[index + 1] ?? []));
  const byKind = Map.groupBy(blocks.keys(), (index) => blocks[index]?.name.style);
  for (const indexes of byKind.values()) {
    const described = indexes.filter((index) => following[index]?.length);
    if (described.length < indexes.length * 0.4)
      for (const index of described) following[index] = [];
  }
  return following;
}

function listIcons({ range, name }: Block, byLine: Map<number, Icon[]>): Icon[] {
  const { element, start, end } = range;
  if (!element) return byLine.get(name.line.index)?.filter(({ offset }) => offset > 0) ?? [];
  const near = Array.from({ length: end - start + 1 }, (_, step) => byLine.get(start + step) ?? []);
  return near
    .flatMap((icons) => icons.slice(0, 20))
    .filter((icon) => findClosest(icon.element, (one) => one === element));
}

export function readDishes(document: PageDocument, page: PageLines): PageDishes {
  const legend = readLegend(page);
  const parts = readParts(page.lines, legend);
  dropOtherNumbers(parts);
  correctRanks(parts);
  markPlainNames(parts);
  const found = findBlocks(listRanges(page, parts), parts);
  // Where a page was cut, the last price may have lost a digit.
  const blocks = found.filter(
    ({ range }) => !(document.cut || page.isCut) || range.end < parts.length,
  );
  const between = [...blocks, undefined].map((block, index) =>
    parts.slice(blocks[index - 1]?.range.end ?? 0, block?.range.start),
  );
  const descriptions = findDescriptions(blocks, between);
  const gaps = between.map((gap, index) => gap.slice(descriptions[index - 1]?.length ?? 0));

  const pricedLines = parts.filter(hasPrice).length;
  const stray = gaps.flat().filter(hasPrice).length;
  if (blocks.length < MIN_DISHES || stray > (stray + blocks.length) * MAX_LEFTOVER_SHARE)
    return { sections: [], leftover: [], pricedLines };

  markUnpricedNames(blocks, gaps);
  const names = nameSections(document, blocks, gaps);
  const icons = Map.groupBy(page.icons, ({ line }) => line);
  const sections: Section[] = [];
  for (const [index, block] of blocks.entries()) {
    const name = names[index] ?? "";
    if (sections.at(-1)?.name !== name) sections.push({ name, dishes: [] });
    const dish = buildDish(block, descriptions[index] ?? [], listIcons(block, icons), legend);
    sections.at(-1)?.dishes.push(dish);
  }
  const nameStyles = new Set(
    blocks.flatMap(({ name }) => (name.rank > RANK.plain ? name.style : [])),
  );
  const leftover = gaps.flatMap((gap, index) =>
    listLeftover(gap, nameStyles, [names[index - 1], names[index]]),
  );
  return { sections, leftover, pricedLines };
}
