/**
 * Answers questions about the restaurants on Nostr. The relays are read when someone asks and what
 * is held is old, so a server that nobody asks does no work.
 */
import { type Profile, readProfile } from "../../nostr/restaurant.ts";
import { logBug } from "../../support/log.ts";
import { type NostrListing, NostrStore, type NostrSyncState } from "./store.ts";
import { syncRestaurants } from "./sync.ts";

const FRESH_MS = 5 * 60_000;
const RETRY_MS = 60_000;
const MAX_WAIT_MS = 12_000;

export interface HeldRestaurant extends Profile {
  restaurantId: string;
  pubkey: string;
  timeZone: string | undefined;
  /** When a relay last gave its events. Undefined if none has yet. */
  checkedAt: number | undefined;
  /** Every relay gave all its events a moment ago. */
  isUpToDate: boolean;
}

export interface Directory {
  restaurants: HeldRestaurant[];
  /** Unless this is "whole", a restaurant that is not here may still exist. */
  coverage: "whole" | "partial" | "failed" | "full" | "unchecked";
}

export class NostrDirectory {
  readonly #store: NostrStore;
  readonly #getRelays: () => string[];
  #sync: Promise<void> | undefined;

  constructor(storage: DurableObjectStorage, getRelays: () => string[]) {
    this.#store = new NostrStore(storage);
    this.#getRelays = getRelays;
  }

  /** Waits for the relays if what is held is old. A sync that outlasts the wait goes on. */
  async list(): Promise<Directory> {
    const waited = Promise.withResolvers<void>();
    const timer = setTimeout(waited.resolve, MAX_WAIT_MS);
    await Promise.race([this.#syncIfOld(), waited.promise]);
    clearTimeout(timer);
    return this.#read("failed");
  }

  /** Never waits. If what is held is old, the relays are read for the next caller. */
  listHeld(): Directory {
    void this.#syncIfOld();
    return this.#read("unchecked");
  }

  #read(coverageIfOld: Directory["coverage"]): Directory {
    const last = this.#store.syncs.get("last");
    const isFresh = last !== undefined && this.#isFresh(last);
    const restaurants = this.#store.listings
      .all()
      .flatMap((listing) => toHeld(listing, last, isFresh) ?? []);
    if (!isFresh) return { restaurants, coverage: coverageIfOld };
    return { restaurants, coverage: last.isFull ? "full" : last.listing };
  }

  #isFresh({ relays, at, listing, checks }: NostrSyncState): boolean {
    const wasWhole = listing === "whole" && Object.values(checks).every(({ isWhole }) => isWhole);
    const isSameRelays = relays.join() === this.#getRelays().join();
    return isSameRelays && Date.now() < at + (wasWhole ? FRESH_MS : RETRY_MS);
  }

  async #syncIfOld(): Promise<void> {
    const last = this.#store.syncs.get("last");
    if (last && this.#isFresh(last)) return;
    await (this.#sync ??= syncRestaurants(this.#store, this.#getRelays())
      .catch((error: unknown) => logBug("nostr.sync_failed", error))
      .finally(() => (this.#sync = undefined)));
  }
}

function toHeld(
  listing: NostrListing,
  last: NostrSyncState | undefined,
  isFresh: boolean,
): HeldRestaurant | undefined {
  const profile = readProfile(listing, Date.now());
  const { id: pubkey, restaurantId, timeZone } = listing;
  const check = last?.checks[pubkey];
  const isUpToDate = isFresh && check?.isWhole === true;
  const checkedAt = check?.at || undefined;
  return profile && { ...profile, restaurantId, pubkey, timeZone, checkedAt, isUpToDate };
}
