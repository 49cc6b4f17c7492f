/** What the booking tools share. */
import type { BookingResult, Reservation } from "../contract/booking.ts";
import { describeTable } from "../diner/present.ts";
import { joinParts, quote } from "../support/text.ts";
import type { ToolContext } from "./context.ts";
import { slotLines } from "./text.ts";
import type { Answer } from "./tool.ts";

export function reservationLine(reservation: Reservation): string {
  const { reservation_id, status, cancellation_cost: cost } = reservation;
  const costs = status === "confirmed" && cost && `cancelling now costs ${cost}`;
  return joinParts(" · ", [
    `- ${describeTable(reservation)}`,
    `reservation_id ${reservation_id}`,
    costs,
  ]);
}

export function bookingAnswer(result: BookingResult): Answer<BookingResult> {
  const { message, reservation, booking_url } = result;
  const policy = result.terms?.policy ?? reservation?.cancellation_policy ?? [];
  const text = joinParts("\n", [
    message,
    result.quote_id && `quote_id: ${result.quote_id}`,
    ...policy.map((line) => `Policy: ${quote(line, 600)}`),
    ...slotLines(result.alternatives),
    reservation?.directions_url && `Directions: ${reservation.directions_url}`,
    reservation?.calendar_url && `Add to a calendar: ${reservation.calendar_url}`,
    !result.success && booking_url && !message.includes(booking_url) && `On Resy: ${booking_url}`,
  ]);
  return { result, text };
}

/** Where the client can ask the diner itself, a cost is put to them directly. */
export function askingAboutFees(
  result: BookingResult,
  context: ToolContext,
  question: string,
): Answer<BookingResult> {
  const canAsk = result.reason === "fees_not_accepted" && context.consent === "can_ask";
  return { ...bookingAnswer(result), question: canAsk ? question : undefined };
}
