import * as z from "zod";
import { getCatalog } from "../catalog/catalog.ts";
import { loadMenu } from "../catalog/load-menu.ts";
import { presentMenu } from "../catalog/menus/answers.ts";
import { parseDiets } from "../catalog/menus/diets.ts";
import { hasMenu } from "../catalog/menus/model.ts";
import { presentNostrMenu } from "../catalog/nostr/present-menu.ts";
import { readNostrId, scopeToNostrRestaurant } from "../catalog/nostr/scope.ts";
import { type MenuResult, menuResult } from "../contract/menu.ts";
import { lookUpVenue } from "../restaurants/restaurant.ts";
import { joinParts } from "../support/text.ts";
import { dietary, restaurantArguments, toRestaurantRef } from "./arguments.ts";
import { formatAdaptedLine, formatDishLine, quoteLines } from "./menu-text.ts";
import { lookupAnswer } from "./text.ts";
import { defineTool, READS_RESY } from "./tool.ts";

function formatSections({ sections = [] }: MenuResult): string[] {
  return sections.flatMap(({ name, dishes }) => [`${name}:`, ...dishes.map(formatDishLine)]);
}

export const getMenuTool = defineTool({
  name: "get_menu",
  title: "Get a restaurant's menu",
  description:
    "A restaurant's dishes, prices, and declared diets and allergens, or else its menu as text, from its site. Anything undeclared is unknown, not safe.",
  annotations: READS_RESY,
  widget: "calls",
  input: z.object({ ...restaurantArguments, dietary, page: z.int().min(1).max(500).optional() }),
  output: menuResult,
  async run(args, context) {
    const diets = parseDiets(args.dietary);
    const nostrId = readNostrId(context, args);
    if (nostrId) {
      const scope = await scopeToNostrRestaurant(context, nostrId);
      if (!scope.ok) return lookupAnswer(scope.failure);
      const [restaurant] = scope.value.onNostr;
      const held = await getCatalog(context.env).nostrMenu(restaurant);
      const result = presentNostrMenu(restaurant, held, diets, args.page ?? 1);
      const lines = formatSections(result).flatMap(quoteLines);
      return { result, text: [result.message, ...lines].join("\n") };
    }
    const found = await lookUpVenue(context, toRestaurantRef(args));
    if (!found.ok) return lookupAnswer(found.failure);
    const venue = found.value;
    const menu = await loadMenu(context, venue);
    const result = presentMenu(context.config.resyWebUrl, venue, menu, diets, args.page ?? 1);
    const text = joinParts("\n", [
      result.message,
      menu.url && `Source: ${menu.url}`,
      hasMenu(menu) && menu.unreadLinks && `unread_links: ${menu.unreadLinks.join(" ")}`,
      ...formatSections(result),
      ...(result.only_with_choice ?? []).map(formatAdaptedLine),
      ...(result.menu_text ? ["menu_text:", ...quoteLines(result.menu_text)] : []),
    ]);
    const card = { details: {}, menu: menu.sections, menu_texts: menu.texts };
    return { result, text, cards: { [venue.id]: card } };
  },
});
