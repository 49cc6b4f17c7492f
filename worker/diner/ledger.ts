/** Quotes, and what came of each. This is the record that makes a booking happen at most once. */
import * as z from "zod";
import { bookingResult, reservation } from "../contract/booking.ts";
import { Records } from "../support/storage.ts";

const DAY_MS = 86_400_000;
const KEPT_AFTER_TABLE_MS = 30 * DAY_MS;
/** A book token lasts about five minutes, so after this a missing reservation will not appear. */
export const SETTLES_AFTER_MS = 5.5 * 60_000;

const place = z.object({
  id: z.number(),
  name: z.string(),
  timeZone: z.string(),
  address: z.string(),
  bookingUrl: z.string(),
});

const price = z.object({
  dueNow: z.number(),
  currency: z.string().nullable(),
  cancellationFee: z.number().nullable(),
  feeFrom: z.number().nullable(),
  refundUntil: z.number().nullable(),
  policy: z.array(z.string()),
  card: z.object({ id: z.number(), lastDigits: z.string().nullable() }).nullable(),
  /** What giving up the replaced reservation may cost, in words. */
  changeCost: z.string().nullable(),
});
export type Price = z.infer<typeof price>;

const attempt = z.object({
  sentAt: z.number(),
  /** The diner's reservations just before, so that the new one can be told from them. */
  before: z.array(z.string()),
  checks: z.number(),
  /** Absent once there is no point in looking again. */
  nextCheckAt: z.number().optional(),
});
export type Attempt = z.infer<typeof attempt>;

export const quote = z.object({
  id: z.string(),
  expiresAt: z.number(),
  place,
  slot: z.object({
    token: z.string(),
    day: z.string(),
    start: z.string(),
    seating: z.string().nullable(),
    /** As find gave it. */
    listedFee: z.number().nullable(),
  }),
  partySize: z.number(),
  price,
  replaces: reservation.optional(),
  /** The clashes that the diner was shown. */
  conflicts: z.array(reservation),
  /** For the restaurant. Kept from a call that did not book, until it has been attached. */
  note: z.string().optional(),
  /** Written before Resy is asked to book. With it, Resy is never asked again. */
  attempt: attempt.optional(),
  /** Final, and given again to every repeat. */
  result: bookingResult.optional(),
  /** Resy's list has shown the reservation, so from then on its absence means that it has ended. */
  wasListed: z.boolean().optional(),
});
export type Quote = z.infer<typeof quote>;

export const cancellation = z.object({
  id: z.string(),
  at: z.number(),
  reservation,
  /** Resy's list has shown that it went through. */
  isConfirmed: z.boolean(),
});

export const statedCost = z.object({
  id: z.string(),
  date: z.string(),
  cost: z.string().optional(),
});

export function isInDoubt(one: Quote): one is Quote & { attempt: Attempt } {
  return one.attempt !== undefined && one.result === undefined;
}

export class Ledger {
  readonly quotes: Records<Quote>;
  /** By reservation id. Written before Resy is asked to cancel. */
  readonly cancellations: Records<z.infer<typeof cancellation>>;
  /** By reservation id: what we last said that cancelling would cost. */
  readonly statedCosts: Records<z.infer<typeof statedCost>>;

  constructor(storage: DurableObjectStorage) {
    this.quotes = new Records(storage, "quote", quote);
    this.cancellations = new Records(storage, "cancellation", cancellation);
    this.statedCosts = new Records(storage, "stated", statedCost);
  }

  noteStatedCost({
    reservation_id: id,
    date,
    cancellation_cost: cost,
  }: z.infer<typeof reservation>): void {
    const known = this.statedCosts.get(id);
    if (!known || known.cost !== cost) this.statedCosts.put({ id, date, cost });
  }

  /** Bookings whose fate is unknown, and which another at that restaurant could double. */
  inDoubtBeside({
    place: { id },
    slot,
    replaces,
  }: Pick<Quote, "place" | "replaces"> & { slot: { day: string } }): (Quote & {
    attempt: Attempt;
  })[] {
    const changesTheSame = (other: Quote): boolean =>
      replaces !== undefined && other.replaces?.reservation_id === replaces.reservation_id;
    return this.quotes
      .all()
      .filter(isInDoubt)
      .filter(
        (other) => other.place.id === id && (other.slot.day === slot.day || changesTheSame(other)),
      );
  }

  /** The reservation that a quote made has since been cancelled or changed through us. */
  wasGivenUp({ result, attempt: sent, id }: Quote): boolean {
    const made = result?.reservation;
    if (result?.status !== "confirmed" || !made) return false;
    // A change may keep the id, so only one sent later counts.
    const replacesIt = (other: Quote): boolean =>
      other.id !== id &&
      other.result?.status === "confirmed" &&
      other.replaces?.reservation_id === made.reservation_id &&
      (other.attempt?.sentAt ?? 0) >= (sent?.sentAt ?? 0) &&
      other.replaces.start_iso === made.start_iso &&
      other.replaces.party_size === made.party_size;
    return (
      Boolean(this.cancellations.get(made.reservation_id)?.isConfirmed) ||
      this.quotes.all().some(replacesIt)
    );
  }

  /** Booked so lately that Resy's list may not show it yet. */
  isTooNewToList(one: Quote): boolean {
    const isRecent = Date.now() < (one.attempt?.sentAt ?? 0) + SETTLES_AFTER_MS;
    return (
      one.result?.status === "confirmed" && isRecent && !one.wasListed && !this.wasGivenUp(one)
    );
  }

  /** Run on each new quote, so that old records need no alarm. */
  prune(now: number): void {
    for (const old of this.quotes.all()) {
      const keptUntil =
        old.attempt || old.result
          ? Date.parse(old.slot.day) + KEPT_AFTER_TABLE_MS
          : old.expiresAt + 7 * DAY_MS;
      if (keptUntil < now) this.quotes.delete(old.id);
    }
    for (const old of this.statedCosts.all()) {
      if (Date.parse(old.date) + 2 * DAY_MS < now) this.statedCosts.delete(old.id);
    }
    for (const old of this.cancellations.all()) {
      if (Date.parse(old.reservation.date) + KEPT_AFTER_TABLE_MS < now)
        this.cancellations.delete(old.id);
    }
  }
}
