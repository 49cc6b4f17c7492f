/** Splits a menu's text into passages that can be searched like dishes. */

const PASSAGE_LENGTH = 200;

/**
 * A passage is found by its `words`. It is `shown` with the line before and after it, where a
 * dish's name or price may be.
 */
export function splitPassages(text: string): { words: string; shown: string }[] {
  const lines = text.split("\n");
  const passages = [];
  for (let start = 0, end = 1, length = 0; end <= lines.length; end += 1) {
    length += lines[end - 1]?.length ?? 0;
    if (length < PASSAGE_LENGTH && end < lines.length) continue;
    passages.push({
      words: lines.slice(start, end).join(" "),
      shown: lines.slice(Math.max(0, start - 1), end + 1).join("\n"),
    });
    [start, length] = [end, 0];
  }
  return passages;
}
