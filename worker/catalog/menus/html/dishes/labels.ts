/**
 * Diets and allergens that a page declares, by a label in words or by a mark that its legend
 * explains. Nothing is taken from a dish's name, its ingredients or a class name.
 */
import type { Diet } from "../../../../contract/menu.ts";
import { parseDiet } from "../../diets.ts";
import { joinRows, type PageLines } from "../lines.ts";

const DIET_WORDS = "vegan|vegetarian|(?:gluten|dairy|nut)[ -]free|halal|kosher|keto";
const ALLERGEN_WORDS =
  "(?:tree |pea)?nuts?|dairy|milk|gluten|wheat|eggs?|soya?|sesame|(?:shell)?fish|crustaceans?|molluscs?|mustard|celery|lupin|sul(?:ph|f)ites?";
const MARK = String.raw`(?<![\p{L}\d])[A-Za-z]{1,3}\+?(?![\p{L}\d])|[*†‡^]{1,3}|[Δ∞]|\p{So}`;
const SYMBOL = /[*†‡^]{1,3}|[Δ∞]|\p{So}\ufe0f?/gu;
const MEANING = `(?:${DIET_WORDS}|contains? (?:${ALLERGEN_WORDS}))`;
const MARK_THEN_MEANING = new RegExp(
  String.raw`(?<mark>${MARK})\ufe0f?(?<joint>[)\]]? ?[=:–—-]? ?)(?:(?:denotes|indicates) )?(?<before>(?:can be |made |available |on request |prepared )*)(?<meaning>${MEANING})(?<after>[a-z -]{0,30})`,
  "giu",
);
const MEANING_THEN_MARK = new RegExp(
  String.raw`(?<before>(?:can be |made )*)(?<meaning>${MEANING})(?<after>[a-z -]{0,20}?)(?<joint> ?[=(] ?)(?<mark>${MARK})`,
  "giu",
);
/** "Vegan option" and "gluten-free on request" are not about the dish as it is served. */
const QUALIFIED = /option|avail|request|possible|friendly|can be|version|substit|modif|\bask\b/i;
/** A label after one of these is about a side, or about the dish with something changed. */
const CHANGES_DISH =
  /\b(?:add|sub|or|not|no|without|w\/o|omit|remove|hold the|make it|swap|instead|side of|choice of|choose)\b|\+ ?\$?\d/i;
const PROMISES_LESS = /(?:gluten|dairy)[ -](?:friendly|sensitive|conscious|aware)/i;
const EXPLAINS_MARK = /marked|denot|indicat|labell?ed|^\W?[gd]f\b/i;
const ALLERGEN_LIST = /^(?:allergens?:|contains:?) (.+?)\.?$/i;
const NAMES_NO_ALLERGEN = /\b(?:ask|please|see|no|not|n\/a|unknown|none \w+|free)\b/i;
const ONE_ALLERGEN = new RegExp(`^(?:${ALLERGEN_WORDS})$`, "i");

export interface Declared {
  diets: Diet[];
  allergens: string[];
}

/** What each mark or icon means. One that means nothing certain is there with empty lists. */
export type Legend = Map<string, Declared>;

const NOTHING: Declared = { diets: [], allergens: [] };
/** "V" and "VG" are left to a legend, since each means vegan on some menus and vegetarian on others. */
const USUAL_MARKS: Legend = new Map([
  ["gf", { diets: ["gluten_free"], allergens: [] }],
  ["df", { diets: ["dairy_free"], allergens: [] }],
  ...["v", "vg", "ve", "veg", "vo", "vgo", "gfo", "gfa", "dfo", "n", "spicy"].map(
    (mark): [string, Declared] => [mark, NOTHING],
  ),
]);

export function combine(all: Declared[]): Declared {
  return {
    diets: [...new Set(all.flatMap(({ diets }) => diets))],
    allergens: [...new Set(all.flatMap(({ allergens }) => allergens))],
  };
}

function readWords(text: string): Declared | undefined {
  const diet = text.length > 3 && !/veggie/i.test(text) ? parseDiet(text) : undefined;
  if (diet) return { diets: [diet], allergens: [] };
  const names = ALLERGEN_LIST.exec(text)?.[1]
    ?.toLowerCase()
    .split(/ ?(?:[,/;&]|\band\b) ?/);
  const allergens = names?.filter(Boolean) ?? [];
  const isList = /^allergen/i.test(text)
    ? !NAMES_NO_ALLERGEN.test(text)
    : allergens.every((name) => ONE_ALLERGEN.test(name));
  if (allergens.length === 0 || allergens.length > 30 || !isList) return undefined;
  return { diets: [], allergens: allergens.filter((name) => name !== "none" && name.length <= 40) };
}

/** Undefined unless all of the text is labels, as "V, GF" and "Contains nuts" are. */
export function readLabels(text: string, legend: Legend): Declared | undefined {
  if (text.length > 120) return undefined;
  const readOne = (label: string): Declared | undefined =>
    legend.get(label.toLowerCase()) ?? readWords(label);
  const bare = text
    .replace(/[()[\]]/g, "  ")
    .replaceAll("\ufe0f", "")
    .trim();
  const found = bare
    .split(/[,/|•·&]| {2,}/)
    .map((label) => label.trim())
    .filter(Boolean)
    .flatMap((label) => readOne(label) ?? label.split(" ").map(readOne));
  const isAllLabels = found.length > 0 && !found.includes(undefined);
  return readWords(bare) ?? (isAllLabels ? combine(found.flatMap((one) => one ?? [])) : undefined);
}

export function isLabelText(text: string, legend: Legend): boolean {
  return readLabels(text, legend) !== undefined;
}

