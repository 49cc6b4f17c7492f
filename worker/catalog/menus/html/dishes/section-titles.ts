/** Finds the titles of sections. By its markup alone, a section with one dish looks like a dish. */
import { namesSection } from "../../menu-words.ts";
import { findClosest } from "../document.ts";
import { hasPrice, type Part, RANK } from "./parts.ts";
import { isInTitleCase } from "./plain-names.ts";

const MAX_LINES_UNDER_TITLE = 40;

function listLinesUnder({ line }: Part, next: Part | undefined, parts: Part[]): Part[] {
  const end = Math.min(next?.line.index ?? Infinity, line.index + MAX_LINES_UNDER_TITLE);
  return parts.slice(line.index + 1, end);
}

/** Under a dish's name there is a description, and under a section's title another name. */
function standOverNames(titles: Part[], usual: number, parts: Part[]): boolean {
  const lists = titles.flatMap((title, index) => {
    const under = listLinesUnder(title, titles[index + 1], parts);
    const [first, second] = under.filter(({ kind }) => kind === "text");
    // A section may have a note before its first dish.
    const isNote = first && first.rank <= RANK.plain && second?.line.context.headingLevel;
    const name = isNote ? second : first;
    const isName =
      name &&
      !name.line.continuesRow &&
      title.rank < RANK.itemName &&
      (name.rank > RANK.plain || name.price) &&
      isInTitleCase(name.words);
    if (!isName) return [];
    const names = under.filter(({ kind, style }) => kind === "text" && style === name.style);
    const card = findClosest(name.line.context.element, ({ tag }) => /^(?:li|article)$/.test(tag));
    const isCard = name.line.context.headingLevel && card && card.start > title.line.index;
    const hasSeveral = names.length > 1 && under.filter(hasPrice).length > 1;
    return { name: name.words, isList: isCard || hasSeveral };
  });
  const sure = lists.filter(({ isList }) => isList).length;
  return (
    lists.length >= titles.length * 0.7 &&
    // A badge under each name repeats, and names do not.
    new Set(lists.map(({ name }) => name)).size > titles.length / 2 &&
    Math.max(usual, sure) >= titles.length * 0.2
  );
}

function repeatsStyle(lines: Part[]): boolean {
  const styles = lines.flatMap(({ kind, style }) => (kind === "text" ? style : []));
  return new Set(styles).size < styles.length;
}

/** A title that only a style sheet sets apart: its class is rare, and often has a section's name. */
function listPlainTitles(parts: Part[]): Part[] {
  const plain = parts.filter(({ rank, line }) => rank === RANK.plain && !line.context.isLink);
  return [...Map.groupBy(plain, ({ style }) => style).values()].flatMap((group) => {
    const usual = group.filter(({ words }) => namesSection(words)).length;
    if (usual < Math.max(2, group.length / 3)) return [];
    const lists = group.map((part, index) => listLinesUnder(part, group[index + 1], parts));
    const areTitles =
      group.every((part) => !hasPrice(part) && part.line.context.element.attributes.class) &&
      lists.every((lines) => lines.length > 2 && !lines[0]?.line.continuesRow) &&
      lists.slice(0, -1).some(repeatsStyle);
    return areTitles ? group : [];
  });
}

export function markSectionTitles(parts: Part[]): void {
  for (const part of listPlainTitles(parts))
    Object.assign(part, { rank: RANK.never, isSectionTitle: true });
  const headings = parts.filter((part) => part.rank > RANK.plain && !hasPrice(part));
  for (const group of Map.groupBy(headings, ({ style }) => style).values()) {
    const usual = group.filter(({ words }) => namesSection(words)).length;
    const isNamedSo = usual > group.length / 2;
    if (!isNamedSo && (group.length < 2 || !standOverNames(group, usual, parts))) continue;
    for (const part of group) Object.assign(part, { rank: RANK.never, isSectionTitle: true });
  }
}
