/** Compares a table with the reservations that the diner already holds. */
import type { Reservation } from "../../model/reservation.ts";
import type { Booking } from "./records.ts";

const CLASH_WINDOW_MS = 2 * 3600_000;

interface Wanted {
  place: { id: number };
  slot: Pick<Booking["slot"], "day" | "start">;
  partySize: number;
}

/** Where and when a table is, whether it is held, wanted or in doubt. */
export interface Visit {
  venueId: number;
  day: string;
  startsAt: number;
}

export function toVisit({ place, slot }: Pick<Booking, "place" | "slot">): Visit {
  return { venueId: place.id, day: slot.day, startsAt: slot.startsAt };
}

/** For a table after midnight, Resy may give either the day of service or the date. */
export function isAtTable(row: Reservation, { place, slot }: Wanted): boolean {
  const isSameStart =
    row.start === slot.start ||
    (row.mayStartNextDay && row.start === `${slot.day}${slot.start.slice(10)}`);
  return row.venueId === place.id && isSameStart;
}

export function isSameTable(row: Reservation, wanted: Wanted): boolean {
  return isAtTable(row, wanted) && row.partySize === wanted.partySize;
}

/** Resy seldom allows two tables at one restaurant on one day. */
export function isSameDayAndPlace(a: Omit<Visit, "startsAt">, b: Omit<Visit, "startsAt">): boolean {
  return a.venueId === b.venueId && a.day === b.day;
}

export function isNearInTime(a: number, b: number): boolean {
  return Math.abs(a - b) < CLASH_WINDOW_MS;
}

export function isClash(a: Visit, b: Visit): boolean {
  return isNearInTime(a.startsAt, b.startsAt) || isSameDayAndPlace(a, b);
}

/** A changed reservation may keep its id, so the fingerprint includes what a change can alter. */
export function fingerprint({ id, start, partySize, seating }: Reservation): string {
  return [id, start, partySize, seating].join(" ");
}
