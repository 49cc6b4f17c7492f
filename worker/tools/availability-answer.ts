import type { BrowseResult } from "../availability/browse.ts";
import { createResultBuilder } from "../availability/result.ts";
import type { Context } from "../context.ts";
import type { AvailabilityResult } from "../contract/availability.ts";
import { buildLargestThatFits } from "../support/result-size.ts";
import { formatAvailability } from "./text.ts";
import { type Answer, buildWithLimit } from "./tool.ts";
import { buildAvailabilityCards } from "./widget-cards.ts";

const DEFAULT_LIMIT = 20;

/** The answer of each tool that shows one restaurant's tables. */
export function buildAvailabilityAnswer(
  context: Context,
  { availability, calendar }: BrowseResult,
  limit?: number,
): Answer<AvailabilityResult> {
  const buildResult = createResultBuilder(availability);
  const cards = buildAvailabilityCards(availability, context.now, calendar);
  return buildWithLimit(limit, (count) => {
    const result = count ? buildResult(count) : buildLargestThatFits(DEFAULT_LIMIT, buildResult);
    return { result, text: formatAvailability(result), cards };
  });
}
