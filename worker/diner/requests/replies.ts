/** The results that report requests. */
import type {
  TableRequestResult,
  TableRequestsResult,
  TableRequestView,
} from "../../contract/nostr.ts";
import type { Outcome } from "../../contract/outcome.ts";
import { buildLargestThatFits } from "../../support/result-size.ts";
import { joinParts, plural, quoteText } from "../../support/text.ts";
import type { RequestContext } from "./context.ts";
import { checkFollowedRequests } from "./exchange.ts";
import { presentRequest } from "./present.ts";
import type { TableRequest } from "./records.ts";
import { getState, isOpen } from "./state.ts";

const MAX_LISTED = 30;
const MAY_HAVE_MISSED = "The relays could not all be read, so an answer may have been missed.";
const HOW_TO_ANSWER = "Once the diner has chosen, answer_table_request accepts or declines it.";

export function requestNotFound(id: string): Outcome {
  const message = `This diner has no table request ${quoteText(id)}. list_table_requests, with no arguments, gives the ids.`;
  return { success: false, reason: "request_not_found", message };
}

/** Notes which counter-offer was shown, since a yes covers only that one. */
function showRequest({ ledger }: RequestContext, request: TableRequest): TableRequestView {
  const { offer } = getState(request, Date.now());
  if (offer && request.shown?.offerId !== offer.id)
    ledger.tableRequests.update(request.id, { shown: { offerId: offer.id, clashes: [] } });
  return presentRequest(request, Date.now());
}

function describeNextStep(context: RequestContext, { status }: TableRequestView): string | false {
  if (status === "counter_offer") return HOW_TO_ANSWER;
  const accountUrl = `${context.config.publicUrl ?? context.connection.profile?.publicUrl}/account`;
  return (
    status === "pending" &&
    `list_table_requests gives the answer. It also goes to the diner's alert channel, if they have saved one at ${accountUrl}`
  );
}

export function reportRequest(
  context: RequestContext,
  request: TableRequest,
  preface?: string,
): TableRequestResult {
  const view = showRequest(context, request);
  const isPartial = request.wasCheckPartial && !request.isCancelled;
  return {
    success: true,
    message: joinParts(" ", [
      preface,
      view.summary,
      isPartial && MAY_HAVE_MISSED,
      describeNextStep(context, view),
    ]),
    status: view.status,
    request_id: view.request_id,
    request: view,
    partial: isPartial || undefined,
  };
}

export async function listRequests(
  context: RequestContext,
  onlyId: string | undefined,
): Promise<TableRequestsResult> {
  if (onlyId && !context.ledger.tableRequests.get(onlyId)) return requestNotFound(onlyId);
  const wasReadWhole = await checkFollowedRequests(context);
  const now = Date.now();
  const isStillOpen = (request: TableRequest): boolean => isOpen(getState(request, now), now);
  const all = context.ledger.tableRequests
    .all(onlyId)
    .toSorted((a, b) => Number(isStillOpen(b)) - Number(isStillOpen(a)) || b.sentAt - a.sentAt);
  // An expired request is read no more, so the doubt from its last reading stays.
  const isInDoubt = (request: TableRequest): boolean =>
    request.wasCheckPartial === true && getState(request, now).status === "expired";
  const isWhole = wasReadWhole && !all.some(isInDoubt);
  const views = all.map((request) => presentRequest(request, now));
  const result = buildLargestThatFits(MAX_LISTED, (limit) => ({
    success: true,
    message: joinParts(" ", [
      onlyId
        ? "This is the one request asked for."
        : `The diner has ${plural(all.length, "table request")} over Nostr.`,
      all.length > limit && `These are ${limit} of them, open ones first.`,
      !isWhole && MAY_HAVE_MISSED,
      views.some(({ status }) => status === "counter_offer") &&
        `There is a counter-offer. ${HOW_TO_ANSWER}`,
    ]),
    requests: views.slice(0, limit),
    partial: isWhole ? undefined : (true as const),
  }));
  for (const request of all.slice(0, result.requests.length)) showRequest(context, request);
  return result;
}
