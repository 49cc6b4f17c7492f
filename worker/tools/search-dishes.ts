import * as z from "zod";
import { getCatalog } from "../catalog/catalog.ts";
import { loadMenu } from "../catalog/load-menu.ts";
import { presentDishes, presentMenu } from "../catalog/menus/answers.ts";
import { parseDiets, splitDiets } from "../catalog/menus/diets.ts";
import { hasMenu } from "../catalog/menus/model.ts";
import { addNostrDishes, presentNostrMenu } from "../catalog/nostr/present-menu.ts";
import {
  readNostrId,
  type SearchScope,
  scopeToNostrRestaurant,
  scopeToPlace,
} from "../catalog/nostr/scope.ts";
import {
  type Diet,
  type DishesResult,
  dishesResult,
  type FoundDish,
  type FoundPassage,
} from "../contract/menu.ts";
import type { Outcome } from "../contract/outcome.ts";
import { InvalidRequest } from "../model/failure.ts";
import { lookUpVenue } from "../restaurants/restaurant.ts";
import { quoteText } from "../support/text.ts";
import { dietary, restaurantArguments, shortText, toRestaurantRef } from "./arguments.ts";
import type { ToolContext } from "./context.ts";
import { formatAdaptedLine, formatDishLine, quoteLines } from "./menu-text.ts";
import { lookupAnswer } from "./text.ts";
import { type Answer, defineTool, READS_RESY } from "./tool.ts";

function formatOrigin(found: FoundDish | FoundPassage): string {
  const voucher = "vouched_by" in found ? `, vouched by ${found.vouched_by}` : "";
  const isStranger = "vouched_by" in found && found.vouched_by === "self_published";
  const name = isStranger ? quoteText(found.restaurant_name, 100) : found.restaurant_name;
  return `at ${name} (restaurant_id ${found.restaurant_id}), as of ${found.menu_date}${voucher}`;
}

/** Says that there is no menu, because "no dishes" would imply that one had been searched. */
function noMenuAnswer({ success, reason, message }: Outcome): Answer<DishesResult> {
  const counts = success && { dishes: [], total: 0, menus_searched: 0 };
  return { result: { success, reason, message, ...counts }, text: message };
}

async function searchMenus(
  { env, config }: ToolContext,
  { label, includes, onNostr, gaps }: SearchScope,
  words: string[],
  diets: Diet[],
): Promise<Answer<DishesResult>> {
  const catalog = getCatalog(env);
  const restaurantIds = (await catalog.listMenuOwners([]))
    .filter(({ listing }) => includes(listing))
    .map(({ listing }) => listing.id);
  const signingKeys = config.menuSigningKeys;
  const found = await catalog.dishes({ restaurantIds, words, diets, signingKeys });
  const added = onNostr.length > 0 ? await catalog.nostrDishes(onNostr, words, diets) : undefined;
  const result = presentDishes(
    added ? addNostrDishes(found, added) : found,
    restaurantIds.length + (added?.menus ?? 0),
    label ? ` for ${label}` : "",
    diets,
    gaps,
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

    const nostrId = readNostrId(context, args);
    if (nostrId) {
      const scope = await scopeToNostrRestaurant(context, nostrId);
      if (!scope.ok) return lookupAnswer(scope.failure);
      const [restaurant] = scope.value.onNostr;
      const menu = await getCatalog(context.env).nostrMenu(restaurant);
      if (menu.sections.length === 0)
        return noMenuAnswer(presentNostrMenu(restaurant, menu, [], 1));
      return searchMenus(context, scope.value, words, diets);
    }
    if (!(args.restaurant ?? args.restaurant_id))
      return searchMenus(context, await scopeToPlace(context, args.city), words, diets);

    const found = await lookUpVenue(context, toRestaurantRef(args));
    if (!found.ok) return lookupAnswer(found.failure);
    const venue = found.value;
    const menu = await loadMenu(context, venue);
    if (!hasMenu(menu))
      return noMenuAnswer(presentMenu(context.config.resyWebUrl, venue, menu, [], 1));
    const scope: SearchScope = {
      label: venue.name,
      includes: ({ id }) => id === venue.id,
      onNostr: [],
      gaps: undefined,
    };
    return searchMenus(context, scope, words, diets);
  },
});
