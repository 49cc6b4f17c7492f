/** Finds the names in a list whose lines are all set alike, by their capitals and their order. */
import { hasPrice, type Part, RANK } from "./parts.ts";

/** Each dish is a name, any description, and a price on a line of its own or after the description. */
const LIST_OF_DISHES = /^s*(?:n[ds]{0,2}[pe]){2,}s*$/;
const MAX_NAME_WORDS = 7;

export function isInTitleCase(words: string): boolean {
  const isShort = words.split(" ").length <= MAX_NAME_WORDS;
  return isShort && /^\*?\p{Lu}/u.test(words) && !/,|[.:]$| (?!with )\p{Ll}{4}/u.test(words);
}

/** A letter for each kind of line: name, description, sentence, price, or description ending in one. */
function toLetter(part: Part): string {
  const { kind, words, price, after } = part;
  const isDescription = /^\p{Ll}|,/u.test(words);
  if (kind === "price") return "p";
  if (hasPrice(part)) return price && !after && isDescription ? "e" : "?";
  if (isInTitleCase(words) && part.rank === RANK.plain) return "n";
  if (/[.!]$/.test(words) || words.length > 60) return "s";
  return isDescription ? "d" : "?";
}

export function markPlainNames(parts: Part[]): void {
  let titles = 0;
  const isTitle = ({ rank, isSectionTitle }: Part): boolean =>
    rank > RANK.plain || isSectionTitle === true;
  const lists = Map.groupBy(
    parts.filter(({ kind }) => kind === "text" || kind === "price"),
    (part) => (isTitle(part) ? (titles += 1) : titles),
  );
  for (const list of lists.values()) {
    const lines = list.filter((part) => !isTitle(part));
    const letters = lines.map(toLetter);
    // A table's rows already say which lines belong together.
    if (lines.some(({ line }) => line.continuesRow) || !LIST_OF_DISHES.test(letters.join("")))
      continue;
    // Names with only a price each may be the choices of the dish above them.
    if (!/[de]|ns/.test(letters.join(""))) continue;
    for (const part of lines.filter((_, index) => letters[index] === "n"))
      Object.assign(part, { rank: RANK.marked, style: `${part.style}!` });
  }
}
