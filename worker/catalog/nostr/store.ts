/** The restaurants that publish on Nostr. They are kept apart from Resy's, and never merged. */
import * as z from "zod";
import { KIND } from "../../nostr/event.ts";
import { type Published, publishedRecord } from "../../nostr/published.ts";
import { Records } from "../../support/storage.ts";

export const MAX_RESTAURANTS = 200;

/** A copy of the little that a search needs, so that it does not read every menu. */
export const nostrListingRecord = publishedRecord.pick({ id: true, events: true }).extend({
  restaurantId: z.string(),
  timeZone: z.string().optional(),
});
export type NostrListing = z.infer<typeof nostrListingRecord>;

export const nostrSyncRecord = z.object({
  id: z.literal("last"),
  relays: z.array(z.string()),
  at: z.number(),
  /** "whole" if every relay listed all its restaurants, and "failed" if none answered. */
  listing: z.enum(["whole", "partial", "failed"]),
  /** A restaurant was turned away for lack of room. */
  isFull: z.boolean(),
  /** By public key: when a relay last gave its events, and whether every relay gave them all. */
  checks: z.record(z.string(), z.object({ at: z.number(), isWhole: z.boolean() })),
});
export type NostrSyncState = z.infer<typeof nostrSyncRecord>;

export class NostrStore {
  readonly listings: Records<NostrListing>;
  readonly published: Records<Published>;
  readonly syncs: Records<NostrSyncState>;

  constructor(storage: DurableObjectStorage) {
    this.listings = new Records(storage, "nostrlisting", nostrListingRecord);
    this.published = new Records(storage, "nostrevents", publishedRecord);
    this.syncs = new Records(storage, "nostrsync", nostrSyncRecord);
  }

  save(published: Published, derived: Pick<NostrListing, "restaurantId" | "timeZone">): void {
    const events = published.events.filter(
      ({ kind }) => kind === KIND.profile || kind === KIND.relayList,
    );
    this.published.put(published);
    this.listings.put({ id: published.id, events, ...derived });
  }

  delete(pubkey: string): void {
    this.published.delete(pubkey);
    this.listings.delete(pubkey);
  }
}
