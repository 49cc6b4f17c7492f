import { DurableObject } from "cloudflare:workers";
import { getConfig } from "../../config.ts";
import type { Calendar, CalendarParams } from "../../model/calendar.ts";
import type { RestaurantEvent } from "../../model/event.ts";
import { catchResyError, type ResyResult } from "../../model/failure.ts";
import type { Reading } from "../../model/reading.ts";
import type { RequestOptions } from "../../model/request-options.ts";
import type { City, Venue, VenueParams } from "../../model/restaurant.ts";
import type { CityList, CityListParams, SearchPage, SearchParams } from "../../model/search.ts";
import type { DayTables, FindParams } from "../../model/slot.ts";
import type { UpcomingCheck } from "../../model/upcoming-check.ts";
import { NEAR_RESY } from "../../support/placement.ts";
import { FIRST_FORMAT, migrate } from "../../support/storage.ts";
import { calendarEndpoint } from "../api/calendar.ts";
import { citiesEndpoint } from "../api/cities.ts";
import { cityListEndpoint } from "../api/city-lists.ts";
import type { WireDelivery } from "../api/delivery.ts";
import type { ApiRequest } from "../api/endpoint.ts";
import { eventsEndpoint } from "../api/events.ts";
import { findEndpoint } from "../api/find.ts";
import { searchEndpoint } from "../api/search.ts";
import { Cache, type CacheEntry, CITIES, KV_LAG_SECONDS } from "../cache.ts";
import { CacheWrites } from "./cache-writes.ts";
import { Calendars } from "./calendars.ts";
import type { Diagnosis } from "./diagnosis.ts";
import type { ResyStatus } from "./dispatcher.ts";
import { SharedReads } from "./shared-reads.ts";
import { UpcomingChecks } from "./upcoming-checks.ts";
import { Upstream, upstreamState } from "./upstream.ts";
import { Venues } from "./venues.ts";
import { hasRoomForWatches } from "./watch-load.ts";

const STATE_KEY = "upstream";
/** A list holds no tables, so it can be kept longer than a search. */
const CITY_LIST_TTL_SECONDS = 600;
const EVENTS_TTL_SECONDS = 10 * 60;

type ReadResult<Value> = Promise<ResyResult<Reading<Value>>>;

/** Every request to Resy goes through this one object, so that all callers share its budget and cache. */
export class ResyGateway extends DurableObject<Env> {
  readonly #upstream: Upstream;
  readonly #cacheWrites: CacheWrites;
  readonly #upcomingChecks: UpcomingChecks;
  readonly #venues: Venues;
  readonly #calendars: Calendars;
  readonly #cities: SharedReads<null, City[]>;
  readonly #cityLists: SharedReads<CityListParams, CityList | null>;
  readonly #searches: SharedReads<SearchParams, SearchPage>;
  readonly #events: SharedReads<number, RestaurantEvent[]>;
  readonly #finds: SharedReads<FindParams, DayTables>;

  constructor(ctx: DurableObjectState, env: Env) {
    super(ctx, env);
    const { storage } = ctx;
    migrate(storage, [FIRST_FORMAT]);
    const config = getConfig(env);
    this.#cacheWrites = new CacheWrites(env.CACHE, storage);
    const cache = new Cache(env.CACHE, config.resyApiUrl, () => this.#cacheWrites);
    this.#upcomingChecks = new UpcomingChecks(storage);
    const upstream = new Upstream(config, cache, {
      stored: upstreamState.safeParse(storage.kv.get(STATE_KEY)).data,
      // The write is unconfirmed, so that no request to Resy waits for the disk.
      save: (state) => void storage.put(STATE_KEY, state, { allowUnconfirmed: true }),
      countWatchRequests: () => this.#upcomingChecks.countRequestsDueSoon(Date.now()),
    });
    this.#upstream = upstream;

    this.#venues = new Venues(storage, cache, upstream);
    this.#cities = new SharedReads(
      { ttlSeconds: KV_LAG_SECONDS, capacity: 1 },
      async (_, options) => {
        const reading = await upstream.read(citiesEndpoint, null, options);
        cache.put(CITIES, "all", reading.value);
        return reading;
      },
    );
    this.#cityLists = new SharedReads(
      { ttlSeconds: CITY_LIST_TTL_SECONDS, capacity: 20 },
      (params, options) => upstream.read(cityListEndpoint, params, options),
    );

