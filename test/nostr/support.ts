/** Real relays behind the tests' `fetch`, and Nostr turned on in the Worker and its objects. */
import { runInDurableObject } from "cloudflare:test";
import { npubEncode } from "nostr-tools/nip19";
import { getPublicKey } from "nostr-tools/pure";
import { beforeEach, onTestFinished } from "vitest";
import { getConfig } from "../../worker/config.ts";
import { receiver, useReceiver, watchingDiner } from "../diner/watches/support.ts";
import { acceptConnection, createRelay } from "../sandbox/nostr/relay.ts";
import {
  answerByScript,
  buildCatalogue,
  openIfOurs,
  RESTAURANT_KEY,
} from "../sandbox/nostr/restaurant.ts";
import { gatewayObject } from "../support/budget.ts";
import { configure, FRIDAY, useWorld, world } from "../support/world.ts";

export const keyOf = (seed: number) =>
  new Uint8Array(32)
    .fill(1)
    .fill(seed, 31)
    .fill(seed >> 8, 30, 31);
export const idOf = (key) => `nostr:${npubEncode(getPublicKey(key))}`;
export const RESTAURANT = { id: idOf(RESTAURANT_KEY), pubkey: getPublicKey(RESTAURANT_KEY) };

export class TestRelay {
  /** An event that is put here directly is served unchecked, as by a dishonest relay. */
  readonly events = new Map();
  connections = 0;
  openSockets = 0;
  /** Stands in for the relay while it is set. */
  fault: (() => Response | Promise<Response>) | undefined;
  readonly url: string;
  readonly core;

  constructor(name: string, hostname?: string) {
    this.url = `ws://127.0.0.1:9/relays/${name}`;
    const storage = {
      list: () => [...this.events.values()],
      put: (key, event) => this.events.set(key, event),
    };
    this.core = createRelay(storage, (event) => this.#deliver(event), hostname);
    const disconnect = this.core.handleDisconnect.bind(this.core);
    this.core.handleDisconnect = (client) => ((this.openSockets -= 1), disconnect(client));
    nostr.all.push(this);
  }

  async publish(...events) {
    for (const event of events) {
      const { success, message } = await this.core.handleEvent(event);
      if (!success) throw new Error(message);
    }
  }

  plant(...events) {
    for (const event of events) this.events.set(crypto.randomUUID(), event);
  }

  connect() {
    this.connections += 1;
    if (this.fault) return this.fault();
    this.openSockets += 1;
    return acceptConnection(this.core);
  }

  async #deliver(event) {
    const message = openIfOurs(event);
    if (!message) return;
    nostr.inbox.push(message);
    const answer = nostr.isScripted && answerByScript(message);
    if (answer) await this.publish(answer);
  }
}

/** `inbox` has each message that has reached the restaurant, once for each new wrap. */
export const nostr = {
  all: [] as TestRelay[],
  relay: undefined as TestRelay,
  inbox: [],
  isScripted: true,
};

export const DOWN = () => new Response(null, { status: 503 });

/** A relay that does whatever `respond` does with each message. */
export function actAsRelay(respond: (message, socket: WebSocket) => unknown) {
  return () => {
    const { 0: client, 1: server } = new WebSocketPair();
    server.accept();
    server.addEventListener("message", ({ data }) => void respond(JSON.parse(data), server));
    return new Response(null, { status: 101, webSocket: client });
  };
}

/** A Durable Object's settings cannot be replaced from outside, so this edits what it has parsed. */
export async function setRelays(urls: string[]) {
  configure({ NOSTR_RELAYS: urls.join() });
  const config = await runInDurableObject(gatewayObject(), (object) => getConfig(object.env));
  config.nostrRelays = urls;
  onTestFinished(() => void (config.nostrRelays = []));
}

export async function startRelay() {
  Object.assign(nostr, { all: [], inbox: [], isScripted: true });
  nostr.relay = new TestRelay("main");
  const next = world.intercept;
  world.intercept = (request) =>
    nostr.all.find(({ url }) => url.replace("ws", "http") === request.url)?.connect() ??
    next?.(request);
  await setRelays([nostr.relay.url]);
  await nostr.relay.publish(...buildCatalogue());
}

export function useNostr() {
  useWorld();
  useReceiver();
  beforeEach(startRelay);
}

export const GUEST = { name: "Ada Quill", phone: "(212) 555-0177" };
export const TABLE = {
  restaurant_id: RESTAURANT.id,
  date: FRIDAY,
  time: "7 pm",
  party_size: 2,
  ...GUEST,
};

export async function requestingDiner(options = {}) {
  const diner = await watchingDiner(options);
  const ask = (args = {}) => diner.call("request_table", { ...TABLE, ...args });
  return {
    ...diner,
    ask,
    /** Asks, and agrees to the statement. */
    request: async (args = {}) => ask({ ...args, consent_id: (await ask(args)).consent_id }),
    latest: async () => (await diner.call("list_table_requests")).requests[0],
    answer: ({ request_id }, action) => diner.call("answer_table_request", { request_id, action }),
  };
}

export const alerts = () => receiver.requests.map(({ body }) => JSON.parse(body));
