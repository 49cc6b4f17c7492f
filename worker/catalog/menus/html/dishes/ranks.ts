/** Corrects the rank of each line by how the page as a whole uses its style. */
import { isSize } from "../line-prices.ts";
import { type Part, RANK } from "./parts.ts";
import { markSectionTitles } from "./section-titles.ts";

const MIN_PAIRS = 3;

function measureWords(parts: Part[]): number {
  return parts.reduce((length, { words }) => length + words.length, 0);
}

/** Some site builders put every line in a styled span, so that style marks nothing. */
function lowerUsualStyle(texts: Part[]): void {
  for (const group of Map.groupBy(texts, ({ style }) => style).values()) {
    if (group.length <= texts.length * 0.6) continue;
    for (const part of group) if (part.rank === RANK.marked) part.rank = RANK.plain;
  }
}

/**
 * A description may be bold, or a smaller heading. It is known by nearly always coming right after
 * a shorter line of one other style, where a dish's name follows a heading only once a section.
 */
function lowerDescriptions(texts: Part[]): void {
  const pairs = texts.map((part, index) => ({ part, before: texts[index - 1] ?? part }));
  const descriptions = [...Map.groupBy(pairs, ({ part }) => part.style).values()].filter((group) =>
    [...Map.groupBy(group, ({ before }) => before.style).values()].some((after) => {
      const [names, lines] = [after.map(({ before }) => before), after.map(({ part }) => part)];
      const [{ part, before } = {}] = after;
      if (!part || !before || before.style === part.style || part.rank >= RANK.itemName)
        return false;
      const isBelow = before.rank > part.rank;
      return (
        before.rank >= part.rank &&
        after.length >= Math.max(MIN_PAIRS, group.length * (isBelow ? 0.7 : 0.95)) &&
        // A category or a badge above each name repeats, and names do not.
        new Set(names.map(({ words }) => words)).size >= names.length / 2 &&
        measureWords(lines) >= measureWords(names) * (isBelow ? 1 : 1.4)
      );
    }),
  );
  for (const { part } of descriptions.flat())
    if (part.line.context.headingLevel || part.rank > RANK.plain)
      Object.assign(part, { rank: RANK.never, isDescription: true });
}

/** A pizza may be called "Vegetarian". That is its name, and not a label, if it is set as names are. */
function restoreNames(parts: Part[]): void {
  for (const group of Map.groupBy(parts, ({ style }) => style).values()) {
    const names = group.filter(({ rank }) => rank >= RANK.named);
    if (names.length <= group.length / 2) continue;
    for (const part of group)
      if (part.kind === "label" && !part.line.continuesRow && /^\p{L}{5}/u.test(part.words))
        Object.assign(part, { kind: "text", rank: names[0]?.rank });
  }
}

/** A template may call each of a dish's sizes a "title" or a "name" too. */
function markSizes(parts: Part[]): void {
  const named = parts.filter(
    ({ kind, line }) =>
      kind === "text" && line.context.role === "name" && !line.context.headingLevel,
  );
  for (const group of Map.groupBy(named, ({ style }) => style).values()) {
    const sizes = group.filter(({ line }) => isSize(line.text));
    if (sizes.length < Math.max(2, group.length * 0.6)) continue;
    for (const part of group)
      if (!part.price) Object.assign(part, { kind: "size", rank: RANK.never });
  }
}

/** A bold word that starts a description, under a name in the page's usual style, is only stress. */
function lowerStressedWords(texts: Part[]): void {
  const byStyle = Map.groupBy(texts, ({ style }) => style);
  const count = ({ style }: Part): number => byStyle.get(style)?.length ?? 0;
  for (const [index, part] of texts.entries()) {
    const [name, rest] = [texts[index - 1], texts[index + 1]];
    if (!name || part.rank !== RANK.bold || part.price || !rest?.line.continuesRow) continue;
    const isUnderName = name.rank > RANK.plain && name.line.index === part.line.index - 1;
    if (isUnderName && !name.price && count(name) > count(part) * 3) part.rank = RANK.plain;
  }
}

export function correctRanks(parts: Part[]): void {
  markSizes(parts);
  const texts = parts.filter(({ kind }) => kind === "text");
  lowerUsualStyle(texts);
  markSectionTitles(parts);
  lowerDescriptions(texts);
  lowerStressedWords(texts);
  restoreNames(parts);
}
