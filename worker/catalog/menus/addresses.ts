/** Tells one branch of a restaurant from another, by addresses and names that are spelled many ways. */
import type { Venue } from "../../model/restaurant.ts";
import { fold } from "../../support/text.ts";

export type VenueAddress = Pick<Venue, "street" | "postalCode"> &
  Partial<Pick<Venue, "name" | "neighborhood" | "locality">>;

const SHORT_FORMS = new Map(
  Object.entries({
    north: "n",
    south: "s",
    east: "e",
    west: "w",
    northeast: "ne",
    northwest: "nw",
    southeast: "se",
    southwest: "sw",
    saint: "st",
    first: "1",
    second: "2",
    third: "3",
    fourth: "4",
    fifth: "5",
    sixth: "6",
    seventh: "7",
    eighth: "8",
    ninth: "9",
    tenth: "10",
  }),
);

function normalise(text: string): string {
  return fold(text)
    .split(" ")
    .map((word) => SHORT_FORMS.get(word) ?? word.replace(/(?<=\d)(?:st|nd|rd|th)$/, ""))
    .join(" ");
}

export function hasWords(text: string, words: string | null | undefined): boolean {
  const wanted = normalise(words ?? "");
  return wanted !== "" && ` ${normalise(text)} `.includes(` ${wanted} `);
}

/** The number and the first word of the street's name: "1 Main St." and "1 Main Street, Suite 2" agree. */
export function shortenStreet(street: string | null): string {
  const words = normalise(street ?? "").split(" ");
  return words.slice(0, /^[nsew]{1,2}$/.test(words[1] ?? "") ? 3 : 2).join(" ");
}

/**
 * The options that name the venue, by the most exact thing that any of them names: its street, its
 * postal code, its neighbourhood or its town.
 */
export function selectNamingVenue<T>(
  options: T[],
  describe: (option: T) => string,
  { street, postalCode, neighborhood, locality }: VenueAddress,
): T[] {
  const found = [shortenStreet(street), postalCode, neighborhood, locality].map((words) =>
    options.filter((option) => hasWords(describe(option), words)),
  );
  return found.find((matches) => matches.length > 0) ?? [];
}
