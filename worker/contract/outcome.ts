import * as z from "zod";

const reason = z.enum([
  "outside_publish_window",
  "closed",
  "event_only",
  "no_matching_slots",
  "times_not_checked",
  "venue_not_found",
  "ambiguous_name",
  "auth_wall",
  "party_size_exceeds_venue_max",
  "party_size_below_venue_min",
  "finish_on_resy",
  "slot_unavailable",
  "ambiguous_seating",
  "quote_not_found",
  "quote_expired",
  "terms_changed",
  "fees_not_accepted",
  "already_booked",
  "conflicting_reservation",
  "payment_method_required",
  "reservation_not_found",
  "outcome_unknown",
  "sign_in_required",
  "already_available",
  "watch_not_found",
  "consent_required",
  "request_not_found",
  "takes_no_requests",
  "no_menu",
  "invalid_request",
  "upstream_unavailable",
  "rate_limited",
]);
export type Reason = z.infer<typeof reason>;

/** What every result has. Other fields are optional, since a failure has none of them. */
export const outcome = z.object({
  success: z.boolean(),
  message: z.string().describe("What happened, and what to do next"),
  reason: reason.optional(),
  field: z.string().optional().describe("With invalid_request: the argument to correct"),
  retry_after_seconds: z.number().optional(),
  refusing_since: z.string().optional().describe("When Resy began to refuse this server"),
  truncated: z.literal(true).optional().describe("Cut to fit the host; message says how"),
  sandbox: z.literal(true).optional().describe("The restaurants are invented"),
});
export type Outcome = z.infer<typeof outcome>;

/**
 * Only these reasons set `isError`. A host may hide the widget for an error, so an ordinary answer
 * such as "no tables" must not be one.
 */
export function isErrorReason(value: Reason | undefined): boolean {
  return (
    value === "invalid_request" || value === "upstream_unavailable" || value === "rate_limited"
  );
}
