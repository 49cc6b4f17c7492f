import { z } from "zod";
import { type RestaurantResult, restaurantResult } from "../contract/restaurant.ts";
import { describeRestaurant } from "../dining/restaurant.ts";
import { joinParts, quote } from "../support/text.ts";
import { restaurantArguments, restaurantRefOf } from "./arguments.ts";
import { lookupLines } from "./text.ts";
import { defineTool, READS_RESY } from "./tool.ts";

function textOf(result: RestaurantResult): string {
  const { venue } = result;
  const prose = (title: string, body: string | undefined): string | undefined =>
    body && `${title}: ${quote(body, 2000)}`;
  return joinParts("\n", [
    ...lookupLines(result),
    venue && joinParts(" · ", [venue.url, result.website, venue.phone, venue.tz]),
    venue?.max_covers !== undefined &&
      `Parties of ${result.min_covers ?? 1} to ${venue.max_covers}.`,
    result.card_holders_only && "Its tables are for eligible card holders only.",
    prose("About", result.description),
    prose("Why Resy likes it", result.why_we_like_it),
    prose("House rules", result.need_to_know),
    prose("Larger parties", result.large_party_message),
  ]);
}

export const getRestaurantTool = defineTool({
  name: "get_restaurant",
  title: "Get a restaurant's details",
  description:
    "One Resy restaurant's address, phone, description, party limits and house rules. It does not check tables.",
  annotations: READS_RESY,
  input: z.object(restaurantArguments),
  output: restaurantResult,
  async run(args, context) {
    const result = await describeRestaurant(context, restaurantRefOf(args));
    return { result, text: textOf(result) };
  },
});
