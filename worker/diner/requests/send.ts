/** Sends a request for a table, at most once, after the diner has agreed to what it shares. */
import type { TableRequestResult } from "../../contract/nostr.ts";
import type { Reason } from "../../contract/outcome.ts";
import type { Guest, TableTerms } from "../../nostr/mailbox.ts";
import { nonEmpty } from "../../support/lists.ts";
import { joinParts, quoteText } from "../../support/text.ts";
import { randomId, sha256 } from "../../support/vault.ts";
import { isNearInTime } from "../booking/clashes.ts";
import type { Ledger } from "../ledger.ts";
import { type Clashes, findClashes } from "./clashes.ts";
import { KEY_UNREADABLE, type RequestContext } from "./context.ts";
import { saveAndPublish } from "./exchange.ts";
import { describeTerms, quoteName } from "./present.ts";
import type { Statement, TableRequest } from "./records.ts";
import { reportRequest } from "./replies.ts";
import { getState, isOpen } from "./state.ts";

const DAY_MS = 86_400_000;
const STATEMENT_LIFETIME_MS = 10 * 60_000;
const KEPT_AFTER_TABLE_MS = 30 * DAY_MS;
const MAX_STATEMENTS = 10;
const MAX_UNCONFIRMED = 5;
const MAX_OPEN = 15;
const MAX_PER_DAY = 10;

export interface NewRequest {
  restaurant: TableRequest["restaurant"];
  /** The restaurant's address, to help the diner recognise it. */
  address: string | undefined;
  asked: TableTerms;
  guest: Guest;
  /** The statement that the diner has agreed to. */
  consentId: string | undefined;
}

function notSent(reason: Reason, cause: string): TableRequestResult {
  return { success: false, reason, status: "not_sent", message: `Nothing was sent. ${cause}` };
}

function buildStatement(
  { restaurant, address, asked, guest }: NewRequest,
  clashes: Clashes,
): string {
  const shared = joinParts(", ", [
    `the name ${quoteText(guest.name, 200)}`,
    guest.phone && `the phone number ${guest.phone}`,
    guest.email && `the email address ${guest.email}`,
    guest.note && `the note ${quoteText(guest.note, guest.note.length)}`,
  ]);
  return joinParts(" ", [
    `Ask ${quoteName(restaurant)}${address ? `, at ${quoteText(address, 200)},` : ""} for a table on ${describeTerms(asked)} (${asked.timeZone} time)?`,
    `This shares ${shared} with whoever holds the key ${restaurant.id}, and cannot be taken back.`,
    "The profile is self-published: nobody has checked that it is the restaurant's.",
    ...clashes.warnings,
    clashes.caveat,
  ]);
}

function checkLimits(all: TableRequest[], now: number): TableRequestResult | undefined {
  const open = all.map((one) => getState(one, now)).filter((state) => isOpen(state, now));
  if (open.length >= MAX_OPEN || open.filter(({ isHeld }) => !isHeld).length >= MAX_UNCONFIRMED) {
    const limit = `A diner may have ${MAX_OPEN} open requests, ${MAX_UNCONFIRMED} of them unconfirmed.`;
    return notSent("rate_limited", `${limit} answer_table_request cancels one.`);
  }
  const today = all.map(({ sentAt }) => sentAt).filter((sentAt) => sentAt > now - DAY_MS);
  if (today.length < MAX_PER_DAY) return undefined;
  return {
    ...notSent("rate_limited", `A diner may send ${MAX_PER_DAY} requests a day. Try again later.`),
    retry_after_seconds: Math.ceil((Math.min(...today) + DAY_MS - now) / 1000),
  };
}

/** This runs on each new statement, so that deleting old records needs no alarm. */
function prune({ statements, tableRequests }: Ledger, now: number): void {
  const newestFirst = statements.all().toSorted((a, b) => b.statedAt - a.statedAt);
  for (const [index, { id, statedAt }] of newestFirst.entries())
    if (index >= MAX_STATEMENTS - 1 || now >= statedAt + STATEMENT_LIFETIME_MS)
      statements.delete(id);
  for (const request of tableRequests.all()) {
    const isOld = getState(request, now).table.startsAt + KEPT_AFTER_TABLE_MS < now;
    if (isOld && request.nextCheckAt === undefined) tableRequests.delete(request.id);
  }
}

