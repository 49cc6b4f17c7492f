/** The diner's reservations, a page at a time. */
import type { ReservationsResult } from "../../contract/booking.ts";
import { joinParts, plural } from "../../support/text.ts";
import type { BookingContext } from "../context.ts";
import { describeTable, presentReservations } from "../present.ts";
import { listHeldTables } from "../requests/held-tables.ts";
import { readReservations } from "./read.ts";
import { isCancellationInDoubt } from "./state.ts";

const PAGE_SIZE = 30;

export async function listReservations(
  context: BookingContext,
  when: "upcoming" | "past",
  page: number,
): Promise<ReservationsResult> {
  const { ledger } = context;
  const isPast = when === "past";
  const list = await readReservations(context, when);
  const all = list.reservations
    .filter((row) => isPast || !row.hasEnded)
    .toSorted((a, b) => a.start.localeCompare(b.start) * (isPast ? -1 : 1));
  const hasMore = all.length > page * PAGE_SIZE;
  const bookingsInDoubt = isPast ? [] : ledger.listInDoubt();
  const cancellationWarnings = ledger.cancellations
    .all()
    .filter(({ id, state }) => isCancellationInDoubt(state) && all.some((row) => row.id === id))
    .map(
      ({ reservation }) =>
        `It is not yet known whether Resy cancelled ${describeTable(reservation)}.`,
    );
  const warnings = [
    ...bookingsInDoubt.map(
      ({ place, replaces }) =>
        `A ${replaces ? "change" : "booking"} at ${place.name} is still being checked, and may yet appear.`,
    ),
    ...cancellationWarnings,
  ];
  const onNostr = listHeldTables(ledger).filter(
    ({ start_iso }) => Date.parse(start_iso) > context.now,
  );
  const message = joinParts(" ", [
    list.isComplete
      ? `The diner has ${plural(all.length, `${when} reservation`)}.`
      : `Could read only ${all.length} of the diner's ${when} reservations; Resy has the full list.`,
    !isPast &&
      onNostr.length > 0 &&
      `Apart from Resy, they have ${plural(onNostr.length, "table")} confirmed over Nostr: see list_table_requests.`,
    hasMore && `There are more on page ${page + 1}.`,
    bookingsInDoubt.length > 0 &&
      `A booking is still being checked: quote_id ${bookingsInDoubt.map(({ id }) => id).join(", ")}.`,
    ...cancellationWarnings,
  ]);
  const shown = all.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
  const reservations = await presentReservations(context, shown);
  if (!isPast) for (const reservation of reservations) ledger.recordShownCost(reservation, "list");
  return {
    success: true,
    message,
    warnings: warnings.length > 0 ? warnings : undefined,
    when,
    reservations,
    page,
    total: all.length,
    has_more: hasMore,
    partial: !list.isComplete,
  };
}