export function offersChange(text: string): boolean {
  return QUALIFIED.test(text) || CHANGES_DISH.test(text);
}

/** Takes the labels off a name: those in brackets or capitals at its end, and symbols. */
export function takeLabels(text: string, legend: Legend): Declared & { text: string } {
  const found: Declared[] = [];
  const take = (label: string): string => {
    const declared = readLabels(label, legend);
    if (declared) found.push(declared);
    // A mark that is not understood stays, for a person to read.
    return declared && declared.diets.length + declared.allergens.length > 0 ? "" : label;
  };
  // "Bun (GF) +2" and "ask for it (vegan)" are about an option.
  if (offersChange(text)) return { ...NOTHING, text };
  const rest = text
    .replace(/(?: ?[([][^()[\]]{1,60}[)\]])+$/, take)
    .replace(/(?<=\p{Ll}[.)]?)(?:[ ,/|]+(?:[A-Z]{1,3}\+?|gf|df|vg|v)){1,5}$/u, take)
    .replace(/(?<=\p{Lu}{3})(?:[ ,/|]+(?:GF|DF|VG|V)){1,5}$/u, take)
    .replace(/(?<=\. )(?:allergens?:|contains:?) [^.]+\.?$/i, take)
    .replace(SYMBOL, take);
  return { ...combine(found), text: rest.trim() };
}

/**
 * In "beef, cashew cheese (vegan)" the label may be the cheese's. So a diet right after an
 * ingredient counts only at the very end, as a mark with no brackets or one that the legend explains.
 */
export function takeDescriptionLabels(text: string, legend: Legend): Declared & { text: string } {
  const taken = takeLabels(text, legend);
  if (taken.diets.length === 0) return taken;
  const bracketed = /[\p{L}\d] ?((?:[([][^()[\]]{1,60}[)\]] ?)+)$/u.exec(text)?.[1] ?? "";
  const isExplained = (mark: string): boolean => legend.get(mark) !== USUAL_MARKS.get(mark);
  const words = bracketed.toLowerCase().match(/\p{L}+\+?|[*†‡^]+|\p{So}/gu) ?? [];
  const inner = /\p{L}(.*)\p{Ll}{3}/u.exec(text)?.[1] ?? "";
  const namesDiet = (label: string): boolean => Boolean(readLabels(label, legend)?.diets.length);
  const isInDoubt =
    (namesDiet(bracketed) && !words.some(isExplained)) || inner.match(SYMBOL)?.some(namesDiet);
  return isInDoubt ? { diets: [], allergens: taken.allergens, text } : taken;
}

function addMeaning(legend: Legend, key: string, meaning: Declared): void {
  const known = legend.get(key);
  const isConflict = known && JSON.stringify(known) !== JSON.stringify(meaning);
  legend.set(key, isConflict ? NOTHING : meaning);
}

function addMarks(legend: Legend, row: string): void {
  const isMeaningFirst = new RegExp(`^${MEANING}`, "i").test(row);
  const pattern = isMeaningFirst ? MEANING_THEN_MARK : MARK_THEN_MEANING;
  pattern.lastIndex = 0;
  for (let match = pattern.exec(row); match; match = pattern.exec(row)) {
    const { mark = "", joint = "", before = "", meaning = "", after = "" } = match.groups ?? {};
    // The words after one meaning may hold the next mark.
    if (!isMeaningFirst) pattern.lastIndex -= after.length;
    const isLetters = /^[a-z]/i.test(mark);
    const isSetApart = joint.trim() !== "" || mark === mark.toUpperCase() || USUAL_MARKS.has(mark);
    if (isLetters && (!isSetApart || !meaning.toLowerCase().includes(mark.charAt(0).toLowerCase())))
      continue;
    const [own = ""] = after.split(/ [A-Z]{1,3}\b/);
    // In "*Vegan cheese" the mark is a footnote's, and the words are an ingredient's.
    const isPlain = before === "" && /^ ?(?:dish(?:es)?|items?|[a-z]{1,3})?[ -]*$/i.test(own);
    if (isPlain || QUALIFIED.test(before + own))
      addMeaning(legend, mark.toLowerCase(), (isPlain && readWords(meaning)) || NOTHING);
  }
}

export function readLegend({ lines, icons }: PageLines): Legend {
  const legend: Legend = new Map();
  const hasMeaning = new RegExp(MEANING, "i");
  const rows = joinRows(lines.filter(({ context }) => !context.isInItem));
  for (const row of rows) if (row.length < 500 && hasMeaning.test(row)) addMarks(legend, row);
  // "Items marked GF can be made without gluten" takes the mark's usual meaning away.
  const isWeaker = (row: string): boolean =>
    PROMISES_LESS.test(row) || (EXPLAINS_MARK.test(row) && QUALIFIED.test(row));
  for (const row of rows.filter(isWeaker))
    for (const mark of row.toLowerCase().match(/\b[gd]f\b/g) ?? [])
      if (!legend.has(mark)) legend.set(mark, NOTHING);

  for (const [index, { key, line, offset, element }] of icons.entries()) {
    const { text = "", context } = lines[line] ?? {};
    const next = icons[index + 1];
    const isCrowded = icons[index - 1]?.line === line && icons[index - 1]?.offset === offset;
    // An icon is explained by the words right after it, in the same element.
    if (!key || context?.isInItem || isCrowded || (element.parent?.end ?? 0) <= line) continue;
    const words = text.slice(offset, next?.line === line ? next.offset : offset + 60);
    const meaning = readWords(words.replace(/^[ =:–-]+|[ |,•·]+$/g, ""));
    if (meaning) addMeaning(legend, `icon ${key}`, meaning);
  }
  return new Map([...USUAL_MARKS, ...legend]);
}
