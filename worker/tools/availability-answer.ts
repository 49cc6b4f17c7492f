import type { AvailabilityResult } from "../contract/availability.ts";
import { availabilityResults } from "../dining/availability-result.ts";
import type { Browsed } from "../dining/browse.ts";
import { availabilityCards } from "../dining/cards.ts";
import type { Context } from "../dining/context.ts";
import { largestThatFits } from "../dining/fit.ts";
import { availabilityText } from "./text.ts";
import type { Answer } from "./tool.ts";

const DEFAULT_LIMIT = 20;

/** The answer of each tool that shows one restaurant's tables. */
export function availabilityAnswer(
  context: Context,
  { availability, calendar }: Browsed,
  limit?: number,
): Answer<AvailabilityResult> {
  const resultWith = availabilityResults(availability);
  const result = limit ? resultWith(limit) : largestThatFits(DEFAULT_LIMIT, resultWith);
  return {
    result,
    text: availabilityText(result),
    cards: availabilityCards(availability, context.now, calendar),
  };
}
