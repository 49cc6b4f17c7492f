import type { Config } from "../config.ts";
import type { Calendar, CalendarParams } from "../model/calendar.ts";
import type { RestaurantEvent } from "../model/event.ts";
import { catchResyError, ResyError, type ResyResult } from "../model/failure.ts";
import type { Reading } from "../model/reading.ts";
import type { Priority, RequestOptions } from "../model/request-options.ts";
import type { City, Listing, Venue, VenueParams } from "../model/restaurant.ts";
import type { CityList, CityListParams, SearchPage, SearchParams } from "../model/search.ts";
import type { DayTables, FindParams } from "../model/slot.ts";
import type { UpcomingCheck } from "../model/upcoming-check.ts";
import { logBug } from "../support/log.ts";
import { withTimeout } from "../support/timing.ts";
import {
  Cache,
  CITIES,
  slugKey,
  TOCK_LISTINGS,
  VENUE_IDS_BY_NAME,
  VENUE_IDS_BY_SLUG,
  VENUES,
} from "./cache.ts";
import { getGateway, type ResyGateway } from "./gateway/gateway.ts";

/** A read tool has 20 s in all, and needs the last half second to build and send its result. */
const TIME_FOR_RESY_MS = 19_500;

/** A "fresh" read bypasses the cache. An "optional" one is made only if the budget has room now. */
export type ReadMode = "fresh" | "optional";

export interface ClientOptions {
  signal?: AbortSignal;
  priority?: Priority;
  /** Cached tables and calendars are used only if they were fetched at this time or later. */
  askedSince?: number;
  /** When the call began, if that was before this client was made. */
  startedAt?: number;
}

/** Asks the gateway to hold back budget for a watch's next check. A failure only delays that check. */
export async function announceCheck(env: Env, check: UpcomingCheck): Promise<void> {
  await getGateway(env)
    .announceCheck(check)
    .catch((error: unknown) => logBug("gateway.failed", error));
}

/** Announces the first checks of new watches, unless the budget has no room for them all. */
export function admitChecks(env: Env, checks: UpcomingCheck[]): Promise<boolean> {
  return getGateway(env)
    .admitChecks(checks)
    .catch((error: unknown) => {
      // One watch too many only slows the others, which is better than refusing for no reason.
      logBug("gateway.failed", error);
      return true;
    });
}

function createTimeoutError(): ResyError {
  return new ResyError({ kind: "out_of_time", message: "The 20 s allowed for one call ran out." });
}

function memoize<T>(memo: Map<string, T>, params: object, load: () => T): T {
  const key = JSON.stringify(params);
  const value = memo.get(key) ?? load();
  memo.set(key, value);
  return value;
}

/**
 * Reads from Resy for one tool call. Methods throw `ResyError` on failure. Asking twice for the
 * same day or calendar costs one request, so a caller may start a read early.
 */
export class ResyClient {
  readonly priority: Priority;
  readonly #env: Env;
  readonly #cache: Cache;
  readonly #signal: AbortSignal | undefined;
  readonly #deadline: number;
  readonly #askedSince: number | undefined;
  readonly #finds = new Map<string, Promise<Reading<DayTables>>>();
  readonly #calendars = new Map<string, Promise<Reading<Calendar>>>();
  readonly #venues = new Map<number, Venue>();
  #cities: Promise<City[]> | undefined;
  #readCount = 0;

  constructor(env: Env, config: Config, options: ClientOptions = {}) {
    this.#cache = new Cache(env.CACHE, config.resyApiUrl, () => getGateway(env));
    this.priority = options.priority ?? "read";
    this.#env = env;
    this.#deadline = (options.startedAt ?? Date.now()) + TIME_FOR_RESY_MS;
    this.#signal = options.signal;
    this.#askedSince = options.askedSince;
  }

