/**
 * A short conversation with a relay (NIP-01). The client in nostr-tools is not used: it reports a
 * time-out as the end of the stored events, which would turn "could not check" into "none".
 */
import * as z from "zod";
import { log } from "../support/log.ts";
import { withTimeout } from "../support/timing.ts";
import { isPublicUrl } from "../support/urls.ts";
import { parseJson, type SignedEvent, signedEvent } from "./event.ts";

const TIMEOUT_MS = 4000;
/** No further page is asked for after this long. */
const MAX_PAGING_MS = 5000;
const MAX_MESSAGE_LENGTH = 200_000;
const MAX_CONNECTION_LENGTH = 16_000_000;
const PAGE_SIZE = 500;
/** Relays cap a page without saying so. Their caps are taken to be multiples of this. */
const PAGE_CAP_STEP = 50;
const MAX_NAMED_RELAYS = 3;

const relayMessage = z.tuple([z.string(), z.string()], z.unknown());

/** The relay did not do what was asked. The message is ours, and quotes nothing of the relay's. */
class RelayError extends Error {}

export interface Filter {
  kinds: number[];
  authors?: string[];
  "#p"?: string[];
  "#t"?: string[];
  since?: number;
}

/** The events have the right shape. Nothing else about them has been checked. */
export interface Found {
  events: SignedEvent[];
  isWhole: boolean;
}

/** Signs a relay's challenge (NIP-42). */
export type Authenticate = (relayUrl: string, challenge: string) => SignedEvent;

interface Reply {
  isAccepted: boolean;
  reason: string;
  events: SignedEvent[];
}

interface Waiter extends PromiseWithResolvers<Reply> {
  events: SignedEvent[];
}

function toHttpUrl(relayUrl: string): string {
  return relayUrl.replace(/^ws/, "http");
}

/** Of the relays that a stranger names, keeps the few that we may connect to. */
export function selectUsableRelays(
  named: string[],
  { nostrRelays, sandbox }: { nostrRelays: string[]; sandbox: boolean },
): string[] {
  const usable = named
    .flatMap((text) => (text.length <= 200 && URL.parse(text)?.href) || [])
    .filter(
      (url) =>
        nostrRelays.includes(url) ||
        (/^wss?:/.test(url) && isPublicUrl(new URL(toHttpUrl(url)), sandbox)),
    );
  return [...new Set(usable)].slice(0, MAX_NAMED_RELAYS);
}

export class Relay {
  readonly #url: string;
  readonly #authenticate: Authenticate | undefined;
  /** By the id of a subscription or of a published event. */
  readonly #waiters = new Map<string, Waiter>();
  #connection: Promise<WebSocket> | undefined;
  #socket: WebSocket | undefined;
  #failure: RelayError | undefined;
  /** The relay's challenge, until it has been answered. */
  #challenge: string | undefined;
  #receivedLength = 0;
  #subscriptions = 0;

  /** It connects on first use. Close it, or it keeps its Durable Object awake. */
  constructor(url: string, authenticate?: Authenticate) {
    this.#url = url;
    this.#authenticate = authenticate;
  }

  /** Reads back through the relay's pages. Returns undefined if the relay failed at any point. */
  query(filter: Filter, maxEvents: number): Promise<Found | undefined> {
    return this.#readPages(filter, maxEvents).catch((error: unknown) => this.#report(error));
  }

