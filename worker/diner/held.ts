/** The reservations that a diner holds: listing, confirming and cancelling them. */
import type {
  BookingResult,
  Reservation as ReservationResult,
  ReservationsResult,
} from "../contract/booking.ts";
import { couldNotCheck } from "../dining/failures.ts";
import { attempt, ResyError } from "../resy/errors.ts";
import type { Reservation, ReservationList } from "../resy/reservations.ts";
import { joinParts, plural, quote as quoted } from "../support/text.ts";
import { QUOTE_NOT_FOUND, resultSoFar } from "./book.ts";
import type { Desk } from "./desk.ts";
import { isInDoubt } from "./ledger.ts";
import {
  describeTable,
  presentEach,
  presentReservation,
  quoteResult,
  withKeepsakes,
} from "./present.ts";

const PAGE_SIZE = 30;

function listOf({ connection }: Desk, type: "upcoming" | "past"): Promise<ReservationList> {
  return connection.read((account) => account.reservations(type));
}

/** Undefined only where the whole list was read and it is not there. */
function findIn(
  { reservations, isComplete }: ReservationList,
  id: string,
): Reservation | undefined {
  const found = reservations.find((held) => held.id === id);
  if (found || isComplete) return found;
  throw new ResyError({
    kind: "shape_changed",
    message: "Not all of the diner's reservations could be read.",
  });
}

function notFound(id: string): BookingResult {
  const message = `Resy lists no reservation ${quoted(id)} for this diner; it may have been cancelled or changed. list_reservations shows what they hold.`;
  return { success: false, reason: "reservation_not_found", message };
}

function cancelled(reservation: ReservationResult): BookingResult {
  const cost = reservation.cancellation_cost;
  return {
    success: true,
    status: "cancelled",
    message: `Cancelled: ${describeTable(reservation)}. ${cost ? `By Resy's terms that costs ${cost}.` : "Resy listed no charge for it."}`,
    reservation_id: reservation.reservation_id,
    reservation,
  };
}

export async function listReservations(
  desk: Desk,
  when: "upcoming" | "past",
  page: number,
): Promise<ReservationsResult> {
  const list = await listOf(desk, when);
  const all = list.reservations
    .filter((held) => when === "past" || !held.hasEnded)
    .map((held) => ({ ...held, hasEnded: when === "past" }))
    .toSorted((a, b) => a.start.localeCompare(b.start) * (when === "past" ? -1 : 1));
  const hasMore = all.length > page * PAGE_SIZE;
  const inDoubt = desk.ledger.quotes.all().filter(isInDoubt);
  const message = joinParts(" ", [
    list.isComplete
      ? `The diner has ${plural(all.length, `${when} reservation`)}.`
      : `Could read only ${all.length} of the diner's ${when} reservations; Resy has the full list.`,
    hasMore && `There are more on page ${page + 1}.`,
    when === "upcoming" &&
      inDoubt.length > 0 &&
      `A booking is still being checked: quote_id ${inDoubt.map(({ id }) => id).join(", ")}.`,
  ]);
  const reservations = await presentEach(desk, all.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE));
  return {
    success: true,
    message,
    when,
    reservations,
    page,
    total: all.length,
    has_more: hasMore,
    partial: !list.isComplete,
  };
}

export async function confirmReservation(desk: Desk, id: string): Promise<BookingResult> {
  const upcoming = findIn(await listOf(desk, "upcoming"), id);
  if (upcoming && !upcoming.hasEnded) {
    const reservation = await withKeepsakes(desk, await presentReservation(desk, upcoming, true));
    return {
      success: true,
      status: "confirmed",
      message: `Resy confirms ${describeTable(reservation)}.`,
      reservation_id: id,
      reservation,
    };
  }
  const ours = desk.ledger.cancellations.get(id);
  if (ours) return cancelled(ours.reservation);
  const justMade = desk.ledger.quotes
    .all()
    .find((one) => one.result?.reservation_id === id && desk.ledger.isTooNewToList(one));
  if (justMade?.result) return justMade.result;
  const past = upcoming ?? findIn(await listOf(desk, "past"), id);
  if (!past) return notFound(id);
  const reservation = await presentReservation(desk, { ...past, hasEnded: true });
  return {
    success: true,
    status: "ended",
    message: `This reservation has ended: ${describeTable(reservation)}.`,
    reservation_id: id,
    reservation,
  };
}