function findStatement(ledger: Ledger, digest: string, now: number): Statement | undefined {
  return ledger.statements
    .all()
    .find((one) => one.digest === digest && now < one.statedAt + STATEMENT_LIFETIME_MS);
}

function askForConsent(
  { ledger }: RequestContext,
  wanted: NewRequest,
  digest: string,
  clashes: Clashes,
): TableRequestResult {
  const now = Date.now();
  const id = findStatement(ledger, digest, now)?.id ?? `tr_${randomId(12)}`;
  prune(ledger, now);
  ledger.statements.put({ id, digest, statedAt: now });
  const statement = buildStatement(wanted, clashes);
  const cause = joinParts(" ", [
    wanted.consentId && "The earlier yes is over ten minutes old, or did not cover all of this.",
    `The diner must agree to this first: ${statement}`,
    `If they do, call request_table again with the same arguments and consent_id "${id}".`,
  ]);
  const conflicts = nonEmpty(clashes.conflicts);
  return { ...notSent("consent_required", cause), consent_id: id, statement, conflicts };
}

/** An earlier request that this one would duplicate. */
function findEarlier(
  all: TableRequest[],
  { restaurant, asked, consentId }: NewRequest,
  now: number,
): TableRequest | undefined {
  return all.find((one) => {
    if (one.restaurant.pubkey !== restaurant.pubkey) return false;
    const state = getState(one, now);
    const isNear = [one.asked, state.table].some(({ startsAt }) =>
      isNearInTime(startsAt, asked.startsAt),
    );
    return isNear && (one.id === consentId || isOpen(state, now));
  });
}

function reportEarlier(
  context: RequestContext,
  earlier: TableRequest,
  { asked }: NewRequest,
): TableRequestResult {
  if (earlier.asked.startsAt === asked.startsAt && earlier.asked.partySize === asked.partySize)
    return reportRequest(
      context,
      earlier,
      "This was requested before, with the details given then, and was not sent again.",
    );
  const preface =
    "Nothing was sent: the diner has another request there within two hours. To change it, cancel it with answer_table_request and ask again without consent_id.";
  const reason = "conflicting_reservation";
  return {
    ...reportRequest(context, earlier, preface),
    success: false,
    reason,
    status: "not_sent",
  };
}

export async function sendRequest(
  context: RequestContext,
  wanted: NewRequest,
): Promise<TableRequestResult> {
  const { ledger, keys } = context;
  const { restaurant, address, asked, guest, consentId } = wanted;
  const now = Date.now();
  const all = ledger.tableRequests.all();
  const earlier = findEarlier(all, wanted, now);
  if (earlier) return reportEarlier(context, earlier, wanted);
  const refusal = checkLimits(all, now);
  if (refusal) return refusal;

  const clashes = await findClashes(context, asked);
  const digest = await sha256(
    JSON.stringify([restaurant.pubkey, restaurant.name, address, asked, guest, clashes.warnings]),
  );
  if (!consentId || findStatement(ledger, digest, now)?.id !== consentId)
    return askForConsent(context, wanted, digest, clashes);

  // A key that does not open may yet be recovered, so it is kept while a request depends on it.
  const isKeyInUse = all.some((one) => isOpen(getState(one, now), now));
  const mailbox =
    (await keys.openMailbox()) ?? (isKeyInUse ? undefined : await keys.createMailbox());
  if (!mailbox) return KEY_UNREADABLE;
  const { id: threadId, wrap } = mailbox.wrapRequest(restaurant.pubkey, asked, guest);
  ledger.statements.delete(consentId);
  const request = await saveAndPublish(context, mailbox, {
    id: consentId,
    restaurant,
    asked,
    threadId,
    sentAt: now,
    activeAt: now,
    unsent: [wrap],
    answers: [],
    replies: [],
  });
  return reportRequest(context, request);
}
