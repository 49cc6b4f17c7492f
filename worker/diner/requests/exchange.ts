/** Publishes the diner's stored messages, and takes in the restaurants' answers. */
import type { Mailbox, Received } from "../../nostr/mailbox.ts";
import { selectUsableRelays } from "../../nostr/relay.ts";
import { log } from "../../support/log.ts";
import type { RequestContext } from "./context.ts";
import { dropRequestAlerts, queueNews, summariseNews } from "./news.ts";
import type { TableRequest } from "./records.ts";
import { addAnswer, planCheck } from "./state.ts";

async function publishUnsent(
  { config, ledger: { tableRequests } }: RequestContext,
  mailbox: Mailbox,
  { id, unsent, restaurant }: TableRequest,
): Promise<void> {
  const relays = restaurant.relays.length > 0 ? restaurant.relays : config.nostrRelays;
  for (const [index, wrap] of unsent.entries()) {
    // The diner may have deleted their data meanwhile.
    if (!tableRequests.get(id) || !(await mailbox.publish(wrap, relays))) return;
    tableRequests.update(id, { unsent: unsent.slice(index + 1) });
  }
}

/** Stores what the diner has just done and sets the alarm, and only then publishes it. */
export async function saveAndPublish(
  context: RequestContext,
  mailbox: Mailbox,
  changed: TableRequest,
): Promise<TableRequest> {
  const now = Date.now();
  const request = { ...changed, activeAt: now };
  const plan = { nextCheckAt: planCheck(request, now), lastNews: summariseNews(request, now) };
  // After "Delete everything" there is no profile, and nothing more may be shared.
  if (!context.connection.profile) return request;
  context.ledger.tableRequests.put({ ...request, ...plan });
  dropRequestAlerts(context.watchStore, request.id);
  await context.reschedule();
  await publishUnsent(context, mailbox, request);
  return context.ledger.tableRequests.get(request.id) ?? request;
}

/** Only the restaurant that was asked can answer, and only by naming this very request. */
function takeAnswers(
  { config }: RequestContext,
  request: TableRequest,
  received: Received[],
): TableRequest {
  let { answers, restaurant } = request;
  for (const { author, threadId, answer, relays } of received) {
    if (author !== restaurant.pubkey || threadId !== request.threadId) continue;
    answers = addAnswer(answers, answer, request);
    const named = selectUsableRelays(relays, config);
    if (named.length > 0 && answers.at(-1) === answer)
      restaurant = { ...restaurant, relays: named };
  }
  if (answers === request.answers) return request;
  log("info", "table_request.answered", { kind: answers.at(-1)?.kind });
  // A first answer shows that the request arrived, even if no relay said so.
  const unsent = request.answers.length === 0 && !request.isCancelled ? [] : request.unsent;
  const [answered, now] = [{ ...request, answers, restaurant, unsent }, Date.now()];
  // Otherwise a restaurant that repeats itself would keep the relays being read every few seconds.
  const isNews = summariseNews(answered, now) !== summariseNews(request, now);
  return isNews ? { ...answered, activeAt: now } : answered;
}

/** Brings the requests up to date. Returns false if an answer may have been missed. */
export async function checkRequests(
  context: RequestContext,
  requests: TableRequest[],
): Promise<boolean> {
  if (requests.length === 0) return true;
  const { keys, ledger, watchStore } = context;
  const mailbox = await keys.openMailbox();
  const openedIds = keys.readOpenedIds();
  const since = Math.min(...requests.map(({ sentAt }) => sentAt));
  // A request whose time has passed is never published late.
  const publishable = requests.filter((request) => planCheck(request, Date.now()) !== undefined);
  if (mailbox) await Promise.all(publishable.map((one) => publishUnsent(context, mailbox, one)));
  const { received = [], isWhole = false } = (await mailbox?.read(since, openedIds)) ?? {};

  // Nothing is awaited from here on, so that answers, their alerts and the opened ids are one write.
  const now = Date.now();
  for (const stored of ledger.tableRequests.all()) {
    const answered = takeAnswers(context, stored, received);
    if (answered === stored && !requests.some(({ id }) => id === stored.id)) continue;
    const checked = { ...answered, wasCheckPartial: !isWhole };
    const nextCheckAt = planCheck(checked, now);
    ledger.tableRequests.put({ ...queueNews(watchStore, checked, now), nextCheckAt });
  }
  keys.saveOpenedIds(openedIds);
  return isWhole;
}

function listFollowed({ ledger }: Pick<RequestContext, "ledger">): TableRequest[] {
  return ledger.tableRequests.all().filter(({ nextCheckAt }) => nextCheckAt !== undefined);
}

/** One reading serves every request, so they are all checked when any is due. */
export function checkFollowedRequests(context: RequestContext): Promise<boolean> {
  return checkRequests(context, listFollowed(context));
}

/** Nothing is due while Nostr is off or the diner is not in DINERS. It resumes if that changes. */
export function listRequestDueTimes(
  context: Pick<RequestContext, "config" | "connection" | "ledger">,
): number[] {
  if (context.config.nostrRelays.length === 0 || !context.connection.isAllowed) return [];
  return listFollowed(context).flatMap(({ nextCheckAt }) => nextCheckAt ?? []);
}

export async function checkDueRequests(context: RequestContext): Promise<void> {
  if (listRequestDueTimes(context).some((time) => time <= Date.now()))
    await checkFollowedRequests(context);
}
