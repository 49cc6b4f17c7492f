/** A held menu as a Menu Protocol v1 document. */
import type { Choice, Diet, Dish } from "../contract/menu.ts";
import type { Venue } from "../model/restaurant.ts";
import { joinParts } from "../support/text.ts";
import { listSchemaDiets, toCustomization, toDietFlags } from "./json-ld.ts";
import { PROTOCOL_DIETS } from "./menus/diets.ts";
import { isPartial } from "./menus/model.ts";
import type { VouchedMenu } from "./menus/trust.ts";

const UNKNOWNS =
  "This copy is unsigned. A diet, a price or a list of allergens that is left out is unknown: do not fill in the protocol's defaults.";

function keepProtocolDiets(diets: Diet[] = []): Diet[] {
  return diets.filter((one) => PROTOCOL_DIETS.includes(one));
}

function toOption(choice: Choice, id: string): object {
  const [diets, not_for] = [choice.diets, choice.not_for].map(keepProtocolDiets);
  return { id, ...toCustomization({ ...choice, diets, not_for }) };
}

function toItem(dish: Dish, id: string, category_id: string): object {
  const { name, description, price, currency, allergens } = dish;
  // The protocol takes a price without a currency to be in dollars, so such a price goes as text.
  // So does a free dish's, since the protocol's 0 means unknown.
  const isPriced = Boolean(price) && currency !== undefined;
  const priceText = dish.price_text ?? (isPriced ? undefined : price?.toString());
  return {
    "@type": "MenuItem",
    id,
    category_id,
    name,
    description,
    offers: isPriced ? { "@type": "Offer", price, priceCurrency: currency } : undefined,
    price_text: priceText && joinParts(" ", [priceText, /\d$/.test(priceText) && currency]),
    suitableForDiet: listSchemaDiets(dish.diets),
    dietary: toDietFlags(keepProtocolDiets(dish.diets), keepProtocolDiets(dish.not_for)),
    allergens: allergens ?? undefined,
    caution: allergens ? undefined : "Its allergens are unknown.",
    customization_options: dish.choices?.map((choice, index) =>
      toOption(choice, `${id}-${index + 1}`),
    ),
  };
}

/** A reader gives the menu's currency to every amount, so each must be known to have it. */
function findSharedCurrency(dishes: Dish[]): string | undefined {
  const hasAmount = ({ price, price_text = "", choices = [] }: Dish): boolean =>
    price !== undefined || /\d/.test(price_text) || choices.some((one) => one.price_change);
  const [first, ...others] = new Set(dishes.filter(hasAmount).map(({ currency }) => currency));
  return others.length === 0 ? first : undefined;
}

/**
 * It is never signed or marked "verified". A signature that came with the menu covers other ids and
 * the dishes as they were sent, and "verified" would make every missing list of allergens mean none.
 */
export function menuProtocolDocument(venue: Venue, menu: VouchedMenu): object {
  const id = String(venue.id);
  return {
    version: "1.0",
    domain: "foodnear.me",
    verification_status: menu.vouchedBy === "nobody" ? "menu_indexed" : "unverified",
    trust_notice: joinParts(" ", [
      UNKNOWNS,
      (isPartial(menu) || Boolean(menu.texts?.length)) && "It is not the whole menu.",
      `Of the original: ${menu.trustNotice}`,
    ]),
    restaurant: {
      "@context": "https://schema.org",
      "@type": "Restaurant",
      id,
      slug: venue.slug,
      name: venue.name,
    },
    menu: {
      id: `${id}-menu`,
      restaurant_id: id,
      last_updated: new Date(menu.readAt).toISOString(),
      currency: findSharedCurrency(menu.sections.flatMap(({ dishes }) => dishes)),
      categories: menu.sections.map(({ name }, index) => ({
        id: String(index + 1),
        name,
        sort_order: index,
      })),
      items: menu.sections.flatMap((section, index) =>
        section.dishes.map((dish, position) =>
          toItem(dish, `${index + 1}-${position + 1}`, String(index + 1)),
        ),
      ),
    },
  };
}
