/**
 * What one author has published, as it stands after replacement (NIP-01), deletion (NIP-09) and
 * expiry (NIP-40). The order in which events arrive makes no difference.
 */
import * as z from "zod";
import { getTag, getTimeTag, KIND, listTags, type SignedEvent, signedEvent } from "./event.ts";

export const MAX_EVENTS = 600;
const MAX_EVENT_LENGTH = 32_000;
const MAX_TOTAL_LENGTH = 400_000;
const MAX_ADDRESS_LENGTH = 300;
/** Room beyond the limits for the profile and the relay list, so that dishes cannot crowd them out. */
const ALWAYS_HELD: number[] = [KIND.profile, KIND.relayList];
/** An event dated further ahead could never be replaced by an honest one. */
const MAX_SECONDS_AHEAD = 15 * 60;

const heldEvent = signedEvent.omit({ pubkey: true, sig: true }).extend({
  /**
   * Its tags and content are gone, but it still outranks the versions before it, which a stale
   * relay may serve.
   */
  removed: z.enum(["deleted", "too_large"]).optional(),
});
export type HeldEvent = z.infer<typeof heldEvent>;

export const publishedRecord = z.object({
  /** The author's public key. */
  id: z.string(),
  events: z.array(heldEvent),
  /** Deletions up to this second were dropped for room, so nothing that old is taken as new. */
  forgottenUntil: z.number().optional(),
  /** An event has been left out for lack of room. */
  isFull: z.boolean().optional(),
});
export type Published = z.infer<typeof publishedRecord>;

/** Names what an event is a version of, in the form that an `a` tag uses. */
export function getAddress(pubkey: string, event: HeldEvent): string {
  if (event.kind === KIND.deletion) return event.id;
  return `${event.kind}:${pubkey}:${event.kind >= 30_000 ? (getTag(event, "d") ?? "") : ""}`;
}

function outranks(a: HeldEvent, b: HeldEvent): boolean {
  return a.created_at === b.created_at ? a.id < b.id : a.created_at > b.created_at;
}

function measure(event: HeldEvent | undefined): number {
  return event ? JSON.stringify(event).length : 0;
}

function remove(event: HeldEvent, removed: HeldEvent["removed"]): HeldEvent {
  const tags = event.kind >= 30_000 ? [["d", getTag(event, "d") ?? ""]] : [];
  return { ...event, tags, content: "", removed };
}

function applyDeletions(pubkey: string, held: Map<string, HeldEvent>): void {
  const deletedUntil = new Map<string, number>();
  for (const event of held.values()) {
    if (event.kind !== KIND.deletion) continue;
    for (const id of listTags(event, "e")) deletedUntil.set(id, Infinity);
    for (const address of listTags(event, "a"))
      deletedUntil.set(address, Math.max(event.created_at, deletedUntil.get(address) ?? 0));
  }
  for (const event of held.values()) {
    const address = getAddress(pubkey, event);
    const until = Math.max(deletedUntil.get(event.id) ?? -1, deletedUntil.get(address) ?? -1);
    if (event.kind !== KIND.deletion && event.created_at <= until)
      held.set(address, remove(event, "deleted"));
  }
}

function isHistory({ kind, removed }: HeldEvent): boolean {
  return kind === KIND.deletion || (removed === "deleted" && !ALWAYS_HELD.includes(kind));
}

/** Keeps the newest deletions and deleted events, in an allowance of their own. */
function trimHistory(record: Published): Published {
  const history = record.events.filter(isHistory).toSorted((a, b) => b.created_at - a.created_at);
  let length = 0;
  const dropped = history.filter((event, index) => {
    length += measure(event);
    return index >= MAX_EVENTS || length > MAX_TOTAL_LENGTH / 2;
  });
  if (!dropped[0]) return record;
  return {
    ...record,
    events: record.events.filter((event) => !dropped.includes(event)),
    forgottenUntil: Math.max(record.forgottenUntil ?? 0, dropped[0].created_at),
  };
}