  /** Null if Resy has no such venue. */
  async venue(params: VenueParams, mode?: "fresh"): Promise<Venue | null> {
    const cached = mode ? undefined : await this.#findCachedVenue(params);
    if (cached) return cached;
    return (await this.#callGateway((gateway) => gateway.venue(params, this.#buildOptions(mode))))
      .value;
  }

  /**
   * Fetches the uncached venues in one request. It never fails, because `venue` fetches any that it
   * missed.
   */
  async preloadVenues(ids: number[]): Promise<void> {
    await Promise.all(ids.map((id) => this.#findCachedVenue({ id })));
    const missing = [...new Set(ids)].filter((id) => !this.#venues.has(id));
    if (missing.length < 2) return;
    const batch = await catchResyError(
      this.#callGateway((gateway) => gateway.venues(missing, this.#buildOptions())),
    );
    for (const venue of batch.ok ? batch.value : []) this.#venues.set(venue.id, venue);
  }

  cities(): Promise<City[]> {
    this.#cities ??= this.#cache
      .get(CITIES, "all")
      .then(
        async (cached) =>
          cached ??
          (await this.#callGateway((gateway) => gateway.cities(this.#buildOptions()))).value,
      );
    return this.#cities;
  }

  /** The value is null if the city has no such list. */
  cityList(params: CityListParams): Promise<Reading<CityList | null>> {
    return this.#callGateway((gateway) => gateway.cityList(params, this.#buildOptions()));
  }

  search(params: SearchParams, mode?: ReadMode): Promise<Reading<SearchPage>> {
    return this.#callGateway((gateway) => gateway.search(params, this.#buildTableOptions(mode)));
  }

  find(params: FindParams, mode?: ReadMode): Promise<Reading<DayTables>> {
    return memoize(this.#finds, params, () =>
      this.#callGateway((gateway) => gateway.find(params, this.#buildTableOptions(mode))),
    );
  }

  /** A cached calendar that was fetched before `askedSince` is not used. */
  calendar(params: CalendarParams, askedSince = this.#askedSince): Promise<Reading<Calendar>> {
    return memoize(this.#calendars, [params, askedSince], () =>
      this.#callGateway((gateway) =>
        gateway.calendar(params, { ...this.#buildOptions(), askedSince }),
      ),
    );
  }

  async events(venueId: number, mode?: ReadMode): Promise<RestaurantEvent[]> {
    const options = this.#buildOptions(mode);
    return (await this.#callGateway((gateway) => gateway.events(venueId, options))).value;
  }

  /** Says which of these optional finds the budget has room for. List the most wanted first. */
  chooseFinds(wanted: FindParams[]): Promise<boolean[]> {
    // An idle server checks one restaurant's fortnight in full, so this call's own reads must not
    // make the server count as busy.
    const isOneRestaurant = new Set(wanted.map(({ venueId }) => venueId)).size === 1;
    const ownReads = isOneRestaurant ? this.#readCount : 0;
    return this.#callGateway((gateway) => gateway.chooseFinds(wanted, ownReads));
  }

  /** Returns the venue that this name resolved to before. `key` must include the place searched. */
  getVenueIdByName(key: string): Promise<number | undefined> {
    return this.#cache.get(VENUE_IDS_BY_NAME, key);
  }

  saveVenueIdByName(key: string, id: number): void {
    this.#cache.put(VENUE_IDS_BY_NAME, key, id);
  }

  /**
   * Resy has no venue record for a Tock restaurant, so its search listing is saved instead. Returns
   * null if none was saved, and undefined if KV failed.
   */
  getTockListing(id: number): Promise<Listing | null | undefined> {
    return this.#cache.lookUp(TOCK_LISTINGS, id);
  }

  async saveTockListing(listing: Listing): Promise<void> {
    if (await this.#cache.get(TOCK_LISTINGS, listing.id)) return;
    // Resy adds the searched day and party size to the link, and a later call may want different
    // ones.
    const url = listing.tock?.url?.split("?")[0] ?? null;
    this.#cache.put(TOCK_LISTINGS, listing.id, { ...listing, tock: { url } });
  }

  async #findCachedVenue(params: VenueParams): Promise<Venue | undefined> {
    const id =
      "id" in params ? params.id : await this.#cache.get(VENUE_IDS_BY_SLUG, slugKey(params));
    if (id === undefined) return undefined;
    const venue = this.#venues.get(id) ?? (await this.#cache.get(VENUES, id));
    if (venue) this.#venues.set(id, venue);
    return venue;
  }

  #buildOptions(mode?: ReadMode): RequestOptions {
    return {
      priority: this.priority,
      deadline: this.#deadline,
      needsFresh: mode === "fresh",
      isOptional: mode === "optional",
    };
  }

  #buildTableOptions(mode: ReadMode | undefined): RequestOptions {
    return { ...this.#buildOptions(mode), askedSince: this.#askedSince };
  }

  async #callGateway<T>(
    call: (gateway: DurableObjectStub<ResyGateway>) => Promise<ResyResult<T>>,
  ): Promise<T> {
    if (this.#signal?.aborted) {
      throw new ResyError({ kind: "out_of_time", message: "The call was cancelled." });
    }
    const remaining = this.#deadline - Date.now();
    if (remaining <= 0) throw createTimeoutError();
    this.#readCount += 1;
    // Each call gets a new stub, because a stub that has thrown stays broken.
    const response = call(getGateway(this.#env)).catch((error: unknown) => {
      logBug("gateway.failed", error);
      const message = "Tableside's gateway to Resy was interrupted.";
      throw new ResyError({ kind: "unreachable", message });
    });
    const result = await withTimeout(remaining, response, createTimeoutError);
    if (!result.ok) throw new ResyError(result.failure);
    return result.value;
  }
}
