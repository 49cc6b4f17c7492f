/** Takes the price from lines whose number, as the page as a whole shows, is something else. */
import type { Part } from "./parts.ts";

const NAMES_AGED_SPIRITS =
  /scotch|whiske?(?:y|ie)|malts?\b|bourbon|\brums?\b|highland|islay|speyside/i;
const USUAL_AGES = new Set([8, 10, 12, 14, 15, 16, 17, 18, 20, 21, 23, 25, 30]);

const isSigned = ({ price }: Part): boolean => /[$£€¥₹]|\.00$/.test(price?.text ?? "");
const isBare = ({ price, line }: Part): boolean =>
  price?.amounts.length === 1 && !price.isExplicit && line.context.role !== "price";
const readNumber = ({ price }: Part): number => Number(price?.text);

/** Dishes are numbered one by one, or with gaps where the number starts each row. */
function isNumbering(bare: Part[], all: Part[]): boolean {
  const numbers = bare.map(readNumber);
  const steps = numbers.slice(1).map((number, index) => number - (numbers[index] ?? 0));
  const startsRows = bare.every(
    ({ kind, line }) =>
      kind === "price" && !line.continuesRow && all[line.index + 1]?.line.continuesRow,
  );
  const count = steps.filter((step) => (startsRows ? step > 0 : step === 1)).length;
  return count >= Math.max(startsRows || numbers.includes(1) ? 2 : 4, steps.length * 0.7);
}

/** Numbers that count up, or that lack the sign which this page's prices have, are not prices. */
function dropCounts(parts: Part[]): void {
  const priced = parts.filter(({ price }) => price);
  const isPageSigned = priced.filter(isSigned).length > priced.filter(isBare).length * 3;
  const groups = Map.groupBy(priced, ({ style, line }) => `${style} ${line.continuesRow}`);
  for (const group of groups.values()) {
    const bare = group.filter(isBare);
    const isOutnumbered =
      isPageSigned && (bare.length < 3 || group.filter(isSigned).length > bare.length * 3);
    for (const part of isOutnumbered || isNumbering(bare, parts) ? bare : []) {
      const kind = part.kind === "price" ? "ignored" : part.kind;
      Object.assign(part, { kind, price: undefined, words: part.line.text, after: undefined });
    }
  }
}

/** In a list of whiskies whose every number is a usual age, "Oban 14" may have no price. */
function doubtAges(parts: Part[]): void {
  let title: Part | undefined;
  const byTitle = Map.groupBy(parts, (part) => {
    if (!part.price && (part.line.context.headingLevel || part.line.context.isBold)) title = part;
    return title;
  });
  const isAge = (part: Part): boolean =>
    USUAL_AGES.has(readNumber(part)) &&
    /\p{L}$/u.test(part.words) &&
    part.line.text === `${part.words} ${part.price?.text}`;
  for (const [heading, group] of byTitle) {
    const priced = group.filter(({ price }) => price);
    const isList = priced.length > 1 && NAMES_AGED_SPIRITS.test(heading?.words ?? "");
    for (const part of isList && priced.every(isAge) ? priced : [])
      Object.assign(part, { price: undefined, words: part.line.text, otherPrices: "several" });
  }
}

export function dropOtherNumbers(parts: Part[]): void {
  dropCounts(parts);
  doubtAges(parts);
}
