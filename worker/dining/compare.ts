import type { AvailabilityResult, ComparisonResult } from "../contract/availability.ts";
import { isErrorReason } from "../contract/outcome.ts";
import { joinParts, plural } from "../support/text.ts";
import { type Availability, checkAvailability, type TableRequest } from "./availability.ts";
import { availabilityResults } from "./availability-result.ts";
import type { Context } from "./context.ts";
import { fits, largestThatFits } from "./fit.ts";
import type { RestaurantRef } from "./resolve-venue.ts";

const TABLES_EACH = 6;

export function checkEach(
  context: Context,
  refs: RestaurantRef[],
  request: TableRequest,
): Promise<Availability[]> {
  // Progress must only rise, so it counts restaurants and the scans stay quiet.
  const quiet: Context = { ...context, reportProgress: () => undefined };
  let done = 0;
  return Promise.all(
    refs.map(async (ref) => {
      const availability = await checkAvailability(quiet, ref, request);
      done += 1;
      context.reportProgress(done, refs.length, `Checked ${done} of ${refs.length} restaurants`);
      return availability;
    }),
  );
}

function withBriefVenue(result: AvailabilityResult): AvailabilityResult {
  if (!result.venue) return result;
  const { name, slug, venue_id, restaurant_id, url, tz, booking_platform } = result.venue;
  return { ...result, venue: { name, slug, venue_id, restaurant_id, url, tz, booking_platform } };
}

function summarise(results: AvailabilityResult[]): ComparisonResult {
  const failed = results.filter((result) => isErrorReason(result.reason));
  const [firstFailure] = failed;
  if (firstFailure && failed.length === results.length) {
    const { reason, message, field, retry_after_seconds } = firstFailure;
    return { success: false, reason, message, field, retry_after_seconds, partial: true, results };
  }
  const withTables = results.filter((result) => result.total_slots).length;
  const unanswered = results.filter((result) => !result.success).length;
  const partial = unanswered > 0 || results.some((result) => result.partial);
  const message = joinParts(" ", [
    `Found matching tables at ${withTables} of ${plural(results.length, "restaurant")}.`,
    partial && "Some could not be checked in full and may have tables.",
    "Each result says what it found and what to do next.",
  ]);
  return { success: true, message, partial, results };
}

export function comparisonOf(all: Availability[], limit: number | undefined): ComparisonResult {
  const builders = all.map(availabilityResults);
  const full = (each: number): ComparisonResult => summarise(builders.map((build) => build(each)));
  if (limit !== undefined) return full(limit);
  // Addresses and ratings give way before a restaurant is down to a single table.
  if (fits(full(2))) return largestThatFits(TABLES_EACH, full);
  return largestThatFits(TABLES_EACH, (each) =>
    summarise(builders.map((build) => withBriefVenue(build(each)))),
  );
}
