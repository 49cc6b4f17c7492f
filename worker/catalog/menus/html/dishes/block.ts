/** Judges whether a run of lines is one dish, and finds its name and its prices. */
import { findClosest, type PageElement } from "../document.ts";
import { hasPrice, type Part, RANK } from "./parts.ts";
import type { LineRange } from "./ranges.ts";

const MAX_BLOCK_LINES = 24;
const MAX_ROW_SIZE = 400;

export interface Block {
  range: LineRange;
  parts: Part[];
  name: Part;
  /** The lines with its price. Empty if it has none, or none that is clearly its own. */
  prices: Part[];
}

const isPriceLine = ({ kind }: Part): boolean => kind === "price";

/** Plain text is a name only if it reads like one, and not like a sentence or a list of ingredients. */
function readsLikeName({ words }: Part): boolean {
  const [start = ""] = words.split(/ [-–—|] |: |\.{2,}| \(/);
  return (
    start.split(" ").length <= 14 &&
    start.split(",").length <= 6 &&
    !/\p{Ll}{3}[.!?] \p{L}{3}.* /u.test(start)
  );
}

function findName(parts: Part[]): Part | undefined {
  const top = Math.max(...parts.map(({ rank }) => rank));
  const [name, ...equals] = parts.filter(({ rank }) => rank === top);
  if (!name || top === RANK.never) return undefined;
  if (top > RANK.plain) {
    const hasTwin = equals.some(({ style }) => style === name.style);
    // Some templates print a name twice, once for each size of screen.
    return hasTwin && equals.some(({ words }) => words !== name.words) ? undefined : name;
  }
  const isFirst = parts.find(({ kind }) => kind === "text") === name;
  return isFirst && readsLikeName(name) ? name : undefined;
}

/** Beside a certain price, a bare number that is set differently is a quantity or a count of likes. */
function dropQuantities(lines: Part[]): Part[] {
  const certain = lines.filter(
    ({ price, line }) => /[$£€¥₹]/.test(price?.text ?? "") || line.context.role === "price",
  );
  const isQuantity = (part: Part): boolean =>
    !part.price?.isExplicit &&
    !part.price?.hasLabels &&
    certain.every((one) => one.style !== part.style || one.line.index === part.line.index - 1);
  return lines.filter(
    (part) => certain.length === 0 || certain.includes(part) || !isQuantity(part),
  );
}

/** The prices that have lines of their own, or undefined if they seem to be several dishes'. */
function selectPriceLines(range: LineRange, parts: Part[], name: Part): Part[] | undefined {
  const lines = parts.filter(isPriceLine);
  const shown = lines.filter(({ line }) => line.context.hiddenBy === name.line.context.hiddenBy);
  const all = dropQuantities(shown.length > 0 ? shown : lines);
  const [first, second] = all;
  if (!first || !second) return all;
  const isRepeat = all.length === 2 && first.price?.text === second.price?.text;
  if (isRepeat && first.style !== second.style) return [first];

  const [from, to] = [first.line.index, all.at(-1)?.line.index ?? 0];
  const texts = parts.filter(({ kind }) => kind === "text");
  if (texts.some(({ line }) => line.index > from && line.index < to)) return undefined;
  const hasLabels =
    parts.some(({ kind }) => kind === "size") ||
    all.every(({ price, column }) => price?.hasLabels || column);
  if (hasLabels) return all;
  // A column of names beside a column of prices.
  const hasTwin = texts.some((part) => part !== name && part.style === name.style);
  const isOneRow = parts.slice(1).every(({ line }) => line.continuesRow);
  return isOneRow || (range.kind === "element" && !hasTwin && all.length <= 4) ? all : undefined;
}

function selectPrices(range: LineRange, parts: Part[], name: Part): Part[] | undefined {
  const inText = parts.filter((part) => part.kind === "text" && hasPrice(part));
  const lines = selectPriceLines(range, parts, name);
  const [line] = lines ?? [];
  if (!lines) return undefined;
  if (!line) return inText.length === 1 && inText[0]?.price ? inText : undefined;
  // Another line with a price is an option of this dish only if it is clearly a lesser one.
  const isLesser = (part: Part): boolean =>
    part === name
      ? !part.price?.isExplicit
      : part.line.context.role === "description" ||
        (part.rank < name.rank &&
          (part.line.index > line.line.index || line.line.context.role === "price"));
  return inText.every(isLesser) ? lines : undefined;
}

/** A list of ingredients that is all there is under a title describes that title. */
function isLoneDescription({ rank, line, words }: Part, all: Part[]): boolean {
  const [before, after] = [all[line.index - 1], all[line.index + 1]];
  const isAlone =
    before && !hasPrice(before) && before.rank > RANK.plain && after?.rank !== RANK.plain;
  return (
    rank === RANK.plain && /^\p{Ll}|,/u.test(words) && isAlone === true && after?.kind !== "price"
  );
}

/** A row of a table or a list has a name of its own, even if it is the only one with a price. */
function isInRowOfAnother({ line }: Part, name: Part, all: Part[]): boolean {
  const isRow = ({ tag, size }: PageElement): boolean =>
    /^(?:tr|li)$/.test(tag) || size > MAX_ROW_SIZE;
  const row = findClosest(line.context.element, isRow);
  if (!row || row.size > MAX_ROW_SIZE || row.start <= name.line.index) return false;
  const first = all[row.start];
  return (
    first?.kind === "text" &&
    (first.style === name.style ||
      (row.tag === "tr" && name.line.context.headingLevel !== undefined))
  );
}

/** In a list of like cards where only one has a price, the price is not the first card's. */
function isInCardOfAnother({ line }: Part, name: Part, parts: Part[]): boolean {
  const holdsName = (element: PageElement | undefined): boolean =>
    !element || (element.start <= name.line.index && name.line.index < element.end);
  const card = findClosest(line.context.element, ({ parent }) => holdsName(parent));
  if (!card?.attributes.class || holdsName(card)) return false;
  const first = findClosest(name.line.context.element, ({ parent }) => parent === card.parent);
  if (first?.attributes.class !== card.attributes.class) return false;
  const twins = parts.filter((part) => part.kind === "text" && part.style === name.style);
  return (
    (twins.length > 2 || first.end - first.start > 1) &&
    twins.some(({ line: { index } }) => index >= card.start && index < card.end)
  );
}

export function readBlock(range: LineRange, all: Part[]): Block | undefined {
  if (range.end - range.start > MAX_BLOCK_LINES) return undefined;
  const parts = all.slice(range.start, range.end).filter(({ kind }) => kind !== "ignored");
  const name = findName(parts);
  if (!name || isLoneDescription(name, all) || parts.some(({ isSectionTitle }) => isSectionTitle))
    return undefined;
  const isTitleOverItem = ({ line: { context } }: Part): boolean =>
    context.role === "section" && !context.isInItem && name.line.context.isInItem;
  if (parts.some(isTitleOverItem)) return undefined;
  const prices = selectPrices(range, parts, name) ?? [];
  if (prices.some((price) => isInRowOfAnother(price, name, all))) return undefined;
  if (prices.some((price) => isInCardOfAnother(price, name, parts))) return undefined;
  // Far below a title, a price is more likely that of a plain line between them.
  const between = parts.filter(
    ({ kind, line }) => kind === "text" && line.index < (prices[0]?.line.index ?? 0),
  );
  return { range, parts, name, prices: between.length > 4 ? [] : prices };
}
