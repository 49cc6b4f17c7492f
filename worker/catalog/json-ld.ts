/** Restaurants and menus as schema.org JSON-LD. */
import type { Choice, Diet, Dish } from "../contract/menu.ts";
import type { RestaurantResult } from "../contract/restaurant.ts";
import { presentSource } from "./menus/answers.ts";
import type { VouchedMenu } from "./menus/trust.ts";

const CONTEXT = "https://schema.org";
/**
 * The diets that schema.org has a term for. Every diet also goes in `dietary`, as in Menu Protocol.
 */
const SCHEMA_DIETS = new Set<Diet>([
  "vegan",
  "vegetarian",
  "gluten_free",
  "halal",
  "kosher",
  "low_lactose",
  "low_salt",
  "low_fat",
  "low_calorie",
  "diabetic",
  "hindu",
]);

function toSchemaUrl(name: string): string {
  return `${CONTEXT}/${name.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase())}`;
}

export function restaurantJsonLd(
  { venue, hours, offers, ...details }: RestaurantResult,
  menuUrl: string,
): object {
  const { street, city, region, postal_code, country } = venue?.address ?? {};
  return {
    "@context": CONTEXT,
    "@type": "Restaurant",
    "@id": venue?.url,
    identifier: venue?.restaurant_id,
    name: venue?.name,
    description: details.description,
    url: details.website ?? venue?.url,
    image: details.image_url,
    telephone: venue?.phone,
    servesCuisine: venue?.cuisines,
    priceRange: venue?.price_range,
    acceptsReservations: venue?.url,
    hasMenu: menuUrl,
    address: {
      "@type": "PostalAddress",
      streetAddress: street,
      addressLocality: city,
      addressRegion: region,
      postalCode: postal_code,
      addressCountry: country,
    },
    geo:
      venue?.lat === undefined
        ? undefined
        : { "@type": "GeoCoordinates", latitude: venue.lat, longitude: venue.lon },
    aggregateRating: venue?.rating_count && {
      "@type": "AggregateRating",
      ratingValue: venue.rating,
      ratingCount: venue.rating_count,
    },
    openingHoursSpecification: hours?.map(({ days, opens, closes }) => ({
      "@type": "OpeningHoursSpecification",
      dayOfWeek: days.map(toSchemaUrl),
      opens,
      closes,
    })),
    makesOffer: offers?.map(({ name, description, valid_from, valid_through }) => ({
      "@type": "Offer",
      name,
      description,
      validFrom: valid_from,
      validThrough: valid_through,
    })),
  };
}

export function listSchemaDiets(diets: Diet[]): string[] {
  return diets.filter((one) => SCHEMA_DIETS.has(one)).map((one) => toSchemaUrl(`${one}_diet`));
}

/** A diet that is unknown has no flag. */
export function toDietFlags(diets: Diet[] = [], notFor: Diet[] = []): Record<string, boolean> {
  return Object.fromEntries([...diets, ...notFor].map((one) => [one, diets.includes(one)]));
}

export function toCustomization({ name, price_change, diets, not_for }: Choice): object {
  return { name, price_adjustment: price_change, dietary_change: toDietFlags(diets, not_for) };
}

function toMenuItem({
  name,
  description,
  price,
  price_text,
  currency,
  diets,
  not_for,
  allergens,
  choices,
}: Dish): object {
  const amount = price ?? price_text;
  return {
    "@type": "MenuItem",
    name,
    description,
    offers:
      amount === undefined
        ? undefined
        : {
            "@type": "Offer",
            price: amount,
            priceCurrency: currency,
            description: price === undefined ? undefined : price_text,
          },
    suitableForDiet: listSchemaDiets(diets),
    dietary: toDietFlags(diets, not_for),
    allergens: allergens ?? undefined,
    customization_options: choices?.map(toCustomization),
  };
}

export function menuJsonLd(name: string, menu: VouchedMenu): object {
  return {
    "@context": CONTEXT,
    "@type": "Menu",
    name,
    dateModified: presentSource(menu).date,
    verification_status: menu.vouchedBy === "nobody" ? "menu_indexed" : undefined,
    trust_notice: menu.trustNotice,
    hasMenuSection: menu.sections.map((section) => ({
      "@type": "MenuSection",
      name: section.name,
      hasMenuItem: section.dishes.map(toMenuItem),
    })),
  };
}
