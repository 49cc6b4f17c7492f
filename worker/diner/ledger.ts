/** A diner's stored bookings and cancellations. A state changes only through its transition function. */
import type * as z from "zod";
import type { Reservation as ReservationResult } from "../contract/booking.ts";
import { log } from "../support/log.ts";
import { Records } from "../support/storage.ts";
import { randomId } from "../support/vault.ts";
import { type Booking, type BookingState, bookingRecord } from "./booking/records.ts";
import { type BookingEvent, getExpiryTime, nextBookingState } from "./booking/state.ts";
import {
  requestRecord,
  type Statement,
  statementRecord,
  type TableRequest,
} from "./requests/records.ts";
import { type DinerRecords, readSequence } from "./reservations/apply-list.ts";
import { nextShownCost, type ShownBy, shownCostRecord } from "./reservations/consent.ts";
import {
  type Cancellation,
  type CancellationEvent,
  cancellationRecord,
  nextCancellationState,
} from "./reservations/state.ts";

const DAY_MS = 86_400_000;
/** A day of service has ended in every time zone this long after its date begins in UTC. */
const SERVICE_DAY_OVER_MS = 2 * DAY_MS;
const KEPT_AFTER_TABLE_MS = 30 * DAY_MS;

export type NewQuote = Omit<Booking, "id" | "quotedAt" | "state">;

