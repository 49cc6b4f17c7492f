/** Finds the lines between dishes that are set as their names are, and so are not headings. */
import { namesFood, namesSection } from "../../menu-words.ts";
import type { Block } from "./block.ts";
import { type Part, RANK } from "./parts.ts";

/** The prices under one of these may not be the usual ones, so it must stay a heading. */
const CHANGES_PRICES = /\b(?:happy hour|late night|menu|lunch|brunch|kids|add|extras)\b/i;

const describeLook = ({ style, words }: Part): string => `${style} ${/\p{Ll}/u.test(words)}`;

/** `gaps` has the lines before each block that belong to no dish, and last those after them all. */
export function markUnpricedNames(blocks: Block[], gaps: Part[][]): void {
  const looks = new Set(blocks.map(({ name }) => describeLook(name)));
  const otherStyles = new Set(
    blocks.flatMap(({ name, parts }) => parts.flatMap((part) => (part === name ? [] : part.style))),
  );
  const standsOut = ({ rank, style, line }: Part): boolean =>
    rank > RANK.plain ||
    (rank === RANK.plain &&
      !otherStyles.has(style) &&
      Boolean(line.context.element.attributes.class) &&
      otherStyles.size > 0);
  const isLikeName = (part: Part): boolean =>
    standsOut(part) && looks.has(describeLook(part)) && !CHANGES_PRICES.test(part.words);
  // Some pages set their headings as they do their names. Then a list of dishes starts with one.
  const titles = gaps.slice(0, -1).flatMap((gap, index) => {
    const startsList =
      index === 0 || gap.some((part) => part.line.context.headingLevel && !isLikeName(part));
    const isTitle = (part: Part): boolean =>
      namesSection(part.words) ||
      (startsList && part === gap.at(-1) && (index === 0 || !namesFood(part.words)));
    return gap.filter((part) => isLikeName(part) && isTitle(part));
  });
  const titleLooks = new Set(titles.map(describeLook));
  for (const [index, gap] of gaps.entries()) {
    const isBetween = index > 0 && index < blocks.length;
    for (const part of gap.filter(isLikeName))
      if (!titleLooks.has(describeLook(part)) && (isBetween || namesFood(part.words)))
        part.isUnpricedName = true;
  }
}
