import type { RestaurantResult } from "../contract/restaurant.ts";
import { tockListingResult } from "./availability.ts";
import type { Context } from "./context.ts";
import { presentDetails, presentVenue } from "./present.ts";
import { type RestaurantRef, resolveVenue } from "./resolve-venue.ts";

export async function describeRestaurant(
  context: Context,
  ref: RestaurantRef,
): Promise<RestaurantResult> {
  const webUrl = context.config.resyWebUrl;
  const found = await resolveVenue(context, ref);
  if (found.kind === "unresolved") return found.outcome;
  if (found.kind === "tock") {
    const { message, venue, booking_url } = tockListingResult(webUrl, found.listing);
    const image_url = found.listing.imageUrl ?? undefined;
    return { success: true, message, venue, booking_url, image_url };
  }
  return {
    success: true,
    message: `${found.venue.name} is on Resy. check_availability gives its tables.`,
    venue: presentVenue(webUrl, found.venue),
    ...presentDetails(found.venue),
  };
}