function isSame(a: object, b: object | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export class Ledger {
  readonly bookings: Records<Booking>;
  readonly cancellations: Records<Cancellation>;
  readonly shownCosts: Records<z.infer<typeof shownCostRecord>>;
  /** Requests over Nostr, and what the diner was asked to agree to before one. */
  readonly tableRequests: Records<TableRequest>;
  readonly statements: Records<Statement>;
  /**
   * Maps a record's id to the value of `#changeCount` at its last state change. It is not stored,
   * because only calls in progress need it.
   */
  readonly #changedAt = new Map<string, number>();
  #changeCount = 0;
  readonly #onBooked: (booking: Booking) => void;

  /** `onBooked` runs in the write that records a booking, however that became known. */
  constructor(storage: DurableObjectStorage, onBooked: (booking: Booking) => void) {
    this.#onBooked = onBooked;
    this.bookings = new Records(storage, "quote", bookingRecord);
    this.cancellations = new Records(storage, "cancellation", cancellationRecord);
    this.shownCosts = new Records(storage, "stated", shownCostRecord);
    this.tableRequests = new Records(storage, "request", requestRecord);
    this.statements = new Records(storage, "statement", statementRecord);
  }

  readAll(): DinerRecords {
    return { bookings: this.bookings.all(), cancellations: this.cancellations.all() };
  }

  /** Bookings that Resy was asked for and has not answered clearly. */
  listInDoubt(): Booking[] {
    return this.bookings.all().filter(({ state }) => state.kind === "sent");
  }

  findByReservation(reservationId: string): Booking | undefined {
    return this.bookings
      .all()
      .find(({ state }) => state.kind === "booked" && state.reservationId === reservationId);
  }

  /** The reservations that the diner has been shown and that may still be ahead, wherever made. */
  listShownIds(now: number): string[] {
    return this.shownCosts
      .all()
      .filter(({ date }) => now <= Date.parse(date) + SERVICE_DAY_OVER_MS)
      .map(({ id }) => id);
  }

  nextSequence(): number {
    return Math.max(0, ...this.bookings.all().map(readSequence)) + 1;
  }

  /** Lists the times at which a booking needs a check or an alert. */
  listDueTimes(): number[] {
    return this.bookings
      .all()
      .flatMap((booking) => [findCheckTime(booking) ?? [], booking.alert?.nextAt ?? []].flat());
  }

  addQuote(quote: NewQuote): Booking {
    const quotedAt = Date.now();
    this.#prune(quotedAt);
    return this.bookings.put({
      ...quote,
      id: `q_${randomId(12)}`,
      quotedAt,
      state: { kind: "quoted" },
    });
  }

  /**
   * Applies the event to the stored booking, not to the argument, since reading Resy's list may
   * have changed it meanwhile.
   */
  updateBooking(booking: Booking, event: BookingEvent): Booking {
    const current = this.bookings.get(booking.id);
    return current ? this.#saveBooking(current, nextBookingState(current, event)) : booking;
  }

  /**
   * Once Resy has accepted a cancellation, a retry keeps the reservation as it was recorded then.
   * Any other new attempt records the one that is passed in.
   */
  updateCancellation(reservation: ReservationResult, event: CancellationEvent): void {
    const id = reservation.reservation_id;
    const current = this.cancellations.get(id) ?? { id, reservation, state: { kind: "failed" } };
    const isNewAttempt = event.kind === "sent" && current.state.kind !== "accepted";
    this.#saveCancellation({
      id,
      reservation: isNewAttempt ? reservation : current.reservation,
      state: nextCancellationState(current, event),
    });
  }

  saveStates({ bookings, cancellations }: DinerRecords): void {
    for (const { id, state } of bookings) {
      const current = this.bookings.get(id);
      if (current && !isSame(state, current.state)) this.#saveBooking(current, state);
    }
    for (const cancellation of cancellations) {
      if (!isSame(cancellation.state, this.cancellations.get(cancellation.id)?.state))
        this.#saveCancellation(cancellation);
    }
  }

  /** Returns a function that gives the ids of the records whose state has changed since this call. */
  trackChanges(): () => Set<string> {
    const start = this.#changeCount;
    return () => new Set([...this.#changedAt].filter(([, at]) => at > start).map(([id]) => id));
  }

  recordShownCost(shown: ReservationResult, by: ShownBy): void {
    const { reservation_id: id, date, cancellation_cost: cost } = shown;
    const earlier = this.shownCosts.get(id);
    const next = nextShownCost(earlier, cost, by, Date.now());
    if (next !== earlier) this.shownCosts.put({ ...next, id, date });
  }

  #saveBooking(booking: Booking, state: BookingState): Booking {
    const [from, to] = [booking.state.kind, state.kind];
    if (from !== to) log("info", "booking.state", { from, to });
    const hasNewOutcome = (from === "sent" || from === "not_listed") && to !== from;
    const mayStillSendRequests = ["quoted", "sent", "booked", "not_listed"].includes(to);
    const unsent = mayStillSendRequests ? undefined : booking.requests;
    this.#changedAt.set(booking.id, ++this.#changeCount);
    // A reservation that Resy lists again is not a new one, and must not end a later watch.
    if (to === "booked" && from !== "booked" && from !== "gone") this.#onBooked(booking);
    return this.bookings.put({
      ...booking,
      state,
      requests: mayStillSendRequests ? booking.requests : undefined,
      // If the list later shows that it was booked after all, the diner must learn that these were not sent.
      attached: unsent ? markUnattached(unsent) : booking.attached,
      // The alert is saved in the same write as the state, so that a crash cannot lose it.
      alert:
        hasNewOutcome && booking.wantsAlert ? { attempts: 0, nextAt: Date.now() } : booking.alert,
    });
  }

  #saveCancellation(cancellation: Cancellation): void {
    this.#changedAt.set(cancellation.id, ++this.#changeCount);
    this.cancellations.put(cancellation);
  }

  /** This runs on each new quote, so that deleting old records needs no alarm. */
  #prune(now: number): void {
    for (const old of this.bookings.all()) {
      const keptUntil =
        old.state.kind === "quoted"
          ? getExpiryTime(old) + 7 * DAY_MS
          : old.slot.startsAt + KEPT_AFTER_TABLE_MS;
      if (keptUntil < now) this.bookings.delete(old.id);
    }
    for (const old of this.shownCosts.all()) {
      if (Date.parse(old.date) + SERVICE_DAY_OVER_MS < now) this.shownCosts.delete(old.id);
    }
    for (const old of this.cancellations.all()) {
      if (Date.parse(old.reservation.date) + KEPT_AFTER_TABLE_MS < now)
        this.cancellations.delete(old.id);
    }
  }
}

export function markUnattached({ note, occasion }: Booking["requests"] = {}): Booking["attached"] {
  return { note: note ? false : undefined, occasion: occasion ? false : undefined };
}

/**
 * Returns when to ask Resy about a booking again. That is needed while its outcome is unknown, or
 * while a note or occasion has yet to be sent.
 */
export function findCheckTime({ state, requests }: Booking): number | undefined {
  if (state.kind === "sent") return state.nextCheckAt;
  return state.kind === "booked" && requests ? state.attempt.sentAt : undefined;
}
