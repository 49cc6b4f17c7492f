/** Picks out the blocks that a page repeats for its dishes. One block alone proves nothing. */
import { findClosest } from "../document.ts";
import { type Block, readBlock } from "./block.ts";
import { hasPrice, type Part, RANK } from "./parts.ts";
import type { LineRange } from "./ranges.ts";

const MIN_REPEATS = 2;
const MIN_UNPRICED_REPEATS = 3;

function countBy<T>(items: Iterable<T>, getKey: (item: T) => string): (key: string) => number {
  const groups = Map.groupBy(items, getKey);
  return (key) => groups.get(key)?.length ?? 0;
}

/** Returns a test of whether a range has any price, which takes the same time for any length. */
function createPriceTest(parts: Part[]): (range: LineRange) => boolean {
  let count = 0;
  const before = [0, ...parts.map((part) => (count += Number(hasPrice(part))))];
  return ({ start, end }) => before[end] !== before[start];
}

/** Keeps the blocks whose like mostly have one name and one price. A section's like have several. */
function selectPriced(blocks: Block[], ranges: LineRange[], parts: Part[]): Block[] {
  const priced = blocks.filter(({ prices }) => prices.length > 0);
  const countRanges = countBy(ranges.filter(createPriceTest(parts)), ({ signature }) => signature);
  const countPriced = countBy(priced, ({ range }) => range.signature);
  const countBlocks = countBy(blocks, ({ range }) => range.signature);
  const repeated = priced.filter(({ range: { signature, kind: rangeKind }, name, prices }) => {
    const count = countPriced(signature);
    // A bare number at the end of a few names, as in "Chicken 65", is part of them.
    const isDoubtful = prices.every(({ kind, price }) => kind === "text" && !price?.isExplicit);
    if (isDoubtful && count < countBlocks(signature) * (name.rank > RANK.plain ? 0.5 : 0.25))
      return false;
    // Where every other title has no price, those with one may be descriptions.
    if (rangeKind === "titled" && count <= countBlocks(signature) * 0.5) return false;
    return count >= MIN_REPEATS && count >= countRanges(signature) * 0.5;
  });
  // A section with one dish looks like a dish that is named by the section's heading.
  const names = new Set(repeated.map(({ name }) => name));
  const countNames = countBy(names, ({ style }) => style);
  return repeated.filter(
    ({ name, parts: own }) =>
      !own.some(
        (part) =>
          part !== name &&
          names.has(part) &&
          (part.rank > RANK.plain || hasPrice(part)) &&
          countNames(part.style) > countNames(name.style) * 2,
      ),
  );
}

/**
 * Where most dishes have their price elsewhere, one in a description is likely an option's. Where
 * many have a currency sign, a number without one is likely a count.
 */
function dropUnusualPrices(blocks: Block[]): Block[] {
  const isInDescription = ({ name, prices }: Block): boolean =>
    prices.some((part) => part !== name && part.kind === "text");
  const isSigned = ({ prices }: Block): boolean =>
    prices.some(({ price }) => /[$£€¥₹]/.test(price?.text ?? ""));
  const isBare = ({ prices }: Block): boolean =>
    prices.every(
      ({ price, line }) => !price?.isExplicit && !price?.hasLabels && line.context.role !== "price",
    );
  const count = (test: (block: Block) => boolean): ((style: string) => number) =>
    countBy(blocks.filter(test), ({ name }) => name.style);
  const countPriced = count(({ prices }) => prices.length > 0);
  const [countDescribed, countSigned] = [count(isInDescription), count(isSigned)];
  return blocks.map((block) => {
    const { style } = block.name;
    const isUnusual =
      (isInDescription(block) && countDescribed(style) < countPriced(style) * 0.25) ||
      (isBare(block) && countSigned(style) > countPriced(style) * 0.3);
    return isUnusual ? { ...block, prices: [] } : block;
  });
}

