/** Words the menus and dishes that are held from Nostr. */
import type { Diet, MenuResult } from "../../contract/menu.ts";
import { joinParts, quoteText } from "../../support/text.ts";
import { formatDishCount, ONLY_DECLARED } from "../menus/answers.ts";
import { judgeSuitability } from "../menus/diets.ts";
import { paginate } from "../menus/paginate.ts";
import type { DishMatches } from "../menus/store.ts";
import { TRUST_NOTICES } from "../menus/trust.ts";
import type { HeldRestaurant } from "./directory.ts";
import { formatCheckDate, type NostrDishes, type NostrMenu } from "./menus.ts";
import { couldNotCheckRelays, describeGaps } from "./search.ts";

/** They go after the others, which are dropped last when a result is too large. */
export function addNostrDishes(found: DishMatches, added: NostrDishes): DishMatches {
  const { withDishes, partial } = found.menus;
  return {
    ...found,
    dishes: [...found.dishes, ...added.dishes],
    total: found.total + added.total,
    menus: {
      ...found.menus,
      withDishes: withDishes + added.menus,
      partial: partial + added.cutMenus,
    },
  };
}

export function presentNostrMenu(
  restaurant: HeldRestaurant,
  menu: NostrMenu,
  diets: Diet[],
  page: number,
): MenuResult {
  const { website, isUpToDate } = restaurant;
  const name = quoteText(restaurant.name, 100);
  const all = menu.sections.flatMap(({ dishes }) => dishes);
  if (all.length === 0 && !isUpToDate) return couldNotCheckRelays(`the menu of ${name}`);
  const partial = menu.isCut || !isUpToDate || undefined;
  if (all.length === 0) {
    const message = `No menu that can be read was found on Nostr for ${name}, so its dishes, diets and allergens are unknown.`;
    return { success: true, reason: "no_menu", message, sections: [], website, partial };
  }
  const count = (kind: "suits" | "unknown"): number =>
    all.filter((dish) => judgeSuitability(dish, diets) === kind).length;
  const suitable = menu.sections.map((section) => ({
    ...section,
    dishes: section.dishes.filter((dish) => judgeSuitability(dish, diets) === "suits"),
  }));
  const pages = paginate(suitable, []);
  const date = formatCheckDate(restaurant);
  const isFiltered = diets.length > 0;
  return {
    success: true,
    message: joinParts(" ", [
      `The menu of ${name} has ${formatDishCount(all.length)}, from Nostr as of ${date}.`,
      isFiltered &&
        `Declared ${diets.join(" and ")}: ${count("suits")}. Left out as undeclared: ${count("unknown")}.`,
      menu.isCut && "This is not the whole menu: it has published more than this server keeps.",
      describeGaps({ restaurants: [restaurant], coverage: "whole" }),
      (pages.length > 1 || page > 1) && `This is page ${page} of ${Math.max(1, pages.length)}.`,
      TRUST_NOTICES.self_published,
      ONLY_DECLARED,
    ]),
    source: { kind: "self_published", date },
    vouched_by: "self_published",
    trust_notice: TRUST_NOTICES.self_published,
    website,
    sections: pages[page - 1]?.sections ?? [],
    partial,
    total_dishes: count("suits"),
    undeclared_dishes: isFiltered ? count("unknown") : undefined,
    page,
    has_more: page < pages.length,
  };
}
