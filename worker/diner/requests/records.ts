/** A request for a table over Nostr, as it is stored. The diner's name and contact are not in it. */
import * as z from "zod";
import { signedEvent } from "../../nostr/event.ts";
import { restaurantAnswer, tableTerms } from "../../nostr/mailbox.ts";

/** What the diner has been asked to agree to. Sending it makes a request with the same id. */
export const statementRecord = z.object({
  id: z.string(),
  /** A hash of all that would be shared, with whom, and the clashes that were shown. */
  digest: z.string(),
  statedAt: z.number(),
});
export type Statement = z.infer<typeof statementRecord>;

export const requestRecord = z.object({
  /** The request_id. */
  id: z.string(),
  restaurant: z.object({
    id: z.string(),
    pubkey: z.string(),
    name: z.string(),
    /** Where it says that it reads. If there are none, NOSTR_RELAYS is used. */
    relays: z.array(z.string()),
  }),
  asked: tableTerms,
  /** The id of the first message, which every answer must name. */
  threadId: z.string(),
  sentAt: z.number(),
  /**
   * Wraps that no relay has taken yet, oldest first. Each is stored before it is published, so a
   * retry publishes the same event and never a second one.
   */
  unsent: z.array(signedEvent),
  /** The status is worked out from these three, so answers may arrive in any order. */
  answers: z.array(restaurantAnswer),
  replies: z.array(z.object({ offerId: z.string(), isAccepted: z.boolean() })),
  isCancelled: z.boolean().optional(),
  /** The counter-offer that a result last showed, and the clashes shown with it. */
  shown: z.object({ offerId: z.string(), clashes: z.array(z.string()) }).optional(),
  /** When either side last wrote something new, which sets how often the relays are read. */
  activeAt: z.number(),
  /** Absent once there is nothing left to wait for. */
  nextCheckAt: z.number().optional(),
  /** The relays could not all be read at the last check. */
  wasCheckPartial: z.boolean().optional(),
  /** The news that the diner last had, from an alert or from their own action. */
  lastNews: z.string().optional(),
});
export type TableRequest = z.infer<typeof requestRecord>;

export const mailboxRecord = z.object({
  id: z.literal("own"),
  sealedKey: z.string(),
  /** The wraps that have been opened, newest last. */
  openedIds: z.array(z.string()),
});