  /** Returns true once the relay has the event. After false it may have it too. */
  async publish(event: SignedEvent): Promise<boolean> {
    const reply = await this.#ask(event.id, ["EVENT", event]).catch((error: unknown) =>
      this.#report(error),
    );
    if (!reply) return false;
    if (reply.isAccepted || reply.reason.startsWith("duplicate:")) return true;
    this.#report(new RelayError("It refused an event."));
    return false;
  }

  close(): void {
    this.#fail("The connection was closed.");
  }

  async #readPages(filter: Filter, maxEvents: number): Promise<Found> {
    // A forged event may carry a real one's id, so the id alone must not mark a repeat.
    const found = new Map<string, SignedEvent>();
    let [until, isWhole]: [number | undefined, boolean] = [undefined, true];
    const deadline = Date.now() + MAX_PAGING_MS;
    for (let pages = 0; found.size < maxEvents && pages * PAGE_CAP_STEP <= maxEvents; pages += 1) {
      const page = await this.#readPage({ ...filter, until, limit: PAGE_SIZE });
      for (const event of page) found.set(JSON.stringify(event), event);
      if (page.length < PAGE_CAP_STEP) return { events: [...found.values()], isWhole };
      if (Date.now() > deadline) break;
      const oldest = Math.min(...page.map((event) => event.created_at));
      // Pages go by the second, so more than a page of events from one second cannot be read.
      const isStuck: boolean = oldest === until;
      if (isStuck && page.length % PAGE_CAP_STEP === 0) isWhole = false;
      until = isStuck ? oldest - 1 : oldest;
    }
    return { events: [...found.values()].slice(0, maxEvents), isWhole: false };
  }

  async #readPage(filter: object): Promise<SignedEvent[]> {
    this.#subscriptions += 1;
    const id = String(this.#subscriptions);
    const { isAccepted, events } = await this.#ask(id, ["REQ", id, filter]);
    if (!isAccepted) throw new RelayError("It refused a query.");
    this.#send(["CLOSE", id]);
    return events;
  }

  /**
   * A relay may leave gift wraps out without a word until the reader has proved their key, so a
   * query always answers a challenge. An event does only if the relay insists, since that tells the
   * relay who sent it.
   */
  async #ask(id: string, message: unknown[]): Promise<Reply> {
    const reply = await this.#sendAndWait(id, message);
    const needsProof = message[0] === "REQ" || reply.reason.startsWith("auth-required:");
    if (!needsProof || !this.#authenticate || this.#challenge === undefined) return reply;
    const proof = this.#authenticate(this.#url, this.#challenge);
    this.#challenge = undefined;
    await this.#sendAndWait(proof.id, ["AUTH", proof]);
    return this.#sendAndWait(id, message);
  }

  async #sendAndWait(id: string, message: unknown[]): Promise<Reply> {
    const exchange = async (): Promise<Reply> => {
      await (this.#connection ??= this.#connect());
      if (this.#failure) throw this.#failure;
      const waiter = { ...Promise.withResolvers<Reply>(), events: [] };
      this.#waiters.set(id, waiter);
      this.#send(message);
      return waiter.promise;
    };
    if (this.#failure) throw this.#failure;
    try {
      return await withTimeout(TIMEOUT_MS, exchange(), () => this.#fail("It did not answer."));
    } finally {
      this.#waiters.delete(id);
    }
  }

  async #connect(): Promise<WebSocket> {
    // A signal that fired later would also cut the open socket, so this one is called off.
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(), TIMEOUT_MS);
    const response = await fetch(toHttpUrl(this.#url), {
      headers: { Upgrade: "websocket", "User-Agent": "Tableside" },
      redirect: "manual",
      signal: abort.signal,
    }).catch(() => undefined);
    clearTimeout(timer);
    const socket = response?.webSocket;
    if (!socket) {
      await response?.body?.cancel().catch(() => undefined);
      throw this.#fail(response ? `It answered HTTP ${response.status}.` : "It is unreachable.");
    }
    socket.accept();
    socket.addEventListener("message", ({ data }) => this.#receive(data));
    for (const type of ["close", "error"] as const)
      socket.addEventListener(type, () => void this.#fail("It cut the connection."));
    this.#socket = socket;
    if (this.#failure) this.close();
    return socket;
  }

  #send(message: unknown[]): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  #receive(data: unknown): void {
    this.#receivedLength += typeof data === "string" ? data.length : MAX_MESSAGE_LENGTH;
    if (this.#receivedLength > MAX_CONNECTION_LENGTH) this.#fail("It sent too much.");
    if (this.#failure || typeof data !== "string" || data.length > MAX_MESSAGE_LENGTH) return;
    const [type, id = "", ...rest] = relayMessage.safeParse(parseJson(data)).data ?? [];
    if (type === "AUTH") this.#challenge = id;
    const waiter = this.#waiters.get(id);
    if (!waiter) return;
    const { events } = waiter;
    const reason = rest.findLast((part) => typeof part === "string") ?? "";
    if (type === "EVENT") {
      const event = signedEvent.safeParse(rest[0]).data;
      if (event && events.length < PAGE_SIZE) events.push(event);
    } else if (type === "EOSE" || type === "OK" || type === "CLOSED") {
      this.#waiters.delete(id);
      waiter.resolve({ isAccepted: type === "EOSE" || rest[0] === true, reason, events });
    }
  }

  #fail(cause: string): RelayError {
    const failure = (this.#failure ??= new RelayError(cause));
    for (const waiter of this.#waiters.values()) waiter.reject(failure);
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.close(1000);
    return failure;
  }

  #report(error: unknown): undefined {
    if (!(error instanceof RelayError)) throw error;
    // The rest of a relay's address may hold a token.
    log("warn", "nostr.relay_failed", { host: new URL(this.#url).host, problem: error.message });
    return undefined;
  }
}

/** Runs `work` with each relay at once, and closes them all afterwards. */
export async function withRelays<T>(
  urls: string[],
  authenticate: Authenticate | undefined,
  work: (relays: Relay[]) => Promise<T>,
): Promise<T> {
  const relays = urls.map((url) => new Relay(url, authenticate));
  try {
    return await work(relays);
  } finally {
    for (const relay of relays) relay.close();
  }
}