/** Without prices, it takes class names that say "menu item", and some descriptions. */
function selectUnpriced(blocks: Block[]): Block[] {
  const items = blocks.filter(({ range, name }) => {
    return range.kind === "element" && name.line.context.isInItem && name.rank > RANK.plain;
  });
  return [...Map.groupBy(items, ({ range }) => range.signature).values()].flatMap((group) => {
    const described = group.filter(({ parts, name }) =>
      parts.some((part) => part !== name && part.kind === "text" && !part.line.context.isLink),
    );
    const isMenu = described.length >= Math.max(MIN_UNPRICED_REPEATS, group.length * 0.3);
    return isMenu ? group : [];
  });
}

/** Takes blocks in the order given, leaving out any that overlaps one already taken. */
function takeInOrder(blocks: Block[], lineCount: number): Block[] {
  const isTaken = new Uint8Array(lineCount);
  return blocks.filter(({ range: { start, end } }) => {
    if (isTaken.subarray(start, end).includes(1)) return false;
    isTaken.fill(1, start, end);
    return true;
  });
}

/** "$12 each, serves two", alone under a heading, is about the dishes that follow it. */
function isSectionNote({ name, parts: own }: Block, parts: Part[]): boolean {
  const { index, text } = name.line;
  const [before, after] = [parts[index - 1], parts[index + 1]];
  return (
    own.length === 1 &&
    name.rank === RANK.plain &&
    /^[$£€]/.test(text) &&
    Boolean(before?.line.context.headingLevel ?? before?.isSectionTitle) &&
    after?.style !== name.style
  );
}

export function findBlocks(ranges: LineRange[], parts: Part[]): Block[] {
  const blocks = ranges
    .flatMap((range) => readBlock(range, parts) ?? [])
    .filter((block) => !isSectionNote(block, parts));
  const priced = selectPriced(blocks, ranges, parts);
  // An element's bounds are surer than those of the lines under a title.
  const bounded = new Set(
    priced.flatMap(({ range, name }) => (range.kind === "titled" ? [] : name)),
  );
  const byLength = (list: Block[]): Block[] =>
    list.toSorted((a, b) => b.range.end - b.range.start - (a.range.end - a.range.start));
  const sure = takeInOrder(
    byLength(priced.filter(({ range, name }) => range.kind !== "titled" || !bounded.has(name))),
    parts.length,
  );

  // A block that is built like the priced ones is a dish too, even with no price that is clear.
  const describe = ({ range, name }: Block): string => `${range.signature} ${name.style}`;
  const countSure = countBy(sure, describe);
  const isAlike = (block: Block): boolean => {
    const { range, name, parts: own } = block;
    // A heading may be set like a name, but it stands alone.
    const isNamed = name.line.context.isInItem || name.line.context.role === "name";
    const card = findClosest(range.element, ({ tag }) => tag === "li" || tag === "article");
    const isCard = card?.start === range.start && card.end === range.end;
    const isDish = name.rank > RANK.plain && (isNamed || isCard || own.length > 1);
    const isBounded = range.kind === "element" || own[1]?.otherPrices !== undefined;
    return isDish && isBounded && countSure(describe(block)) >= MIN_REPEATS;
  };
  const unpriced = blocks.filter(({ prices }) => prices.length === 0);
  const alike = unpriced.filter(isAlike);
  const alikeWithOptions = alike.filter(
    ({ range, parts: own }) => range.kind === "element" && own.some(hasPrice),
  );
  const others = selectUnpriced(blocks).map((block) => ({ ...block, prices: [] }));
  // Plain rows with prices inside such a block are its options, and not dishes.
  const prominent = sure.filter(({ name }) => name.rank > RANK.plain);
  const ordered = [
    prominent,
    byLength(alikeWithOptions),
    sure,
    byLength(alike),
    byLength(others),
  ].flat();
  const taken = dropUnusualPrices(takeInOrder(ordered, parts.length));
  return taken.toSorted((a, b) => a.range.start - b.range.start);
}