    const ttlSeconds = config.availabilityTtlSeconds;
    this.#calendars = new Calendars(storage, ttlSeconds, (params, options) =>
      upstream.read(calendarEndpoint, params, options),
    );
    this.#searches = new SharedReads({ ttlSeconds, capacity: 40 }, async (params, options) => {
      const reading = await upstream.read(searchEndpoint, params, options);
      for (const { id: venueId, tables } of reading.value.hits) {
        if (params.tables && tables?.slots.length)
          this.#calendars.dropIfContradicted({ venueId, ...params.tables });
      }
      return reading;
    });
    this.#events = new SharedReads(
      { ttlSeconds: ttlSeconds && EVENTS_TTL_SECONDS, capacity: 100 },
      (venueId, options) => upstream.read(eventsEndpoint, venueId, options),
    );
    this.#finds = new SharedReads({ ttlSeconds, capacity: 500 }, async (params, options) => {
      const reading = await upstream.read(findEndpoint, params, options);
      if (reading.value.slots.length > 0) this.#calendars.dropIfContradicted(params);
      return reading;
    });
  }

  deliver(request: ApiRequest, options: RequestOptions): Promise<WireDelivery> {
    return this.#upstream.deliver(request, options);
  }

  diagnose(): Promise<Diagnosis> {
    return this.#upstream.diagnose();
  }

  async status(): Promise<ResyStatus> {
    return this.#upstream.dispatcher.status;
  }

  refreshKey(): Promise<ResyResult<void>> {
    return catchResyError(this.#upstream.refreshKey());
  }

  writeToCache(entry: CacheEntry): Promise<void> {
    return this.#cacheWrites.writeToCache(entry);
  }

  readUnwritten(key: string): Promise<string | null> {
    return this.#cacheWrites.readUnwritten(key);
  }

  async announceCheck(check: UpcomingCheck): Promise<void> {
    this.#upcomingChecks.update(check, Date.now());
  }

  /** Decides and records in one step, so that two diners cannot both take the last place. */
  async admitChecks(checks: UpcomingCheck[]): Promise<boolean> {
    const now = Date.now();
    const running = this.#upcomingChecks.listLoads(now);
    const added = checks.flatMap(({ load }) => load ?? []);
    if (!hasRoomForWatches(getConfig(this.env), running, added, now)) return false;
    for (const check of checks) this.#upcomingChecks.update(check, now);
    return true;
  }

  venue(params: VenueParams, options: RequestOptions): ReadResult<Venue | null> {
    return this.#venues.get(params, options);
  }

  venues(ids: number[], options: RequestOptions): Promise<ResyResult<Venue[]>> {
    return catchResyError(this.#venues.getMany(ids, options));
  }

  cities(options: RequestOptions): ReadResult<City[]> {
    return this.#cities.get(null, options);
  }

  cityList(params: CityListParams, options: RequestOptions): ReadResult<CityList | null> {
    return this.#cityLists.get(params, options);
  }

  search(params: SearchParams, options: RequestOptions): ReadResult<SearchPage> {
    return this.#searches.get(params, options);
  }

  find(params: FindParams, options: RequestOptions): ReadResult<DayTables> {
    return this.#finds.get(params, options);
  }

  events(venueId: number, options: RequestOptions): ReadResult<RestaurantEvent[]> {
    return this.#events.get(venueId, options);
  }

  calendar(params: CalendarParams, options: RequestOptions): ReadResult<Calendar> {
    return this.#calendars.get(params, options);
  }

  /**
   * Says which of a tool call's optional finds to make: every cached one, and as many of the others
   * as the budget allows, in order.
   */
  async chooseFinds(wanted: FindParams[], ownReads: number): Promise<ResyResult<boolean[]>> {
    let remaining = this.#upstream.dispatcher.countOptionalAllowed(ownReads);
    return {
      ok: true,
      value: wanted.map((params) => this.#finds.peek(params) !== undefined || remaining-- > 0),
    };
  }
}

export function getGateway(env: Env): DurableObjectStub<ResyGateway> {
  return env.RESY_GATEWAY.getByName("resy", NEAR_RESY);
}
