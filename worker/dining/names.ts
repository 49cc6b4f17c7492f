/** Matching a typed name to Resy's hits. Its own ranking is fuzzy and cannot be trusted. */
import type { Listing } from "../resy/model.ts";
import { fold } from "../support/text.ts";
import { mainCityNamed, mainCityOf, namesOf } from "./cities.ts";

/** " - Downtown", " (Soho)", " | NYC", " at The Grand". */
const BRANCH = /\s+[-–—|@]\s*|\s*[-–—|]\s+|\s*[(,:–—]|\s+at\s+/i;
const FILLERS = ["restaurant", "restaurante", "ristorante", "the", "in", "at"];

function wordsOf(text: string): string[] {
  const words = fold(text).split(" ");
  const kept = words.map((word) => (word === "n" ? "and" : word));
  return kept[0] === "the" && kept.length > 1 ? kept.slice(1) : kept;
}

/** Equal for names that differ in case, accents, punctuation, spacing, "&" or "The". */
export function nameKey(text: string): string {
  return wordsOf(text).join("");
}

function placeNamesOf(listing: Listing): string[] {
  const city = mainCityOf(listing);
  const { locality, region, cityCode, neighborhood } = listing;
  const own = [locality, region, cityCode, ...(neighborhood?.split("/") ?? [])];
  return [...own.map((name) => fold(name ?? "")), ...(city ? namesOf(city) : [])].filter(Boolean);
}

/** The words as they are, and after dropping each run of the given endings. */
function withoutEndings(words: string[], endings: string[]): Set<string> {
  const forms = new Set([words.join(" ")]);
  for (const form of forms) {
    for (const ending of endings) {
      if (form.endsWith(` ${ending}`)) forms.add(form.slice(0, -ending.length - 1));
    }
    forms.add(form.replace(/^(?:restaurante?|ristorante) /, ""));
  }
  return new Set([...forms].map((form) => form.replaceAll(" ", "")));
}

type Closeness = "exact" | "branch" | undefined;

function closenessOf(query: string, listing: Listing): Closeness {
  const key = nameKey(query);
  if (!key) return undefined;
  if (key === nameKey(listing.name) || query.toLowerCase() === listing.slug) return "exact";

  const [base = "", ...branch] = listing.name.split(BRANCH);
  // Only this restaurant's own places may be dropped: "Misi Miami" is not the one in New York.
  const endings = [...placeNamesOf(listing), ...FILLERS];
  const branchWords = fold(branch.join(" ")).split(" ");
  const typed = withoutEndings(wordsOf(query), [...endings, ...branchWords]);
  const known = [base, listing.name].flatMap((name) => [...withoutEndings(wordsOf(name), endings)]);
  return known.some((form) => typed.has(form)) ? "branch" : undefined;
}

/**
 * The listings that the name confidently means. An exact name beats a branch in its own city,
 * but not one elsewhere, since the diner did not say which city.
 */
export function confidentMatches<T extends Listing>(query: string, listings: T[]): T[] {
  const distinct = [...new Map(listings.map((listing) => [listing.id, listing])).values()];
  const exact = distinct.filter((listing) => closenessOf(query, listing) === "exact");
  const branches = distinct.filter(
    (listing) =>
      closenessOf(query, listing) === "branch" &&
      !exact.some((winner) => winner.cityCode === listing.cityCode),
  );
  return [...exact, ...branches];
}

/** "Misi, New York" and "Misi in NYC" carry their own city. */
export function splitCity(text: string): { name: string; city: string } | undefined {
  for (const { index, 0: separator } of text.matchAll(/\s*,\s*|\s+in\s+/gi)) {
    const [name, city] = [text.slice(0, index), text.slice(index + separator.length)];
    if (name && mainCityNamed(city)) return { name, city };
  }
  return undefined;
}
