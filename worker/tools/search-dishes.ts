import * as z from "zod";
import { getCatalog } from "../catalog/catalog.ts";
import { loadMenu } from "../catalog/load-menu.ts";
import { presentDishes, presentMenu } from "../catalog/menus/answers.ts";
import { parseDiets, splitDiets } from "../catalog/menus/diets.ts";
import { hasMenu } from "../catalog/menus/model.ts";
import { dishesResult, type FoundDish, type FoundPassage } from "../contract/menu.ts";
import { InvalidRequest } from "../model/failure.ts";
import { choosePlace, isInPlace } from "../restaurants/places.ts";
import { lookUpVenue } from "../restaurants/restaurant.ts";
import { dietary, restaurantArguments, shortText, toRestaurantRef } from "./arguments.ts";
import { formatAdaptedLine, formatDishLine, quoteLines } from "./menu-text.ts";
import { lookupAnswer } from "./text.ts";
import { defineTool, READS_RESY } from "./tool.ts";

function formatOrigin(found: FoundDish | FoundPassage): string {
  const voucher = "vouched_by" in found ? `, vouched by ${found.vouched_by}` : "";
  return `at ${found.restaurant_name} (restaurant_id ${found.restaurant_id}), as of ${found.menu_date}${voucher}`;
}

export const searchDishesTool = defineTool({
  name: "search_dishes",
  title: "Search dishes",
  description:
    "Finds dishes by word or declared diet, at one restaurant or across the menus that this server holds, which are usually few.",
  annotations: READS_RESY,
  input: z.object({ query: shortText.optional(), dietary, ...restaurantArguments }),
  output: dishesResult,
  async run(args, context) {
    const { words, diets: inQuery } = splitDiets(args.query ?? "");
    const diets = [...new Set([...parseDiets(args.dietary), ...inQuery])];
    if (words.length + diets.length === 0)
      throw new InvalidRequest("query", "give a dish or an ingredient, or else dietary.");

    const found =
      (args.restaurant ?? args.restaurant_id)
        ? await lookUpVenue(context, toRestaurantRef(args))
        : undefined;
    if (found?.ok === false) return lookupAnswer(found.failure);
    const venue = found?.value;
    const catalog = getCatalog(context.env);
    const menu = venue && (await loadMenu(context, venue));
    // Say that there is no menu, because "no dishes" would imply that one had been searched.
    if (venue && menu && !hasMenu(menu)) {
      const { success, reason, message } = presentMenu(
        context.config.resyWebUrl,
        venue,
        menu,
        [],
        1,
      );
      return {
        result: {
          success,
          reason,
          message,
          ...(success && { dishes: [], total: 0, menus_searched: 0 }),
        },
        text: message,
      };
    }
    const place = venue ? undefined : await choosePlace(context, args.city);
    const restaurantIds = (await catalog.listMenuOwners([]))
      .filter(({ listing }) =>
        venue ? listing.id === venue.id : !place || isInPlace(listing, place),
      )
      .map(({ listing }) => listing.id);

    const where = venue?.name ?? place?.label;
    const result = presentDishes(
      await catalog.dishes({
        restaurantIds,
        words,
        diets,
        signingKeys: context.config.menuSigningKeys,
      }),
      restaurantIds.length,
      where ? ` for ${where}` : "",
      diets,
    );
    const lines = [
      ...(result.dishes ?? []).map((dish) => `${formatDishLine(dish)} · ${formatOrigin(dish)}`),
      ...(result.only_with_choice ?? []).map(
        (dish) => `${formatAdaptedLine(dish)} · ${formatOrigin(dish)}`,
      ),
      ...(result.passages ?? []).flatMap((passage) => [
        `Passage ${formatOrigin(passage)}:`,
        ...quoteLines(passage.menu_text),
      ]),
    ];
    return { result, text: [result.message, ...lines].join("\n") };
  },
});
