/** A real relay, from @nostr-relay/core, with the plainest storage that it will take. */
import {
  type Client,
  ClientReadyState,
  type Event,
  EventRepository,
  type Filter,
  type IncomingMessage,
} from "@nostr-relay/common";
import { NostrRelay } from "@nostr-relay/core";
import { matchFilter } from "nostr-tools/filter";
import { isAddressableKind, isReplaceableKind } from "nostr-tools/kinds";
import { sortEvents } from "nostr-tools/pure";
import { z } from "zod";

/** Relays cap their answers, whatever limit is asked for. */
const MAX_PAGE = 100;

const message = z.custom<IncomingMessage>(Array.isArray);

export interface EventStorage {
  list(): Event[];
  put(key: string, event: Event): void;
}

function getKey({ id, kind, pubkey, tags }: Event): string {
  if (!isReplaceableKind(kind) && !isAddressableKind(kind)) return id;
  return `${kind}:${pubkey}:${tags.find(([name]) => name === "d")?.[1] ?? ""}`;
}

class Repository extends EventRepository {
  readonly #storage: EventStorage;
  readonly #onStored: (event: Event) => Promise<void>;

  constructor(storage: EventStorage, onStored: (event: Event) => Promise<void>) {
    super();
    this.#storage = storage;
    this.#onStored = onStored;
  }

  isSearchSupported(): boolean {
    return false;
  }

  async upsert(event: Event): Promise<{ isDuplicate: boolean }> {
    const key = getKey(event);
    const old = this.#storage.list().filter((one) => getKey(one) === key);
    if (sortEvents([...old, event])[0] !== event) return { isDuplicate: true };
    this.#storage.put(key, event);
    await this.#onStored(event);
    return { isDuplicate: false };
  }

  /** It keeps what was deleted too, so it is for the client to honour the request. */
  override async deleteByDeletionRequest(event: Event): Promise<void> {
    await this.upsert(event);
  }

  find(filter: Filter): Event[] {
    const found = this.#storage.list().filter((event) => matchFilter({ ...filter }, event));
    return sortEvents(found).slice(0, Math.min(filter.limit ?? MAX_PAGE, MAX_PAGE));
  }

  async destroy(): Promise<void> {}
}

export function createRelay(
  storage: EventStorage,
  onStored: (event: Event) => Promise<void>,
  hostname?: string,
): NostrRelay {
  const options = { filterResultCacheTtl: 0, eventHandlingResultCacheTtl: 0, hostname };
  return new NostrRelay(new Repository(storage, onStored), options);
}

export function acceptConnection(relay: NostrRelay): Response {
  const { 0: client, 1: server } = new WebSocketPair();
  server.accept();
  const peer: Client = {
    get readyState() {
      return server.readyState === WebSocket.OPEN ? ClientReadyState.OPEN : ClientReadyState.CLOSED;
    },
    send: (data: string) => server.send(data),
  };
  relay.handleConnection(peer);
  server.addEventListener("message", ({ data }) => {
    void relay.handleMessage(peer, message.parse(JSON.parse(String(data))));
  });
  server.addEventListener("close", () => relay.handleDisconnect(peer));
  return new Response(null, { status: 101, webSocket: client });
}
