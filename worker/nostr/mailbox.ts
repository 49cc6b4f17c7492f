/** A diner's reservation messages (NIP-RP), gift-wrapped (NIP-59) under the diner's own key. */
import * as z from "zod";
import { loadNostrLibrary, type NostrLibrary } from "../load-nostr-library.ts";
import { timeZone } from "../support/schemas.ts";
import { oneLine, truncate } from "../support/text.ts";
import { getTag, getTimeTag, KIND, type SignedEvent, signedEvent, toSeconds } from "./event.ts";
import { type Authenticate, withRelays } from "./relay.ts";

/** A wrap's date is set back by up to two days. The hour is for clocks that differ. */
const BACKDATED_MS = 49 * 3600_000;
const MAX_WRAPS = 1000;
/** Anyone can send a wrap, and opening one is slow. The rest wait for the next reading. */
const MAX_OPENED_PER_RELAY = 100;
const MAX_NOTE_LENGTH = 300;
const MAX_AHEAD_MS = 366 * 86_400_000;
/** A response must have a duration. This is the one that Synvya's own server asks for. */
const USUAL_DURATION_SECONDS = 90 * 60;

const rumor = signedEvent.omit({ id: true, sig: true });

export const tableTerms = z.object({
  startsAt: z.number(),
  timeZone: z.string(),
  partySize: z.number(),
  /** Only if the restaurant has given it. */
  durationSeconds: z.number().optional(),
});
export type TableTerms = z.infer<typeof tableTerms>;

export const restaurantAnswer = z.object({
  id: z.string(),
  kind: z.enum(["counter_offer", "confirmed", "declined", "cancelled"]),
  /** In seconds, by the restaurant's clock. */
  writtenAt: z.number(),
  terms: tableTerms.partial(),
  note: z.string().optional(),
});
export type RestaurantAnswer = z.infer<typeof restaurantAnswer>;

export interface Received {
  /** The key that signed the seal and wrote the message. */
  author: string;
  threadId: string;
  answer: RestaurantAnswer;
  /** Where the author wants a reply. The addresses have not been checked. */
  relays: string[];
}

export interface Guest {
  name: string;
  phone?: string;
  email?: string;
  note?: string;
}

export type DinerReply = "accept" | "decline" | "cancel";

const REPLIES = {
  accept: { kind: KIND.changeResponse, status: "confirmed" },
  decline: { kind: KIND.changeResponse, status: "declined" },
  cancel: { kind: KIND.response, status: "cancelled" },
} satisfies Record<DinerReply, object>;

function buildTimeTags({ startsAt, timeZone: zone }: TableTerms): string[][] {
  return [
    ["time", String(toSeconds(startsAt))],
    ["tzid", zone],
  ];
}

/** Undefined for any other message, and for a table whose time or size cannot be read. */
function readAnswer(message: z.infer<typeof rumor>, id: string): RestaurantAnswer | undefined {
  const isOffer = message.kind === KIND.changeRequest;
  if (!isOffer && message.kind !== KIND.response) return undefined;
  const status = getTag(message, "status");
  const isStatus = status === "confirmed" || status === "declined" || status === "cancelled";
  const kind = isOffer ? "counter_offer" : isStatus && status;
  if (!kind) return undefined;

  const [time, size] = [getTimeTag(message, "time"), getTag(message, "party_size")];
  const startsAt = time && time < Date.now() + MAX_AHEAD_MS ? time : undefined;
  const partySize = /^(?:[1-9]|1\d|20)$/.test(size ?? "") ? Number(size) : undefined;
  const hasBadTime = !startsAt && (isOffer || Boolean(getTag(message, "time")));
  if ((isOffer || kind === "confirmed") && (hasBadTime || (size && !partySize))) return undefined;
  const duration = getTag(message, "duration") ?? "";
  return {
    id,
    kind,
    // An answer dated in the future would outrank every later one.
    writtenAt: Math.min(message.created_at, toSeconds(Date.now())),
    terms: {
      startsAt,
      partySize,
      timeZone: timeZone.safeParse(getTag(message, "tzid")).data,
      durationSeconds: /^\d{1,6}$/.test(duration) ? Number(duration) : undefined,
    },
    note: truncate(oneLine(message.content).toWellFormed(), MAX_NOTE_LENGTH) || undefined,
  };
}

export async function generateKey(): Promise<string> {
  return (await loadNostrLibrary()).generateSecretKey().toHex();
}

