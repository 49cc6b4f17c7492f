/** The tables that restaurants have confirmed over Nostr, for the clash checks. */
import type { Reservation } from "../../contract/booking.ts";
import { isNearInTime } from "../booking/clashes.ts";
import type { Ledger } from "../ledger.ts";
import { presentRequestTable, quoteName } from "./present.ts";
import { getState } from "./state.ts";

export function listHeldTables({ tableRequests }: Ledger): Reservation[] {
  return tableRequests.all().flatMap((request) => {
    const { isHeld, table } = getState(request, Date.now());
    if (!isHeld) return [];
    const name = `${quoteName(request.restaurant)} (on Nostr)`;
    const shown = presentRequestTable({ id: request.restaurant.id, name }, table);
    return { ...shown, reservation_id: request.id, status: "confirmed" as const };
  });
}

export function listHeldTablesNear(ledger: Ledger, startsAt: number): Reservation[] {
  return listHeldTables(ledger).filter(({ start_iso }) =>
    isNearInTime(Date.parse(start_iso), startsAt),
  );
}
