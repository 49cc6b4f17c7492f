import { z } from "zod";
import { availabilityResult } from "../contract/availability.ts";
import { checkAvailability } from "../dining/availability.ts";
import { availabilityResults } from "../dining/availability-result.ts";
import { largestThatFits } from "../dining/fit.ts";
import {
  filterArguments,
  limit,
  restaurantArguments,
  restaurantRefOf,
  tableRequestOf,
  windowArguments,
} from "./arguments.ts";
import { availabilityText } from "./text.ts";
import { defineTool, READS_RESY } from "./tool.ts";

const DEFAULT_LIMIT = 20;

export const checkAvailabilityTool = defineTool({
  name: "check_availability",
  title: "Check a restaurant's tables",
  description:
    "Open tables at one Resy restaurant on a day or over a window, with fees and links. Takes a name directly; no search is needed first. Tells sold out, closed, not yet released and could-not-check apart. Dates and times are the restaurant's. Books nothing.",
  annotations: READS_RESY,
  input: z.object({
    ...restaurantArguments,
    ...windowArguments,
    ...filterArguments,
    limit: limit.describe("Most tables to list; default 20"),
  }),
  output: availabilityResult,
  async run(args, context) {
    const availability = await checkAvailability(
      context,
      restaurantRefOf(args),
      tableRequestOf(args),
    );
    const resultWith = availabilityResults(availability);
    const result = args.limit ? resultWith(args.limit) : largestThatFits(DEFAULT_LIMIT, resultWith);
    return { result, text: availabilityText(result) };
  },
});
