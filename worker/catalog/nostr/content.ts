/** Converts what a restaurant has published on Nostr to our own dishes and offers. */
import type { Dish, Section } from "../../contract/menu.ts";
import type { Published } from "../../nostr/published.ts";
import { type PublishedDish, readDishes, readOffers } from "../../nostr/restaurant.ts";
import { nonEmpty } from "../../support/lists.ts";
import { truncate } from "../../support/text.ts";
import { isContradicted, parseDiet } from "../menus/diets.ts";
import { type HeldOffer, MAX_DESCRIPTION, MAX_NAME } from "../menus/model.ts";

const MAX_INGREDIENTS_LENGTH = 1000;

export function listDeclaredDiets(labels: string[]): Dish["diets"] {
  return [...new Set(labels.flatMap((label) => parseDiet(label) ?? []))];
}

/** Allergens travel as ingredients. There is no way to declare that a dish has none. */
function toDish({ name, description, price, currency, labels, ingredients }: PublishedDish): Dish {
  const declared = listDeclaredDiets(labels);
  // A part of the list would be taken for the whole, so one that is too long is left out.
  const isListed = ingredients.length > 0 && ingredients.join().length <= MAX_INGREDIENTS_LENGTH;
  const lowerCase = ingredients.map((ingredient) => ingredient.toLowerCase());
  return {
    name: truncate(name, MAX_NAME),
    description: description && truncate(description, MAX_DESCRIPTION),
    price,
    currency,
    diets: declared.filter((diet) => !isContradicted(diet, lowerCase)),
    not_for: nonEmpty(declared.filter((diet) => isContradicted(diet, lowerCase))),
    allergens: isListed ? lowerCase : null,
  };
}

/** Events have no order, so sections and dishes go by name. */
export function listSections(published: Published, now: number): Section[] {
  const dishes = readDishes(published, now).toSorted(
    (a, b) => a.section.localeCompare(b.section) || a.name.localeCompare(b.name),
  );
  return Array.from(
    Map.groupBy(dishes, ({ section }) => section),
    ([name, inSection]) => ({ name, dishes: inSection.map(toDish) }),
  );
}

export function listOffers(published: Published, now: number): HeldOffer[] {
  const toIso = (time: number | undefined): string | undefined =>
    time === undefined ? undefined : new Date(time).toISOString();
  return readOffers(published, now).map(({ code, type, description, from, until }) => ({
    name: `Code ${code}`,
    description,
    type,
    starts_at: toIso(from),
    ends_at: toIso(until),
  }));
}
