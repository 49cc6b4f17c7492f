import type * as z from "zod";
import { wireReservation, wireReservationPage } from "./endpoints/account.ts";
import { parseBody } from "./endpoints/endpoint.ts";

const PAGE_SIZE = 50;
const MOST_PAGES = 20;

export interface Reservation {
  id: string;
  /** Cancels or changes the reservation, so it is a secret. It is never stored or shown. */
  token: string | null;
  venueId: number;
  venueName: string | null;
  timeZone: string | null;
  day: string;
  /** `YYYY-MM-DDTHH:MM` on the venue's clock. */
  start: string;
  /** It is after midnight, and Resy gave nothing that says on which date. */
  mayStartNextDay: boolean;
  partySize: number;
  seating: string | null;
  hasEnded: boolean;
  wasCancelled: boolean;
  policy: string[];
  /** Null where Resy's terms could not be read. That is not the same as free. */
  cancellation: {
    isAllowed: boolean;
    fee: number | null;
    feeApplies: boolean;
    feeFrom: number | null;
    paid: number | null;
    refundUntil: number | null;
  } | null;
}

export interface ReservationList {
  reservations: Reservation[];
  /** False if any could not be read or reached, so that an absence proves nothing. */
  isComplete: boolean;
}

type Wire = z.infer<typeof wireReservation>;
type Venues = z.infer<typeof wireReservationPage>["venues"];

/** `day` may be the day of service. For a table after midnight, the UTC time tells. */
function startOf({ day, time_slot, when }: Wire): string {
  const sameDay = `${day}T${time_slot.slice(0, 5)}`;
  const isNextDay =
    time_slot < "05" && when !== null && when - Date.parse(`${sameDay}Z`) > 12 * 3600_000;
  return Temporal.PlainDateTime.from(sameDay)
    .add({ days: Number(isNextDay) })
    .toString()
    .slice(0, 16);
}

function toReservation(wire: Wire, venues: Venues): Reservation {
  const { cancellation, status } = wire;
  const venue = venues?.[wire.venue.id];
  const paid = wire.payment?.invoice?.total ?? null;
  return {
    id: wire.reservation_id,
    token: wire.resy_token,
    venueId: wire.venue.id,
    venueName: venue?.name ?? null,
    timeZone: venue?.location?.time_zone ?? null,
    day: wire.day,
    start: startOf(wire),
    mayStartNextDay: wire.time_slot < "05" && wire.when === null,
    wasCancelled: status?.cancelled ?? false,
    partySize: wire.num_seats,
    seating: wire.config?.type ?? null,
    hasEnded: Boolean(status && (status.finished || status.no_show || status.cancelled)),
    policy: wire.cancellation_policy,
    cancellation:
      cancellation && !Number.isNaN(paid)
        ? {
            isAllowed: cancellation.allowed,
            fee: cancellation.fee?.amount ?? null,
            feeApplies: cancellation.fee?.applies ?? false,
            feeFrom: cancellation.fee?.date_cut_off ?? null,
            paid,
            refundUntil: cancellation.date_refund_cut_off,
          }
        : null,
  };
}

/**
 * Reads every page. Clients disagree on whether offsets count from 0 or 1, so each page starts at
 * the number seen so far: at worst that repeats one reservation, and it never skips one.
 */
export async function readAllPages(
  fetchPage: (query: Record<string, number>) => Promise<unknown>,
): Promise<ReservationList> {
  const rows = new Map<string, Reservation | undefined>();
  let hasAll = false;
  for (let page = 0; page < MOST_PAGES && !hasAll; page += 1) {
    const seen = rows.size;
    const query = { limit: PAGE_SIZE, ...(seen > 0 && { offset: seen }) };
    const { reservations, venues, metadata } = parseBody(
      "reservations",
      wireReservationPage,
      await fetchPage(query),
    );
    for (const row of reservations) {
      const wire = wireReservation.safeParse(row).data;
      rows.set(wire?.reservation_id ?? JSON.stringify(row), wire && toReservation(wire, venues));
    }
    hasAll = metadata ? rows.size >= metadata.total : reservations.length < PAGE_SIZE;
    if (rows.size === seen) break;
  }
  const reservations = [...rows.values()].filter((row) => row !== undefined);
  return { reservations, isComplete: hasAll && reservations.length === rows.size };
}
