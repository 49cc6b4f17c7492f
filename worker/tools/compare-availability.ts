import * as z from "zod";
import { comparisonResult } from "../contract/availability.ts";
import { availabilityCards } from "../dining/cards.ts";
import { checkEach, comparisonOf } from "../dining/compare.ts";
import { InvalidRequest } from "../dining/failures.ts";
import {
  city,
  filterArguments,
  limit,
  refById,
  refByText,
  restaurantId,
  tableRequestOf,
  windowArguments,
} from "./arguments.ts";
import { availabilityText } from "./text.ts";
import { defineTool, READS_RESY } from "./tool.ts";

const MAX_RESTAURANTS = 8;

export const compareAvailabilityTool = defineTool({
  name: "compare_availability",
  title: "Compare restaurants' tables",
  description:
    "Open tables at up to 8 named Resy restaurants in one call, on a day or over a window. Gives one availability result each. Books nothing.",
  annotations: READS_RESY,
  widget: { invoking: "Comparing tables…", invoked: "Compared tables" },
  input: z.object({
    restaurants: z.array(z.string()).max(MAX_RESTAURANTS).optional().describe("Names or Resy URLs"),
    restaurant_ids: z.array(restaurantId).max(MAX_RESTAURANTS).optional(),
    city,
    ...windowArguments,
    ...filterArguments,
    limit: limit.describe("Most tables to list for each"),
  }),
  output: comparisonResult,
  async run(args, context) {
    const refs = [
      ...(args.restaurants ?? []).map((text) => refByText("restaurants", text, args.city)),
      ...(args.restaurant_ids ?? []).map((id) => refById("restaurant_ids", id)),
    ];
    if (refs.length === 0 || refs.length > MAX_RESTAURANTS) {
      const fix = `give from 1 to ${MAX_RESTAURANTS} in all, here or in restaurant_ids.`;
      throw new InvalidRequest("restaurants", fix);
    }
    const all = await checkEach(context, refs, tableRequestOf(args));
    const result = comparisonOf(all, args.limit);
    const cards = Object.fromEntries(
      all.flatMap((one) => Object.entries(availabilityCards(one, context.now))),
    );
    const texts = (result.results ?? []).map(availabilityText);
    return { result, text: [...new Set([result.message, ...texts])].join("\n\n"), cards };
  },
});
