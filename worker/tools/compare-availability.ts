import * as z from "zod";
import { checkAvailability } from "../availability/check.ts";
import { presentComparison } from "../availability/compare.ts";
import { comparisonResult } from "../contract/availability.ts";
import {
  filterArguments,
  limit,
  parseRestaurantRefs,
  severalRestaurantsArguments,
  toTableRequest,
  windowArguments,
} from "./arguments.ts";
import { formatAvailability } from "./text.ts";
import { buildWithLimit, defineTool, READS_RESY } from "./tool.ts";
import { buildComparisonCards } from "./widget-cards.ts";

export const compareAvailabilityTool = defineTool({
  name: "compare_availability",
  title: "Compare restaurants' tables",
  description:
    "Open tables at up to 8 named Resy restaurants in one call, on a day or a few days. For more than a few days use find_open_days. Gives one availability result each. Books nothing.",
  annotations: READS_RESY,
  widget: { invoking: "Comparing tables…", invoked: "Compared tables" },
  input: z.object({
    ...severalRestaurantsArguments,
    ...windowArguments,
    ...filterArguments,
    limit: limit.describe("Most tables to list for each"),
  }),
  output: comparisonResult,
  async run(args, context) {
    const availabilities = await checkAvailability(
      context,
      parseRestaurantRefs(args),
      toTableRequest(args),
    );
    const cards = buildComparisonCards(availabilities, context.now);
    return buildWithLimit(args.limit, (count) => {
      const result = presentComparison(availabilities, count);
      const texts = (result.results ?? []).map(formatAvailability);
      return { result, text: [...new Set([result.message, ...texts])].join("\n\n"), cards };
    });
  },
});
