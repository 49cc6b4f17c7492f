/** Finds what else the diner has, on Resy or Nostr, near the time of a table that they request. */
import type { Reservation } from "../../contract/booking.ts";
import { toIsoWithOffset } from "../../input/times.ts";
import type { TableTerms } from "../../nostr/mailbox.ts";
import { isNearInTime } from "../booking/clashes.ts";
import { warnOfClashInDoubt } from "../booking/replies.ts";
import type { BookingContext } from "../context.ts";
import { describeClashes, presentReservations, presentTable } from "../present.ts";
import { ignoreExpectedFailure, readReservations } from "../reservations/read.ts";
import { listHeldTablesNear } from "./held-tables.ts";
import { describeTerms, quoteName } from "./present.ts";
import { getState, isOpen } from "./state.ts";

export interface Clashes {
  conflicts: Reservation[];
  /** One sentence for each clash, certain or possible. */
  warnings: string[];
  /** Set if Resy's list could not be read. It is no clash, so it needs no new yes. */
  caveat: string | undefined;
}

export async function findClashes(
  context: BookingContext,
  { startsAt, timeZone }: TableTerms,
  ownId?: string,
): Promise<Clashes> {
  const { ledger } = context;
  const list = await ignoreExpectedFailure(readReservations(context, "upcoming"));
  const onResy = (list?.reservations ?? []).filter((row) => {
    const rowStart = Date.parse(toIsoWithOffset(row.start, row.timeZone ?? timeZone));
    return !row.hasEnded && isNearInTime(rowStart, startsAt);
  });
  const conflicts = [
    ...(await presentReservations(context, onResy)),
    ...listHeldTablesNear(ledger, startsAt).filter(({ reservation_id: id }) => id !== ownId),
  ];
  const inDoubt = ledger.listInDoubt().filter(({ slot }) => isNearInTime(slot.startsAt, startsAt));
  const unanswered = ledger.tableRequests.all().flatMap((other) => {
    const state = getState(other, Date.now());
    const isWaiting = other.id !== ownId && !state.isHeld && isOpen(state, Date.now());
    return isWaiting && isNearInTime(state.table.startsAt, startsAt)
      ? `It may clash with a request that is still open: ${quoteName(other.restaurant)}, ${describeTerms(state.table)}.`
      : [];
  });
  return {
    conflicts,
    warnings: [
      ...conflicts.flatMap((conflict) => describeClashes([conflict]) || []),
      ...inDoubt.map((booking) => warnOfClashInDoubt(presentTable(booking))),
      ...unanswered,
    ],
    caveat: list?.isComplete ? undefined : "Reservations on Resy could not be checked for a clash.",
  };
}
