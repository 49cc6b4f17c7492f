/** Tells the diner's alert channel, once, of each change in a request that they did not make. */
import { quoteText } from "../../support/text.ts";
import { randomId } from "../../support/vault.ts";
import type { WatchStore } from "../watches/records.ts";
import { presentRequest, quoteName } from "./present.ts";
import type { TableRequest } from "./records.ts";
import { findReminderTime, getState } from "./state.ts";

const TITLES = {
  pending: "No answer yet from",
  counter_offer: "A counter-offer from",
  confirmed: "Your table is confirmed at",
  declined: "Your request was declined by",
  cancelling: "Your cancellation has not reached",
  cancelled: "Your table is cancelled at",
  expired: "Your request has expired at",
};
const CANCELLATION_LATE_MS = 10 * 60_000;

/** Two states with the same text here are the same news. */
export function summariseNews(request: TableRequest, now: number): string {
  const state = getState(request, now);
  const { status, table, offer } = state;
  if (request.isCancelled) {
    const isLate = status === "cancelling" && now >= request.activeAt + CANCELLATION_LATE_MS;
    return isLate ? "cancelling" : "cancelled";
  }
  const isOverdue = now >= findReminderTime(request, state);
  return [status, table.startsAt, table.partySize, offer?.id, isOverdue].join(" ");
}

/** An alert that has not gone out yet is dropped, so that old news never follows new. */
export function dropRequestAlerts({ outbox }: WatchStore, requestId: string): void {
  for (const { id, event } of outbox.all())
    if (event.type === "table_request.updated" && event.requestId === requestId) outbox.delete(id);
}

/** Returns the request to save. Save it with no `await` between, so that both are one write. */
export function queueNews(store: WatchStore, request: TableRequest, now: number): TableRequest {
  const lastNews = summariseNews(request, now);
  if (lastNews === request.lastNews) return request;
  const state = getState(request, now);
  if (state.status === "pending" && now < findReminderTime(request, state))
    return { ...request, lastNews };
  dropRequestAlerts(store, request.id);
  const view = presentRequest(request, now);
  const { request_id: requestId, status, summary, table, offer, restaurant_note: note } = view;
  const title = `${TITLES[status]} ${quoteName(request.restaurant)}`;
  const isUnsure = request.wasCheckPartial && (status === "pending" || status === "expired");
  const lines = [
    ...(note && status !== "pending" ? [`Its note: ${quoteText(note, note.length)}`] : []),
    summary,
    ...(isUnsure ? ["The relays could not all be read, so an answer may have been missed."] : []),
    ...(status === "counter_offer" ? ["Accept or decline it in the chat."] : []),
  ];
  const type = "table_request.updated";
  store.outbox.put({
    id: `alert_${randomId(12)}`,
    event: { type, requestId, title, lines, status, table, offer } as const,
    happenedAt: now,
    attempts: 0,
    nextAt: now,
  });
  return { ...request, lastNews };
}
