/** The alerts of watches and table requests, as they are stored until they have been sent. */
import * as z from "zod";
import { table } from "../../contract/booking.ts";
import { requestStatus } from "../../contract/nostr.ts";
import { find } from "../../contract/watch.ts";

const event = z.discriminatedUnion("type", [
  z.object({ type: z.literal("table.found"), finds: z.array(find), linkId: z.string().optional() }),
  z.object({ type: z.literal("watch.blind"), subject: z.string(), cause: z.string() }),
  z.object({ type: z.literal("watch.recovered"), subject: z.string() }),
  z.object({ type: z.literal("watch.expired") }),
  z.object({ type: z.literal("sign_in.lapsed") }),
  z.object({
    type: z.literal("table_request.updated"),
    requestId: z.string(),
    title: z.string(),
    lines: z.array(z.string()),
    status: requestStatus,
    table,
    offer: table.optional(),
  }),
]);
export type WatchEvent = z.infer<typeof event>;

export const queuedAlertSchema = z.object({
  /** The same on every attempt, so that a receiver can drop a repeat. */
  id: z.string(),
  /** Absent for a table request, and for a lapsed sign-in, which is about all the watches. */
  watchId: z.string().optional(),
  event,
  happenedAt: z.number(),
  attempts: z.number(),
  nextAt: z.number(),
});
export type QueuedAlert = z.infer<typeof queuedAlertSchema>;
