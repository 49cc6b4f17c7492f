/** Accepts or declines a counter-offer, or cancels a request. Repeating any of them sends nothing. */
import type { TableRequestResult } from "../../contract/nostr.ts";
import type { Reason } from "../../contract/outcome.ts";
import type { DinerReply, TableTerms } from "../../nostr/mailbox.ts";
import { nonEmpty } from "../../support/lists.ts";
import { joinParts } from "../../support/text.ts";
import { findClashes } from "./clashes.ts";
import { KEY_UNREADABLE, type RequestContext } from "./context.ts";
import { checkFollowedRequests, saveAndPublish } from "./exchange.ts";
import type { TableRequest } from "./records.ts";
import { reportRequest, requestNotFound } from "./replies.ts";
import { getState, isOpen } from "./state.ts";

function refuse(
  context: RequestContext,
  request: TableRequest,
  reason: Reason,
  cause: string,
): TableRequestResult {
  const report = reportRequest(context, request, `Nothing was sent. ${cause}`);
  const field = reason === "invalid_request" ? "action" : undefined;
  return { ...report, success: false, reason, field };
}

async function sendReply(
  context: RequestContext,
  changed: TableRequest,
  reply: DinerReply,
  terms: TableTerms,
  preface?: string,
): Promise<TableRequestResult> {
  const mailbox = await context.keys.openMailbox();
  if (!mailbox) return KEY_UNREADABLE;
  const wrap = mailbox.wrapReply(changed.restaurant.pubkey, changed.threadId, reply, terms);
  const unsent = [...changed.unsent, wrap];
  const saved = await saveAndPublish(context, mailbox, { ...changed, unsent });
  return reportRequest(context, saved, preface);
}

async function answerOffer(
  context: RequestContext,
  request: TableRequest,
  reply: "accept" | "decline",
  shown: TableRequest["shown"],
): Promise<TableRequestResult> {
  const { status, offer } = getState(request, Date.now());
  const isAccepted = reply === "accept";
  if (status !== "counter_offer" || !offer) {
    return request.replies.at(-1)?.isAccepted === isAccepted && !request.isCancelled
      ? reportRequest(context, request, "That was answered before, and nothing was sent again.")
      : refuse(
          context,
          request,
          "invalid_request",
          "No counter-offer is open; only cancel applies.",
        );
  }
  if (shown?.offerId !== offer.id)
    return refuse(context, request, "terms_changed", "The diner has not been shown this offer.");

  const clashes = isAccepted ? await findClashes(context, offer.terms, request.id) : undefined;
  if (clashes?.warnings.some((warning) => !shown.clashes.includes(warning))) {
    const { warnings, conflicts } = clashes;
    context.ledger.tableRequests.update(request.id, { shown: { ...shown, clashes: warnings } });
    const cause = joinParts(" ", [...warnings, "If the diner wants both, accept again."]);
    const refusal = refuse(context, request, "conflicting_reservation", cause);
    return { ...refusal, conflicts: nonEmpty(conflicts) };
  }
  const replies = [...request.replies, { offerId: offer.id, isAccepted }];
  return sendReply(context, { ...request, replies }, reply, offer.terms, clashes?.caveat);
}

/** `shown` is as it stood when the call arrived, since the diner cannot have seen a later offer. */
export async function answerRequest(
  context: RequestContext,
  id: string,
  reply: DinerReply,
  shown: TableRequest["shown"],
): Promise<TableRequestResult> {
  // A check would also publish what is unsent, which a diner who cancels no longer wants.
  if (reply !== "cancel") await checkFollowedRequests(context);
  const request = context.ledger.tableRequests.get(id);
  if (!request) return requestNotFound(id);
  if (reply !== "cancel") return answerOffer(context, request, reply, shown);
  const state = getState(request, Date.now());
  if (!isOpen(state, Date.now()))
    return reportRequest(context, request, "It was no longer open, so nothing more was sent.");
  // A request that no relay acknowledged may still have arrived, so it is cancelled all the same.
  return sendReply(context, { ...request, unsent: [], isCancelled: true }, reply, state.table);
}
