/** The relay and its one restaurant, as a Worker. `npm start -- --nostr` runs it. */
import { DurableObject } from "cloudflare:workers";
import type { NostrRelay } from "@nostr-relay/core";
import type { Event } from "nostr-tools/pure";
import { acceptConnection, createRelay } from "./relay.ts";
import { answerByScript, buildCatalogue, openIfOurs } from "./restaurant.ts";

interface RelayEnv {
  RELAY: DurableObjectNamespace<SandboxRelay>;
}

export class SandboxRelay extends DurableObject<RelayEnv> {
  readonly #relay: NostrRelay;

  constructor(ctx: DurableObjectState, env: RelayEnv) {
    super(ctx, env);
    const { kv } = ctx.storage;
    const storage = {
      list: () => Array.from(kv.list<Event>(), ([, event]) => event),
      put: (key: string, event: Event) => kv.put(key, event),
    };
    this.#relay = createRelay(storage, async (event) => {
      const message = openIfOurs(event);
      const answer = message && answerByScript(message);
      if (answer) await this.#relay.handleEvent(answer);
    });
    void ctx.blockConcurrencyWhile(async () => {
      for (const event of buildCatalogue()) await this.#relay.handleEvent(event);
    });
  }

  override fetch(request: Request): Response {
    if (request.headers.get("Upgrade") === "websocket") return acceptConnection(this.#relay);
    return new Response("This is a Nostr relay. Connect with a WebSocket.", { status: 426 });
  }
}

export default {
  fetch: (request, env) => env.RELAY.getByName("relay").fetch(request),
} satisfies ExportedHandler<RelayEnv>;