export class Mailbox {
  readonly #library: NostrLibrary;
  readonly #key: Uint8Array;
  readonly #ownRelays: string[];
  readonly #authenticate: Authenticate = (url, challenge) =>
    this.#library.finalizeEvent(this.#library.makeAuthEvent(url, challenge), this.#key);

  /** `ownRelays` are where the diner's answers are read. */
  constructor(library: NostrLibrary, secretKey: string, ownRelays: string[]) {
    this.#library = library;
    this.#key = Uint8Array.fromHex(secretKey);
    this.#ownRelays = ownRelays;
  }

  wrapRequest(to: string, terms: TableTerms, guest: Guest): { id: string; wrap: SignedEvent } {
    const { name, phone, email, note = "" } = guest;
    const mailto = email && `mailto:${encodeURIComponent(email).replace("%40", "@")}`;
    return this.#wrap(to, KIND.request, note, [
      ["party_size", String(terms.partySize)],
      ...buildTimeTags(terms),
      ["name", name],
      ...(phone ? [["telephone", `tel:${phone}`]] : []),
      ...(mailto ? [["email", mailto]] : []),
    ]);
  }

  wrapReply(to: string, threadId: string, reply: DinerReply, terms: TableTerms): SignedEvent {
    const { kind, status } = REPLIES[reply];
    return this.#wrap(to, kind, "", [
      ["e", threadId, "", "root"],
      ["status", status],
      ...buildTimeTags(terms),
      ["duration", String(terms.durationSeconds ?? USUAL_DURATION_SECONDS)],
    ]).wrap;
  }

  /** Returns true if any of the relays has it. Publishing one wrap again is harmless. */
  publish(wrap: SignedEvent, relayUrls: string[]): Promise<boolean> {
    return withRelays(relayUrls, this.#authenticate, async (relays) =>
      (await Promise.all(relays.map((relay) => relay.publish(wrap)))).includes(true),
    );
  }

  /**
   * Reads the answers written since a time. It skips the wraps in `openedIds`, and adds to that
   * set those that it opens. Unless `isWhole`, there may be others.
   */
  async read(
    since: number,
    openedIds: Set<string>,
  ): Promise<{ received: Received[]; isWhole: boolean }> {
    const filter = {
      kinds: [KIND.giftWrap],
      "#p": [this.#library.getPublicKey(this.#key)],
      since: toSeconds(since - BACKDATED_MS),
    };
    const replies = await withRelays(this.#ownRelays, this.#authenticate, (relays) =>
      Promise.all(relays.map((relay) => relay.query(filter, MAX_WRAPS))),
    );
    const received: Received[] = [];
    let isWhole = replies.every((found) => found?.isWhole);
    for (const found of replies) {
      const unopened = (found?.events ?? []).filter(({ id }) => !openedIds.has(id));
      if (unopened.length > MAX_OPENED_PER_RELAY) isWhole = false;
      for (const wrap of unopened.slice(0, MAX_OPENED_PER_RELAY)) {
        // Otherwise a relay could hide a real wrap by sending rubbish under its id.
        if (!this.#library.verifyEvent(wrap)) continue;
        openedIds.add(wrap.id);
        const message = this.#unwrap(wrap);
        if (message) received.push(message);
      }
    }
    return { received, isWhole };
  }

  #wrap(
    to: string,
    kind: number,
    content: string,
    tags: string[][],
  ): { id: string; wrap: SignedEvent } {
    const { createRumor, createSeal, createWrap } = this.#library;
    const allTags = [["p", to], ["relays", ...this.#ownRelays], ...tags];
    const message = createRumor({ kind, content, tags: allTags }, this.#key);
    const wrap = createWrap(createSeal(message, this.#key, to), to);
    return { id: message.id, wrap: signedEvent.parse(wrap) };
  }

  #unwrap(wrap: SignedEvent): Received | undefined {
    let message: z.infer<typeof rumor>;
    try {
      // This checks the seal's signature, and that its signer is the author of the message.
      message = rumor.parse(this.#library.unwrapEvent(wrap, this.#key));
    } catch {
      return undefined;
    }
    const references = message.tags.filter(([name]) => name === "e");
    const threadId = (references.find((tag) => tag[3] === "root") ?? references[0])?.[1];
    const answer = readAnswer(message, this.#library.getEventHash(message));
    const relays = message.tags.find(([name]) => name === "relays")?.slice(1) ?? [];
    return threadId && answer ? { author: message.pubkey, threadId, answer, relays } : undefined;
  }
}
