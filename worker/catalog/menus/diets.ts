/** Diets count only where they are declared. Nothing here reads a dish's name or description. */
import { type Diet, type Dish, diet } from "../../contract/menu.ts";
import { InvalidRequest } from "../../model/failure.ts";
import { fold, quoteText } from "../../support/text.ts";
import { stripSchemaPrefix } from "./structured/graph.ts";

const DIETS_BY_SPELLING = new Map<string, Diet>([
  ...diet.options.map((name): [string, Diet] => [name.replaceAll("_", ""), name]),
  ["veggie", "vegetarian"],
  ["gf", "gluten_free"],
  ["celiac", "gluten_free"],
  ["coeliac", "gluten_free"],
]);

/** The diets that Menu Protocol has a flag for. */
export const PROTOCOL_DIETS: Diet[] = [
  "vegetarian",
  "vegan",
  "gluten_free",
  "nut_free",
  "dairy_free",
  "low_carb",
  "keto",
  "halal",
  "kosher",
];

/** The diets that people keep because of an allergy, where a wrong claim does the most harm. */
export const ALLERGY_DIETS: Diet[] = ["gluten_free", "nut_free", "dairy_free"];

const DAIRY = /dairy|milk|lactose|cheese|cream|yogh?urt|whey|casein|ghee|^butter$/;
const PLANT_MILK = /\b(coconut|almond|cashew|oat|rice|soya?) (?:milk|cream)\b/g;
const TRACES = /^(?:may contain|traces? of) /;
const SEAFOOD =
  /fish|seafood|crustacean|mollus|shrimp|prawn|crab|lobster|clam|mussel|scallop|squid|octopus|anchov|salmon|tuna|^oysters?$/;

/** The allergens that contradict each declared diet. */
const CONTRADICTIONS: Partial<Record<Diet, RegExp[]>> = {
  nut_free: [/nuts?\b|almond|cashew|pecan|pistachio|macadamia|praline|marzipan/],
  gluten_free: [/gluten|\bwheat|barley|\brye\b|spelt|kamut|semolina|durum|farro/],
  dairy_free: [DAIRY],
  vegetarian: [SEAFOOD],
  vegan: [DAIRY, SEAFOOD, /\beggs?\b|honey/],
};

const NEGATIONS = new Set(["no", "not", "non", "without"]);

/** Reads "Gluten-Free", "gluten_free" and schema.org's "GlutenFreeDiet". */
export function parseDiet(text: string): Diet | undefined {
  return DIETS_BY_SPELLING.get(
    fold(stripSchemaPrefix(text.trim())).replaceAll(" ", "").replace(/diet$/, ""),
  );
}

export function parseDiets(texts: string[] = []): Diet[] {
  const diets = texts
    .flatMap((text) => text.split(/,|&|\band\b/))
    .filter((text) => text.trim())
    .map((text) => {
      const parsed = parseDiet(text);
      if (parsed) return parsed;
      throw new InvalidRequest(
        "dietary",
        `${quoteText(text)} is not a diet that menus declare. Give any of ${diet.options.join(", ")}.`,
      );
    });
  return [...new Set(diets)];
}

/** "vegan ramen" asks for ramen that is declared vegan, not for a description that says "not vegan". */
export function splitDiets(query: string): { words: string[]; diets: Diet[] } {
  const all = fold(query).split(" ").filter(Boolean);
  const words: string[] = [];
  const diets: Diet[] = [];
  for (let index = 0; index < all.length; index += 1) {
    const word = all[index] ?? "";
    const pair = index + 1 < all.length ? parseDiet(`${word} ${all[index + 1]}`) : undefined;
    const parsed = pair ?? parseDiet(word);
    if (parsed) diets.push(parsed);
    else words.push(word);
    if (pair) index += 1;
  }
  // Refuse a query such as "no peanuts", since searching for its words would find the very dishes
  // that the diner must avoid.
  const excludes = words.some(
    (word, index) => NEGATIONS.has(word) || (word === "free" && words[index + 1] !== "range"),
  );
  if (excludes)
    throw new InvalidRequest(
      "query",
      "it finds what a dish has, and cannot leave something out. Use dietary, such as nut_free, or read each dish's allergens with get_menu.",
    );
  return { words, diets };
}

/** Traces matter to an allergy, but a vegan dish that "may contain milk" is still vegan. */
export function isContradicted(name: Diet, allergens: string[] | null): boolean {
  return (allergens ?? [])
    .map((allergen) => allergen.replaceAll("_", " ").replace(PLANT_MILK, "$1"))
    .filter((allergen) => ALLERGY_DIETS.includes(name) || !TRACES.test(allergen))
    .some((allergen) => CONTRADICTIONS[name]?.some((words) => words.test(allergen)));
}

export function dependsOnAllergens(name: Diet): boolean {
  return name in CONTRADICTIONS;
}

export function judgeSuitability(
  { diets, not_for = [], allergens }: Dish,
  wanted: Diet[],
): "suits" | "does_not" | "unknown" {
  if (wanted.some((name) => not_for.includes(name) || isContradicted(name, allergens)))
    return "does_not";
  return wanted.every((name) => diets.includes(name)) ? "suits" : "unknown";
}
