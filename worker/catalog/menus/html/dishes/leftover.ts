/** Keeps as text the parts of a menu that lie between its dishes, so that none is lost in silence. */
import { namesFood, namesSection } from "../../menu-words.ts";
import { joinRows } from "../lines.ts";
import { hasPrice, type Part, RANK } from "./parts.ts";

const LINES_BEFORE = 6;
const LINES_AFTER = 2;
/** A note under a heading may name a food or two. More than that is a list of dishes. */
const MIN_FOOD_LINES = 3;
const MAX_FOOD_LINE_LENGTH = 120;
const TIME = /\d ?[ap]\.?m\b/i;

/** The lines under a title such as "Dolci" that has none of the dishes under it. */
function listUnreadSections(parts: Part[], nextSection: string): Part[] {
  let title: Part | undefined;
  const byTitle = Map.groupBy(parts, (part) =>
    part.line.context.headingLevel || part.isSectionTitle ? (title = part) : title,
  );
  // Under "Brunch" there may be its hours, or a few sentences about it.
  const isList = (lines: Part[]): boolean =>
    lines.length > 2 &&
    lines.every(({ line: { text } }) => text.length <= MAX_FOOD_LINE_LENGTH && !TIME.test(text));
  return [...byTitle].flatMap(([{ words = "" } = {}, lines]) =>
    namesSection(words) && !nextSection.includes(words) && isList(lines) ? lines : [],
  );
}

/** `nameStyles` are those of the dishes' names, and `around` the sections on either side. */
export function listLeftover(
  gap: Part[],
  nameStyles: Set<string>,
  around: (string | undefined)[],
): string[] {
  const own = gap.filter(
    (part) => hasPrice(part) || (part.kind !== "ignored" && !part.line.context.isLink),
  );
  const foods = new Set(
    own.filter(
      ({ line: { text, context } }) =>
        !context.headingLevel && text.length <= MAX_FOOD_LINE_LENGTH && namesFood(text),
    ),
  );
  const unread = new Set(listUnreadSections(own, around[1] ?? ""));
  const isOfMenu = (part: Part, index: number): boolean =>
    hasPrice(part) ||
    part.isUnpricedName ||
    unread.has(part) ||
    (foods.size >= MIN_FOOD_LINES && foods.has(part)) ||
    (nameStyles.has(part.style) && part.rank > RANK.plain && own[index + 1]?.rank === RANK.plain);
  const [from, to] = [own.findIndex(isOfMenu), own.findLastIndex(isOfMenu)];
  if (from < 0) return [];
  const near = own.slice(Math.max(0, from - LINES_BEFORE), to + 1 + LINES_AFTER);
  const sections = [...new Set(around.filter(Boolean))].join(" and of ");
  return [`[Beside the dishes of ${sections}]`, ...joinRows(near.map(({ line }) => line))];
}
