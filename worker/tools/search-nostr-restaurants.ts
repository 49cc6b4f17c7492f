import * as z from "zod";
import { getCatalog } from "../catalog/catalog.ts";
import { parseDiets, splitDiets } from "../catalog/menus/diets.ts";
import { searchDirectory } from "../catalog/nostr/search.ts";
import { type NostrRestaurant, nostrSearchResult, placeType } from "../contract/nostr.ts";
import { joinParts, quoteText } from "../support/text.ts";
import { city, dietary, shortText } from "./arguments.ts";
import { defineTool } from "./tool.ts";

function formatRestaurant(restaurant: NostrRestaurant): string {
  const { name, type, cuisines, diets, address, hours, phone, website, about } = restaurant;
  const quote = (label: string, text: string | undefined): string | undefined =>
    text && `${label} ${quoteText(text, text.length)}`;
  return joinParts(" · ", [
    `- ${quoteText(name, name.length)}`,
    `restaurant_id ${restaurant.restaurant_id}`,
    type,
    quote("cuisine", cuisines.join(", ")),
    diets.length > 0 && `declares ${diets.join(", ")}`,
    quote("address", address),
    quote("hours", hours),
    quote("phone", phone),
    quote("email", restaurant.email),
    website,
    restaurant.takes_requests ? "takes table requests" : "takes no table requests",
    quote("about", about),
  ]);
}

export const searchNostrRestaurantsTool = defineTool({
  name: "search_nostr_restaurants",
  title: "Search restaurants on Nostr",
  description:
    "Finds restaurants that publish themselves on Nostr, apart from Resy. There are few, and nobody checks who publishes. Their ids work in get_menu, search_dishes, search_offers and request_table.",
  annotations: { readOnlyHint: true, destructiveHint: false, openWorldHint: true },
  input: z.object({
    query: shortText.optional().describe("A name or other words"),
    type: placeType.optional(),
    cuisine: shortText.optional(),
    dietary,
    city,
  }),
  output: nostrSearchResult,
  async run(args, context) {
    const { words, diets: inQuery } = splitDiets(args.query ?? "");
    const diets = [...parseDiets(args.dietary), ...inQuery];
    const directory = await getCatalog(context.env).listNostrRestaurants();
    const result = searchDirectory(directory, { ...args, words, diets });
    const lines = (result.restaurants ?? []).map(formatRestaurant);
    return { result, text: [result.message, ...lines].join("\n") };
  },
});
