/** Resy's wire format for details and reservations. */
import { type Account, cardsOf } from "./accounts.ts";
import type { Table } from "./inventory.ts";
import type { Booking } from "./state.ts";

const CUT_OFF_MS = 86_400_000;

export function startOf({ start, restaurant }: Table): number {
  return start.toZonedDateTime(restaurant.city.zone).epochMilliseconds;
}

function utc(time: number): string {
  return new Date(time).toISOString().replace(".000", "");
}

export function depositOf({ room, partySize }: Table): number {
  return (room.deposit ?? 0) * partySize;
}

export function feeOf({ room, partySize }: Table): number {
  return room.largeParty && partySize >= room.largeParty.from
    ? room.largeParty.fee
    : (room.cancellationFee ?? 0);
}

export function isPastCutOff(table: Table): boolean {
  return Date.now() >= startOf(table) - CUT_OFF_MS;
}

function policyOf(table: Table): string[] {
  if (depositOf(table)) return ["The deposit is refunded if you cancel at least 24 hours ahead."];
  return [
    feeOf(table)
      ? "Cancelling within 24 hours incurs the fee."
      : "Cancelling is free, but please give us a day's notice.",
  ];
}

export function detailsBody(table: Table, account: Account, bookToken: string | undefined): object {
  const cutOff = utc(startOf(table) - CUT_OFF_MS);
  const [total, fee] = [depositOf(table), feeOf(table)];
  const { currency, zone } = table.restaurant.city;
  return {
    cancellation: {
      display: { policy: policyOf(table) },
      fee: fee ? { amount: fee, date_cut_off: cutOff } : null,
      refund: { date_cut_off: cutOff },
    },
    locale: { currency, time_zone: zone },
    payment: {
      amounts: {
        total,
        subtotal: total,
        quantity: table.partySize,
        price_per_unit: table.room.deposit ?? 0,
      },
    },
    user: { payment_methods: cardsOf(account) },
    venue: { config: { allow_bypass_payment_method: 1 } },
    ...(bookToken && {
      book_token: { value: bookToken, date_expires: utc(Date.now() + 5 * 60_000) },
    }),
  };
}

export function reservationToken({ id }: Booking): string {
  return `SandboxResyToken${id}`;
}

export function reservationBody(booking: Booking): object {
  const { table, id } = booking;
  const cutOff = utc(startOf(table) - CUT_OFF_MS);
  const fee = feeOf(table);
  return {
    reservation_id: id,
    resy_token: reservationToken(booking),
    day: table.day,
    time_slot: table.start.toPlainTime().toString(),
    when: utc(startOf(table)).replace("T", " ").slice(0, 19),
    num_seats: table.partySize,
    venue: { id: table.restaurant.id },
    config: { type: table.room.label },
    status: { finished: Number(startOf(table) < Date.now()), no_show: 0 },
    cancellation_policy: policyOf(table),
    cancellation: {
      allowed: true,
      date_refund_cut_off: cutOff,
      fee: {
        amount: fee || null,
        applies: fee > 0 && isPastCutOff(table),
        date_cut_off: fee ? cutOff : null,
      },
    },
    payment: { invoice: { total: depositOf(table) } },
    party: [{ first_name: "Another", last_name: "Guest", em_address: "guest@example.com" }],
  };
}
