/** One restaurant's availability, from its name to what Resy said about each day. */

import type { AvailabilityResult } from "../contract/availability.ts";
import type { LookupOutcome } from "../contract/restaurant.ts";
import { bookingUrl } from "../resy/links.ts";
import type { Listing, Venue } from "../resy/model.ts";
import { joinParts, plural, quote } from "../support/text.ts";
import { isListedUnder, mainCityOf } from "./cities.ts";
import type { Context } from "./context.ts";
import { type DateInput, type DateWindow, resolveWindow } from "./dates.ts";
import { InvalidRequest, outcomeOfError } from "./failures.ts";
import { type Filters, presentQuery, serviceDayAt } from "./filters.ts";
import type { Place } from "./places.ts";
import { presentListing, presentVenue } from "./present.ts";
import { type OnIdentified, type RestaurantRef, resolveVenue } from "./resolve-venue.ts";
import { type Scan, scanWindow, startScanEarly } from "./scan.ts";

export interface TableRequest {
  date: DateInput;
  endDate?: DateInput;
  partySize: number;
  filters: Filters;
}

/** Everything that Resy said, before it is cut down to a result. */
export interface Findings {
  webUrl: string;
  now: number;
  venue: Venue;
  window: DateWindow;
  partySize: number;
  filters: Filters;
  scan: Scan;
}

export type Availability =
  | { kind: "scanned"; findings: Findings }
  /** The question ended before any table was asked for. */
  | { kind: "answered"; result: AvailabilityResult; venue?: Venue; listing?: Listing };

export function tockListingResult(webUrl: string, listing: Listing): LookupOutcome {
  const venue = presentListing(webUrl, listing);
  const url = listing.tock?.url ?? venue.url;
  return {
    success: false,
    reason: "finish_on_resy",
    message: `${listing.name} is listed on Resy but takes its bookings on Tock. See its tables and book at ${url}`,
    venue,
    booking_url: url,
  };
}

export function partySizeRefusal(venue: Venue, partySize: number): AvailabilityResult | undefined {
  const { name, minPartySize: min, maxPartySize: max } = venue;
  const refusal = { success: false, requested_party_size: partySize };
  if (max !== null && partySize > max) {
    const message = joinParts(" ", [
      `${name} takes at most ${plural(max, "guest")} on Resy, and this party is ${partySize}.`,
      `Try a smaller party, or contact the restaurant${venue.phone ? ` on ${venue.phone}` : ""}.`,
      venue.largePartyMessage && `It says: ${quote(venue.largePartyMessage, 300)}`,
    ]);
    return { ...refusal, reason: "party_size_exceeds_venue_max", message, max_covers: max };
  }
  if (min !== null && partySize < min) {
    const message = `${name} takes parties of ${min} or more on Resy, and this party is ${partySize}. Try a larger party, or another restaurant.`;
    return { ...refusal, reason: "party_size_below_venue_min", message, min_covers: min };
  }
  return undefined;
}

export function windowAt(
  timeZone: string,
  now: number,
  request: Omit<TableRequest, "partySize">,
): DateWindow {
  return resolveWindow(request.date, request.endDate, serviceDayAt(timeZone, now, request.filters));
}

/**
 * Saves a round trip for a new name: the tables are asked for beside the venue's record, on the
 * clock of its city. If the venue's own zone gives another day, the scan simply asks for that.
 */
function headStart(
  context: Context,
  request: TableRequest,
  hit: Listing,
  place: Place | undefined,
): void {
  const city = place?.city && isListedUnder(hit, place.city) ? place.city : mainCityOf(hit);
  if (!city || request.partySize > (hit.maxPartySize ?? Infinity)) return;
  try {
    startScanEarly(
      context,
      hit.id,
      windowAt(city.timeZone, context.now, request),
      request.partySize,
    );
  } catch (error) {
    // A bad date is reported once the venue's own zone has confirmed it.
    if (!(error instanceof InvalidRequest)) throw error;
  }
}

export async function checkVenue(
  context: Context,
  venue: Venue,
  window: DateWindow,
  { partySize, filters }: Pick<TableRequest, "partySize" | "filters">,
): Promise<Availability> {
  const webUrl = context.config.resyWebUrl;
  const refusal = partySizeRefusal(venue, partySize);
  if (refusal) {
    const result = {
      ...refusal,
      venue: presentVenue(webUrl, venue),
      query: presentQuery(window, partySize, filters),
      booking_url: bookingUrl(webUrl, venue, window.start, partySize),
    };
    return { kind: "answered", result, venue };
  }
  const scan = await scanWindow(context, { venue, window, partySize });
  const findings = { webUrl, now: context.now, venue, window, partySize, filters, scan };
  return { kind: "scanned", findings };
}

/** Never throws an expected error, so that one restaurant cannot spoil a comparison. */
export async function withVenue(
  context: Context,
  ref: RestaurantRef,
  check: (venue: Venue) => Promise<Availability>,
  onIdentified?: OnIdentified,
): Promise<Availability> {
  try {
    const found = await resolveVenue(context, ref, onIdentified);
    if (found.kind === "venue") return await check(found.venue);
    if (found.kind === "unresolved") return { kind: "answered", result: found.outcome };
    const { listing } = found;
    return {
      kind: "answered",
      result: tockListingResult(context.config.resyWebUrl, listing),
      listing,
    };
  } catch (error) {
    const query = "id" in ref ? String(ref.id) : ref.text;
    const what = "id" in ref ? `restaurant ${query}` : quote(query);
    return { kind: "answered", result: { ...outcomeOfError(error, what), query } };
  }
}

export function checkAvailability(
  context: Context,
  ref: RestaurantRef,
  request: TableRequest,
): Promise<Availability> {
  return withVenue(
    context,
    ref,
    (venue) => checkVenue(context, venue, windowAt(venue.timeZone, context.now, request), request),
    (hit, place) => headStart(context, request, hit, place),
  );
}
