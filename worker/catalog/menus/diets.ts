/** Diets count only where they are declared. Nothing here reads a dish's name or description. */
import { type Diet, type Dish, diet } from "../../contract/menu.ts";
import { InvalidRequest } from "../../dining/failures.ts";
import { fold, quote } from "../../support/text.ts";
import { withoutPrefix } from "./graph.ts";

const BY_LETTERS = new Map<string, Diet>([
  ...diet.options.map((name): [string, Diet] => [name.replaceAll("_", ""), name]),
  ["veggie", "vegetarian"],
  ["gf", "gluten_free"],
  ["celiac", "gluten_free"],
  ["coeliac", "gluten_free"],
]);

/** A declared allergen that gives the lie to a declared diet. */
const CONTRADICTIONS: Partial<Record<Diet, RegExp>> = {
  nut_free: /nuts?\b|almond|cashew|pecan|pistachio/,
  gluten_free: /gluten|\bwheat|barley|\brye\b/,
  dairy_free: /dairy|milk|lactose/,
  vegetarian: /fish|crustacean|mollus/,
  vegan: /dairy|milk|\beggs?\b|fish|crustacean|mollus/,
};

/** Reads "Gluten-Free", "gluten_free" and schema.org's "GlutenFreeDiet". */
export function dietNamed(text: string): Diet | undefined {
  return BY_LETTERS.get(fold(withoutPrefix(text.trim())).replaceAll(" ", "").replace(/diet$/, ""));
}

export function parseDiets(texts: string[] = []): Diet[] {
  const diets = texts
    .flatMap((text) => text.split(/,|&|\band\b/))
    .filter((text) => text.trim())
    .map((text) => {
      const named = dietNamed(text);
      if (named) return named;
      throw new InvalidRequest(
        "dietary",
        `${quote(text)} is not a diet that menus declare. Give any of ${diet.options.join(", ")}.`,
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
    const pair = index + 1 < all.length ? dietNamed(`${word} ${all[index + 1]}`) : undefined;
    const named = pair ?? dietNamed(word);
    if (named) diets.push(named);
    else words.push(word);
    if (pair) index += 1;
  }
  return { words, diets };
}

export function isContradicted(name: Diet, allergens: string[] | null): boolean {
  return (
    allergens?.some((allergen) => CONTRADICTIONS[name]?.test(allergen.replaceAll("_", " "))) ??
    false
  );
}

export function suitability(
  { diets, not_for = [], allergens }: Dish,
  wanted: Diet[],
): "suits" | "does_not" | "unknown" {
  if (wanted.some((name) => not_for.includes(name) || isContradicted(name, allergens)))
    return "does_not";
  return wanted.every((name) => diets.includes(name)) ? "suits" : "unknown";
}