/** How a quote ended. A booking is checked against Resy again, since it may have been cancelled there. */
export async function confirmQuote(desk: Desk, quoteId: string): Promise<BookingResult> {
  const quote = desk.ledger.quotes.get(quoteId);
  if (!quote) return QUOTE_NOT_FOUND;
  const wasSettled = quote.result !== undefined;
  const result = await resultSoFar(desk, quote);
  if (!result) {
    if (Date.now() <= quote.expiresAt) return quoteResult(quote);
    return {
      success: false,
      reason: "quote_expired",
      status: "not_booked",
      quote_id: quoteId,
      message: "This quote was never booked, and has expired.",
    };
  }
  if (!wasSettled || result.status !== "confirmed" || !result.reservation_id) return result;
  const now = await attempt(confirmReservation(desk, result.reservation_id));
  if (!now.ok)
    return {
      ...result,
      message: `${result.message} Resy could not be asked whether it still stands.`,
    };
  return now.value.status === "confirmed" &&
    now.value.reservation?.start_iso === result.reservation?.start_iso
    ? result
    : { ...now.value, quote_id: quoteId };
}

export async function cancelReservation(
  desk: Desk,
  id: string,
  acceptsFees: boolean,
): Promise<BookingResult> {
  const { cancellations } = desk.ledger;
  const earlier = cancellations.get(id);
  if (earlier?.isConfirmed) return cancelled(earlier.reservation);
  const finish = (reservation: ReservationResult): BookingResult =>
    cancelled(
      cancellations.put({
        id,
        at: Date.now(),
        reservation: { ...reservation, status: "cancelled" },
        isConfirmed: true,
      }).reservation,
    );

  const held = findIn(await listOf(desk, "upcoming"), id);
  if (!held || held.hasEnded) return earlier ? finish(earlier.reservation) : notFound(id);
  const reservation = await presentReservation(desk, held);
  const standing = {
    success: false,
    status: "confirmed",
    reservation_id: id,
    reservation,
  } as const;
  const booking_url = `${desk.context.config.resyWebUrl}/account/reservations-and-notify`;
  if (!held.token || held.cancellation?.isAllowed === false) {
    return {
      ...standing,
      reason: "finish_on_resy",
      booking_url,
      message:
        "Not cancelled: Resy does not allow cancelling this one online. Contact the restaurant.",
    };
  }
  if (reservation.cancellation_cost && !acceptsFees) {
    const message = `Not cancelled. Cancelling ${describeTable(reservation)} now costs ${reservation.cancellation_cost}. If the diner accepts that, call again with accept_fees.`;
    return { ...standing, reason: "fees_not_accepted", message };
  }

  const account = await desk.connection.account();
  cancellations.put({
    id,
    at: Date.now(),
    reservation: { ...reservation, status: "cancelled" },
    isConfirmed: false,
  });
  // A bad reservation token is answered like a lapsed sign-in, so only the list is believed.
  const delivery = await account.cancel(held.token);
  const after = await attempt(listOf(desk, "upcoming").then((list) => findIn(list, id)));
  if (after.ok && (!after.value || after.value.hasEnded)) return finish(reservation);

  const wasRefused =
    delivery.fate === "not_done" || (delivery.fate === "answered" && delivery.status >= 400);
  if (!wasRefused) {
    const message = `It is not yet known whether Resy cancelled ${describeTable(reservation)}. Calling cancel_reservation again is safe, and will tell.`;
    return {
      success: false,
      reason: "outcome_unknown",
      status: "pending",
      message,
      reservation_id: id,
      reservation,
    };
  }
  if (!earlier) cancellations.delete(id);
  const cause =
    delivery.fate === "answered"
      ? `Resy refused (HTTP ${delivery.status}).`
      : delivery.failure.message;
  const { reason } =
    delivery.fate === "answered"
      ? { reason: "finish_on_resy" as const }
      : couldNotCheck(delivery.failure);
  return {
    ...standing,
    reason,
    booking_url,
    message: `Not cancelled; the reservation stands. ${cause} Try again, or cancel it on Resy.`,
  };
}
