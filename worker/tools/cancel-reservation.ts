import * as z from "zod";
import { type BookingResult, bookingResult } from "../contract/booking.ts";
import { describeTable } from "../diner/present.ts";
import { logBug } from "../support/log.ts";
import { acceptFees, shortText } from "./arguments.ts";
import { askingAboutFees } from "./booking-answer.ts";
import { defineTool } from "./tool.ts";

export const cancelReservationTool = defineTool({
  name: "cancel_reservation",
  title: "Cancel a reservation",
  description:
    "Cancels one of the diner's Resy reservations, which cannot be undone. If that costs a fee or a deposit, it states the cost and cancels only with accept_fees. Safe to repeat.",
  annotations: {
    readOnlyHint: false,
    destructiveHint: true,
    idempotentHint: true,
    openWorldHint: true,
  },
  forDiner: true,
  widget: "calls",
  input: z.object({
    reservation_id: shortText,
    accept_fees: acceptFees,
    accepted_cost: shortText.optional().describe("The cancellation_cost that they saw"),
  }),
  output: bookingResult,
  async run({ reservation_id, accept_fees, accepted_cost }, context) {
    const result: BookingResult = await context
      .diner()
      .cancel({
        reservationId: reservation_id,
        acceptsFees: accept_fees === true || context.consent === "given",
        acceptedCost: context.consent === "given" ? undefined : accepted_cost,
      })
      .catch((error: unknown): BookingResult => {
        logBug("cancellation.interrupted", error);
        const message =
          "Tableside was interrupted, and it is not yet known whether this was cancelled. Calling cancel_reservation again is safe, and will tell.";
        return {
          success: false,
          reason: "outcome_unknown",
          status: "pending",
          reservation_id,
          message,
        };
      });
    const { reservation } = result;
    return askingAboutFees(
      result,
      context,
      reservation
        ? `Cancel ${describeTable(reservation)}? That costs ${reservation.cancellation_cost}.`
        : "",
    );
  },
});
