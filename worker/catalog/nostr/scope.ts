/** Which restaurants a search of dishes or offers covers, of Resy's and of those on Nostr. */
import type { Context } from "../../context.ts";
import type { Outcome } from "../../contract/outcome.ts";
import { InvalidRequest } from "../../model/failure.ts";
import type { Listing } from "../../model/restaurant.ts";
import { milesBetween } from "../../restaurants/cities.ts";
import { choosePlace, isInPlace, type Place } from "../../restaurants/places.ts";
import type { Result } from "../../support/result.ts";
import { joinParts, quoteText } from "../../support/text.ts";
import { getCatalog } from "../catalog.ts";
import type { Directory, HeldRestaurant } from "./directory.ts";
import { couldNotCheckRelays, describeGaps, findInDirectory, isInCity } from "./search.ts";

/** Each may have hundreds of events to read, which must not slow a search that names none. */
export const MAX_SEARCHED = 20;

type CallContext = Context & { env: Env };

export interface SearchScope {
  label: string | undefined;
  includes: (listing: Listing) => boolean;
  onNostr: HeldRestaurant[];
  /** Why what is held from Nostr may be incomplete, if it may. */
  gaps: string | undefined;
}

/** The Nostr id among a tool's arguments, if there is one and Nostr is on. */
export function readNostrId(
  { config }: Context,
  args: { restaurant?: string; restaurant_id?: string },
): string | undefined {
  const id = args.restaurant_id ?? args.restaurant ?? "";
  return config.nostrRelays.length > 0 && /^(?:nostr:|npub1)/i.test(id) ? id : undefined;
}

export async function scopeToNostrRestaurant(
  { env }: CallContext,
  id: string,
): Promise<Result<SearchScope & { onNostr: [HeldRestaurant] }, Outcome>> {
  const found = findInDirectory(await getCatalog(env).listNostrRestaurants(), id);
  if (!found.ok) return found;
  const restaurant = found.value;
  if (!restaurant.checkedAt) return { ok: false, failure: couldNotCheckRelays("that restaurant") };
  const gaps = describeGaps({ restaurants: [restaurant], coverage: "whole" });
  const label = quoteText(restaurant.name, 100);
  return { ok: true, value: { label, includes: () => false, onNostr: [restaurant], gaps } };
}

function isNear({ position }: HeldRestaurant, place: Place): boolean {
  const isWholeArea = !place.neighborhood && position !== undefined;
  return isWholeArea && milesBetween(position, place.center) <= place.radiusMiles;
}

function limitToSearched(
  directory: Directory,
  inPlace: HeldRestaurant[],
): Pick<SearchScope, "onNostr" | "gaps"> {
  // A place where Nostr had no restaurant is not worth a warning.
  const isElsewhere = inPlace.length === 0 && directory.restaurants.length > 0;
  const gaps = joinParts(" ", [
    !isElsewhere && describeGaps(directory),
    inPlace.length > MAX_SEARCHED &&
      `Only ${MAX_SEARCHED} of ${inPlace.length} restaurants on Nostr were searched; give a city or a restaurant for the others.`,
  ]);
  return { onNostr: inPlace.slice(0, MAX_SEARCHED), gaps: gaps || undefined };
}

/** This never waits for a relay, since the search may have nothing to do with Nostr. */
export async function scopeToPlace(
  context: CallContext,
  city: string | undefined,
): Promise<SearchScope> {
  const directory: Directory =
    context.config.nostrRelays.length > 0
      ? await getCatalog(context.env).listHeldNostrRestaurants()
      : { restaurants: [], coverage: "whole" };
  const held = directory.restaurants.filter(({ checkedAt }) => checkedAt);
  const inCity = held.filter((restaurant) => city && isInCity(restaurant, city));
  try {
    const place = await choosePlace(context, city);
    const inPlace = held.filter((one) => !place || inCity.includes(one) || isNear(one, place));
    return {
      label: place?.label,
      includes: (listing) => !place || isInPlace(listing, place),
      ...limitToSearched(directory, inPlace),
    };
  } catch (error) {
    if (!(error instanceof InvalidRequest)) throw error;
    // A restaurant on Nostr may be in a town that Resy does not know.
    if (inCity.length === 0) {
      error.message = joinParts(" ", [error.message, describeGaps(directory)]);
      throw error;
    }
    const label = `${quoteText(city ?? "")} (on Nostr alone)`;
    return { label, includes: () => false, ...limitToSearched(directory, inCity) };
  }
}