/**
 * Returns the same record if nothing has changed. Checking a signature is slow, so `verify` is
 * called only for an event that would be kept.
 */
export function mergeEvents(
  record: Published,
  incoming: SignedEvent[],
  nowSeconds: number,
  verify: (event: SignedEvent) => boolean,
): Published {
  const { id: pubkey, forgottenUntil = -1 } = record;
  const held = new Map(record.events.map((event) => [getAddress(pubkey, event), event]));
  const current = record.events.filter((event) => !isHistory(event));
  let count = current.length;
  let length = current.reduce((sum, event) => sum + measure(event), 0);
  let isFull = record.isFull && count >= MAX_EVENTS ? true : undefined;
  let hasChanged = isFull !== record.isFull;

  for (const signed of incoming) {
    const { pubkey: author, sig: _, ...event } = signed;
    if (author !== pubkey || event.created_at > nowSeconds + MAX_SECONDS_AHEAD) continue;
    const address = getAddress(pubkey, event);
    const old = held.get(address);
    const isAlwaysHeld = ALWAYS_HELD.includes(event.kind);
    if (old ? !outranks(event, old) : event.created_at <= forgottenUntil && !isAlwaysHeld) continue;
    const isLimited = !isAlwaysHeld && event.kind !== KIND.deletion;
    const isNew = !old || isHistory(old);
    if (isLimited && ((isNew && count >= MAX_EVENTS) || address.length > MAX_ADDRESS_LENGTH)) {
      if (!isFull && verify(signed)) [isFull, hasChanged] = [true, true];
      continue;
    }
    if (!verify(signed)) continue;
    const room = isLimited ? MAX_TOTAL_LENGTH - length + (isNew ? 0 : measure(old)) : Infinity;
    const fits = event.kind === KIND.deletion || measure(event) <= Math.min(room, MAX_EVENT_LENGTH);
    const kept = fits ? event : remove(event, "too_large");
    held.set(address, kept);
    hasChanged = true;
    if (event.kind === KIND.deletion) continue;
    count += Number(isNew);
    length += measure(kept) - (isNew ? 0 : measure(old));
  }
  if (!hasChanged) return record;
  applyDeletions(pubkey, held);
  return trimHistory({ ...record, events: [...held.values()], isFull });
}

/**
 * An event may be replaced, and its replacement deleted by id, between two readings. All that then
 * shows is a later deletion of an id that was never held, and an event that no relay has any more.
 * `servedIds` must be all that every relay has of this author. Returns the same record if nothing
 * has changed.
 */
export function applyUnseenDeletions(record: Published, servedIds: Set<string>): Published {
  const heldIds = new Set(record.events.map(({ id }) => id));
  const deletions = record.events.filter(
    (event) =>
      event.kind === KIND.deletion &&
      servedIds.has(event.id) &&
      listTags(event, "e").some((id) => !heldIds.has(id)),
  );
  const isDeleted = ({ id, kind, created_at, removed }: HeldEvent): boolean =>
    kind >= 30_000 &&
    removed !== "deleted" &&
    !servedIds.has(id) &&
    deletions.some((deletion) => {
      const kinds = listTags(deletion, "k");
      return (
        deletion.created_at >= created_at && (kinds.length === 0 || kinds.includes(String(kind)))
      );
    });
  if (!record.events.some(isDeleted)) return record;
  const events = record.events.map((event) =>
    isDeleted(event) ? remove(event, "deleted") : event,
  );
  return trimHistory({ ...record, events });
}

export function listCurrent({ events }: Published, kind: number, now: number): HeldEvent[] {
  return events.filter(
    (event) =>
      event.kind === kind && !event.removed && (getTimeTag(event, "expiration") ?? Infinity) > now,
  );
}

export function isCut({ events, isFull = false }: Published): boolean {
  return isFull || events.some(({ removed }) => removed === "too_large");
}
