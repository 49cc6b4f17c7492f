/** Reads the menus and offers that are held from Nostr, one restaurant at a time. */
import type { Diet, FoundDish, Section } from "../../contract/menu.ts";
import { isCut, type Published } from "../../nostr/published.ts";
import { joinParts } from "../../support/text.ts";
import { judgeSuitability } from "../menus/diets.ts";
import type { OfferHolder } from "../offers/present-offers.ts";
import { judgeOffer } from "../offers/validity.ts";
import { listOffers, listSections } from "./content.ts";
import type { HeldRestaurant } from "./directory.ts";
import { hasWords } from "./search.ts";
import { NostrStore } from "./store.ts";

const MAX_DISHES_FOUND = 40;
const MAX_OFFERS_EACH = 50;

export interface NostrMenu {
  sections: Section[];
  /** A limit left something out. */
  isCut: boolean;
}

export interface NostrDishes {
  dishes: FoundDish[];
  total: number;
  menus: number;
  cutMenus: number;
}

export function formatCheckDate({ checkedAt = 0 }: HeldRestaurant): string {
  return new Date(checkedAt).toISOString().slice(0, 10);
}

export class NostrMenus {
  readonly #store: NostrStore;

  constructor(storage: DurableObjectStorage) {
    this.#store = new NostrStore(storage);
  }

  getMenu(restaurant: HeldRestaurant): NostrMenu {
    const published = this.#read(restaurant);
    return { sections: listSections(published, Date.now()), isCut: isCut(published) };
  }

  searchDishes(restaurants: HeldRestaurant[], words: string[], diets: Diet[]): NostrDishes {
    const counts = { total: 0, menus: 0, cutMenus: 0 };
    const ranked = restaurants.flatMap((restaurant) => {
      const menu = this.getMenu(restaurant);
      const origin = {
        restaurant_id: restaurant.restaurantId,
        restaurant_name: restaurant.name,
        menu_date: formatCheckDate(restaurant),
        vouched_by: "self_published",
      } as const;
      const found = menu.sections
        .flatMap(({ name, dishes }) =>
          dishes.map((dish) => ({ ...dish, ...origin, section: name })),
        )
        .filter((dish) => {
          const text = joinParts(" ", [dish.name, dish.description, dish.section]);
          return hasWords(text, words) && judgeSuitability(dish, diets) === "suits";
        });
      counts.total += found.length;
      counts.menus += Number(menu.sections.length > 0);
      counts.cutMenus += Number(menu.isCut);
      return found.slice(0, MAX_DISHES_FOUND).map((dish, rank) => ({ dish, rank }));
    });
    // Restaurants take turns, so that one cannot fill the list.
    const best = ranked.toSorted((a, b) => a.rank - b.rank).slice(0, MAX_DISHES_FOUND);
    return { ...counts, dishes: best.map(({ dish }) => dish) };
  }

  listOfferHolders(restaurants: HeldRestaurant[]): OfferHolder[] {
    const now = Date.now();
    return restaurants.map((restaurant) => {
      const { restaurantId: id, name, timeZone, checkedAt: readAt = 0 } = restaurant;
      const published = this.#read(restaurant);
      const current = listOffers(published, now).filter(
        (offer) => judgeOffer(offer, timeZone, now) === "current",
      );
      return {
        id,
        name,
        timeZone,
        readAt,
        offers: current.slice(0, MAX_OFFERS_EACH),
        isSelfPublished: true,
        isCut: isCut(published) || current.length > MAX_OFFERS_EACH,
      };
    });
  }

  #read({ pubkey }: HeldRestaurant): Published {
    return this.#store.published.get(pubkey) ?? { id: pubkey, events: [] };
  }
}
