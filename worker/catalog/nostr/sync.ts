/** Reads the relays once. Only its author can take an event away, so a relay that fails loses nothing. */
import { loadNostrLibrary, type NostrLibrary } from "../../load-nostr-library.ts";
import { KIND, type SignedEvent, toSeconds } from "../../nostr/event.ts";
import {
  applyUnseenDeletions,
  MAX_EVENTS,
  mergeEvents,
  type Published,
} from "../../nostr/published.ts";
import { type Relay, withRelays } from "../../nostr/relay.ts";
import { readOffers, readProfile, TYPE_TAGS } from "../../nostr/restaurant.ts";
import { MAX_RESTAURANTS, type NostrStore, type NostrSyncState } from "./store.ts";

/** What does not fit in this time, or in this many signatures, goes first in the next sync. */
const MAX_SYNC_MS = 8000;
const MAX_SIGNATURES_PER_RELAY = 1000;
/** New profiles have their own allowance, so that a flood of them cannot use up the one above. */
const MAX_PROFILE_SIGNATURES = 300;
const MAX_PROFILES = 1000;
/** Asked for apart, so that many events of one kind cannot hide the others. */
const KIND_GROUPS = [
  [KIND.profile, KIND.relayList],
  [KIND.deletion],
  [KIND.dish, KIND.menu, KIND.offer],
];

function saveRestaurant(store: NostrStore, library: NostrLibrary, record: Published): void {
  const position = readProfile(record, Date.now())?.position;
  store.save(record, {
    restaurantId: `nostr:${library.npubEncode(record.id)}`,
    timeZone: position
      ? library.findTimeZone(position.latitude, position.longitude)
      : readOffers(record, Date.now()).find(({ timeZone }) => timeZone)?.timeZone,
  });
}

/** One relay's part in a sync. */
class RelayReader {
  /** The authors that this relay has a profile for. */
  readonly authors = new Set<string>();
  /** By author, the ids of the events that this relay gave. */
  readonly servedIds = new Map<string, string[]>();
  readonly #relay: Relay;
  readonly #store: NostrStore;
  readonly #library: NostrLibrary;
  #signaturesLeft = MAX_PROFILE_SIGNATURES;

  constructor(relay: Relay, store: NostrStore, library: NostrLibrary) {
    this.#relay = relay;
    this.#store = store;
    this.#library = library;
  }

  /** Takes in new restaurants while there is room. Undefined if the relay failed. */
  async discover(): Promise<{ isWhole: boolean; isFull: boolean } | undefined> {
    const found = await this.#relay.query({ kinds: [KIND.profile], "#t": TYPE_TAGS }, MAX_PROFILES);
    if (!found) return undefined;
    const held = new Set(this.#store.listings.all().map(({ id }) => id));
    // Oldest first, since a flood is likely to be newer than the restaurants that it would bury.
    for (const event of found.events.toReversed()) {
      if (held.has(event.pubkey) || event.kind !== KIND.profile) continue;
      const record = this.#merge({ id: event.pubkey, events: [] }, [event]);
      if (!readProfile(record, Date.now())) continue;
      if (held.size >= MAX_RESTAURANTS) return { isWhole: found.isWhole, isFull: true };
      saveRestaurant(this.#store, this.#library, record);
      held.add(event.pubkey);
    }
    return { isWhole: found.isWhole && this.#signaturesLeft >= 0, isFull: false };
  }

  /** Returns, for each restaurant that the relay answered about, whether it gave everything. */
  async readRestaurants(pubkeys: string[], deadline: number): Promise<Map<string, boolean>> {
    this.#signaturesLeft = MAX_SIGNATURES_PER_RELAY;
    const outcomes = new Map<string, boolean>();
    for (const pubkey of pubkeys) {
      if (Date.now() > deadline || this.#signaturesLeft < 0) break;
      const groups = await Promise.all(
        KIND_GROUPS.map(async (kinds) => {
          const found = await this.#relay.query({ kinds, authors: [pubkey] }, 2 * MAX_EVENTS);
          const events = found?.events.filter(({ kind }) => kinds.some((one) => one === kind));
          return found && { ...found, events: events ?? [] };
        }),
      );
      const events = groups.flatMap((found) => found?.events ?? []);
      const before = this.#store.published.get(pubkey);
      const after = before && this.#merge(before, events);
      if (after && after !== before) saveRestaurant(this.#store, this.#library, after);
      if (groups.includes(undefined)) break;
      this.servedIds.set(
        pubkey,
        events.map(({ id }) => id),
      );
      if (groups[0]?.events.length) this.authors.add(pubkey);
      outcomes.set(pubkey, groups.every((found) => found?.isWhole) && this.#signaturesLeft >= 0);
    }
    return outcomes;
  }

  #merge(record: Published, events: SignedEvent[]): Published {
    return mergeEvents(record, events, toSeconds(Date.now()), (event) => {
      this.#signaturesLeft -= 1;
      return this.#signaturesLeft >= 0 && this.#library.verifyEvent(event);
    });
  }
}

export async function syncRestaurants(store: NostrStore, relayUrls: string[]): Promise<void> {
  const library = await loadNostrLibrary();
  await withRelays(relayUrls, undefined, async (relays) => {
    const readers = relays.map((relay) => new RelayReader(relay, store, library));
    // Every relay is then asked about every restaurant, since a withdrawal may be on only one.
    const discoveries = await Promise.all(readers.map((reader) => reader.discover()));
    const earlier = store.syncs.get("last")?.checks ?? {};
    const pubkeys = store.listings
      .all()
      .map(({ id }) => id)
      .toSorted((a, b) => (earlier[a]?.at ?? 0) - (earlier[b]?.at ?? 0));
    const deadline = Date.now() + MAX_SYNC_MS;
    const outcomes = await Promise.all(
      readers.map((reader) => reader.readRestaurants(pubkeys, deadline)),
    );

    const isFull = discoveries.some((found) => found?.isFull);
    const checks: NostrSyncState["checks"] = {};
    for (const pubkey of pubkeys) {
      const isWhole = outcomes.every((outcome) => outcome.get(pubkey));
      const wasRead = outcomes.some((outcome) => outcome.has(pubkey));
      const held = isWhole ? store.published.get(pubkey) : undefined;
      const served = new Set(readers.flatMap(({ servedIds }) => servedIds.get(pubkey) ?? []));
      const kept = held && applyUnseenDeletions(held, served);
      if (kept && kept !== held) saveRestaurant(store, library, kept);
      // Only when room is needed does a restaurant that no relay has any more give up its place.
      if (isFull && isWhole && !readers.some(({ authors }) => authors.has(pubkey)))
        store.delete(pubkey);
      else checks[pubkey] = { at: wasRead ? Date.now() : (earlier[pubkey]?.at ?? 0), isWhole };
    }
    const ifNotWhole = discoveries.some(Boolean) ? "partial" : "failed";
    const listing = discoveries.every((found) => found?.isWhole) ? "whole" : ifNotWhole;
    store.syncs.put({ id: "last", relays: relayUrls, at: Date.now(), listing, isFull, checks });
  });
}
