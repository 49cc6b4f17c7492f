/** Where a request stands, and when to look again. docs/nostr.md explains each status. */
import type { RequestStatus } from "../../contract/nostr.ts";
import type { RestaurantAnswer, TableTerms } from "../../nostr/mailbox.ts";
import type { TableRequest } from "./records.ts";

const HOUR_MS = 3600_000;
const MIN_WAIT_MS = 10_000;
export const MAX_ANSWERS = 30;
/** Answers written in the same second are taken in the order of a usual exchange. */
const ORDER = ["counter_offer", "confirmed", "declined", "cancelled"];

export interface RequestState {
  status: RequestStatus;
  /** As confirmed, or else as last asked for. */
  table: TableTerms;
  /** The restaurant has confirmed `table`. That stays so while a change is being discussed. */
  isHeld: boolean;
  /** What the diner last asked for or accepted. */
  agreed: TableTerms;
  /** A counter-offer that is open, or accepted and not yet confirmed. */
  offer?: { id: string; terms: TableTerms; isAccepted: boolean };
  endedBy?: "diner" | "restaurant";
  lastAnswer?: RestaurantAnswer;
}

function isRepeatOf(answer: RestaurantAnswer, earlier: RestaurantAnswer | undefined): boolean {
  return (
    answer.kind === earlier?.kind &&
    answer.terms.startsAt === earlier.terms.startsAt &&
    answer.terms.partySize === earlier.terms.partySize
  );
}

/** When there are too many, a repeat goes first, since the status does not depend on it. */
export function addAnswer(
  answers: RestaurantAnswer[],
  added: RestaurantAnswer,
  { replies }: Pick<TableRequest, "replies">,
): RestaurantAnswer[] {
  if (answers.some(({ id }) => id === added.id)) return answers;
  const all = [...answers, added].toSorted(
    (a, b) =>
      a.writtenAt - b.writtenAt ||
      ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind) ||
      a.id.localeCompare(b.id),
  );
  if (all.length <= MAX_ANSWERS) return all;
  const repeat = all.findIndex(
    (one, index) =>
      isRepeatOf(one, all[index - 1]) && !replies.some(({ offerId }) => offerId === one.id),
  );
  return all.toSpliced(Math.max(repeat, 0), 1);
}

function fillTerms({ terms }: RestaurantAnswer, earlier: TableTerms): TableTerms {
  return {
    startsAt: terms.startsAt ?? earlier.startsAt,
    timeZone: terms.timeZone ?? earlier.timeZone,
    partySize: terms.partySize ?? earlier.partySize,
    durationSeconds: terms.durationSeconds ?? earlier.durationSeconds,
  };
}

/** The diner's reply is tied to its offer, so the two sides' clocks are never compared. */
function applyOffer(
  state: RequestState,
  answer: RestaurantAnswer,
  { replies }: TableRequest,
): RequestState {
  const { table, isHeld, agreed, lastAnswer } = state;
  const terms = fillTerms(answer, table);
  const reply = replies.find(({ offerId }) => offerId === answer.id);
  if (isRepeatOf(answer, lastAnswer) && !reply) return state;
  const offer = { id: answer.id, terms, isAccepted: reply?.isAccepted ?? false };
  if (!reply) return { status: "counter_offer", table, isHeld, agreed, offer };
  if (reply.isAccepted)
    return { status: "pending", table: isHeld ? table : terms, isHeld, agreed: terms, offer };
  return { status: isHeld ? "confirmed" : "declined", table, isHeld, agreed, endedBy: "diner" };
}

function applyAnswer(
  state: RequestState,
  answer: RestaurantAnswer,
  request: TableRequest,
): RequestState {
  const { table, agreed, offer, endedBy } = state;
  if (answer.kind === "counter_offer") return applyOffer(state, answer, request);
  if (answer.kind === "confirmed") {
    // A response need not give the party's size, so the time tells which table is meant.
    const { startsAt } = answer.terms;
    const isOffered = offer && (startsAt ? startsAt === offer.terms.startsAt : offer.isAccepted);
    const confirmed = fillTerms(answer, isOffered ? offer.terms : table);
    return { status: "confirmed", table: confirmed, isHeld: true, agreed };
  }
  // The protocol has the restaurant repeat the diner's no to a counter-offer.
  if (answer.kind === "declined" && endedBy === "diner") return state;
  return { status: answer.kind, table, isHeld: false, agreed, endedBy: "restaurant" };
}

function findLastStart({ table, offer }: RequestState): number {
  return Math.max(table.startsAt, offer?.terms.startsAt ?? 0);
}

export function getState(request: TableRequest, now: number): RequestState {
  const { asked, answers, isCancelled, unsent } = request;
  let state: RequestState = { status: "pending", table: asked, isHeld: false, agreed: asked };
  for (const answer of answers) {
    if (state.status === "cancelled") break;
    state = { ...applyAnswer(state, answer, request), lastAnswer: answer };
  }
  if (isCancelled) {
    const status = unsent.length > 0 ? "cancelling" : "cancelled";
    return { ...state, status, isHeld: false, offer: undefined, endedBy: "diner" };
  }
  const isWaiting = state.status === "pending" || state.status === "counter_offer";
  if (!isWaiting || now < (state.offer?.terms ?? state.table).startsAt) return state;
  return { ...state, status: state.isHeld ? "confirmed" : "expired", offer: undefined };
}

/** The table is still ahead, and the diner has it or may get it. */
export function isOpen(state: RequestState, now: number): boolean {
  const isLive = ["pending", "counter_offer", "confirmed"].includes(state.status);
  return isLive && now < findLastStart(state);
}

/** After a day, or halfway to the table, the diner is told that no answer has come. */
export function findReminderTime({ activeAt }: TableRequest, state: RequestState): number {
  if (state.status !== "pending") return Infinity;
  return activeAt + Math.min(24 * HOUR_MS, (findLastStart(state) - activeAt) / 2);
}

/**
 * The wait grows with the silence. A request that has ended is read for another hour, in case a
 * later answer is still on its way, and nothing is read after the table's time.
 */
export function planCheck(request: TableRequest, now: number): number | undefined {
  const state = getState(request, now);
  // Until the diner's reply reaches it, a restaurant may be keeping a table that it offered.
  const offered = request.unsent.length > 0 ? request.answers : [];
  const lastStart = Math.max(
    findLastStart(state),
    ...offered.map(({ terms }) => terms.startsAt ?? 0),
  );
  const hasWork = isOpen(state, now) || request.unsent.length > 0;
  const mayChange = state.status === "declined" && now < request.activeAt + HOUR_MS;
  if (now >= lastStart || !(hasWork || mayChange)) return undefined;
  const maxWait = lastStart - now < 24 * HOUR_MS ? HOUR_MS / 4 : HOUR_MS;
  const wait = Math.min(Math.max((now - request.activeAt) / 4, MIN_WAIT_MS), maxWait);
  return Math.min(now + wait, lastStart);
}
