import { DurableObject } from "cloudflare:workers";
import {
  isInitializeRequest,
  isJSONRPCRequest,
  LATEST_PROTOCOL_VERSION,
  type RequestId,
  WebStandardStreamableHTTPServerTransport,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import { getDiner } from "../diner/diner.ts";
import { FIRST_FORMAT, migrate } from "../support/storage.ts";
import { readCallerHeader, toAuthInfo } from "./caller.ts";
import { ignoreImpliedForms } from "./consent.ts";
import { noEventStream, rpcError, sessionNotFound } from "./rpc-error.ts";
import { createServer } from "./server.ts";
import { serveWithoutSession } from "./stateless.ts";
import { WATCHES_URI } from "./watch-resource.ts";
import { respondWithEvents, respondWithPlan } from "./watch-stream.ts";

const HOUR_MS = 60 * 60 * 1000;
const IDLE_TIMEOUT_MS = 24 * HOUR_MS;
/** How long an ended session keeps answering 404. After that its storage is deleted. */
const ENDED_RETENTION_MS = 30 * 24 * HOUR_MS;

const MIN_RETRY_MS = 2000;
const MAX_RETRY_MS = 5 * 60_000;

const MIGRATIONS = [FIRST_FORMAT];
const RECORD_KEY = "session";
const liveSession = z.object({
  handshake: z.record(z.string(), z.unknown()),
  /** While subscribed to the watches: the last version of them that the client was told of. */
  seenVersion: z.number().optional(),
});
type LiveSession = z.infer<typeof liveSession>;
export const sessionRecord = z.union([z.object({ ended: z.literal(true) }), liveSession]);

const subscription = z.object({
  method: z.enum(["resources/subscribe", "resources/unsubscribe"]),
  params: z.object({ uri: z.literal(WATCHES_URI) }),
});

const UPDATE_EVENT = `event: message\ndata: ${JSON.stringify({
  jsonrpc: "2.0",
  method: "notifications/resources/updated",
  params: { uri: WATCHES_URI },
})}\n\n`;

const cancellation = z.object({
  method: z.literal("notifications/cancelled"),
  params: z.object({ requestId: z.union([z.string(), z.number()]) }),
});

/**
 * Used when an idle session's handshake has been deleted, because hosts do not recover from a 404.
 */
const DEFAULT_HANDSHAKE = {
  protocolVersion: LATEST_PROTOCOL_VERSION,
  capabilities: {},
  clientInfo: { name: "unknown", version: "0" },
};

type Transport = WebStandardStreamableHTTPServerTransport;

/** A 2025-era session: the transport and the handshake, and nothing about the diner. */
export class McpSession extends DurableObject<Env> {
  #transport: Promise<Transport> | undefined;
  /** Requests in progress, and the diner whose token came with each. */
  readonly #pendingRequests = new Map<RequestId, string | undefined>();

  #lastCallAt = 0;

  override async fetch(request: Request): Promise<Response> {
    // Migrating writes a format version, so skip it for a deleted session, which must stay empty.
    if (this.ctx.storage.kv.get(RECORD_KEY)) migrate(this.ctx.storage, MIGRATIONS);
    const record = sessionRecord.safeParse(this.ctx.storage.kv.get(RECORD_KEY)).data;
    if (record && "ended" in record) return sessionNotFound();
    const caller = readCallerHeader(request);
    if (request.method === "GET") {
      return caller.dinerId ? this.#serveStream(record, caller.dinerId) : noEventStream();
    }
    if (request.method === "DELETE") return this.#end();

    const parsedBody: unknown = await request.json();
    if (!request.headers.has("Mcp-Session-Id")) return this.#begin(request, parsedBody);

    this.#lastCallAt = Date.now();
    if (record) await this.#postponeCleanUp();
    this.#transport ??= this.#resume(record?.handshake ?? DEFAULT_HANDSHAKE);
    const transport = await this.#transport;
    const options = { parsedBody, authInfo: toAuthInfo(caller) };
    if (this.#interferesWithAnotherDiner(parsedBody, caller.dinerId)) {
      return rpcError(403, "Only the diner who made a call may answer or cancel it.");
    }
    if (caller.dinerId) await this.#recordSubscription(parsedBody, record, caller.dinerId);
    const id = isJSONRPCRequest(parsedBody) ? parsedBody.id : undefined;
    // The transport routes responses by request id, so a reused id would get another request's
    // response. Serve such a request, and any batch, statelessly.
    const isBatchOfRequests = Array.isArray(parsedBody) && parsedBody.some(isJSONRPCRequest);
    if (isBatchOfRequests || (id !== undefined && this.#pendingRequests.has(id))) {
      return serveWithoutSession(request, this.env, caller, parsedBody);
    }
    if (id !== undefined) this.#pendingRequests.set(id, caller.dinerId);
    const response = await transport.handleRequest(request, options);
    if (id !== undefined && !response.ok) this.#pendingRequests.delete(id);
    // A cancelled request gets no response, so nothing else would ever close its stream.
    const cancelled = cancellation.safeParse(parsedBody).data;
    if (cancelled) {
      transport.closeSSEStream(cancelled.params.requestId);
      this.#pendingRequests.delete(cancelled.params.requestId);
    }
    return response;
  }

  override async alarm(): Promise<void> {
    await this.ctx.storage.deleteAll();
  }

  /** A session's id is not secret, so knowing it must not let one diner accept another's fees. */
  #interferesWithAnotherDiner(body: unknown, dinerId: string | undefined): boolean {
    if ([body].flat().every(isJSONRPCRequest)) return false;
    return [...this.#pendingRequests.values()].some(
      (owner) => owner !== undefined && owner !== dinerId,
    );
  }

  async #recordSubscription(
    body: unknown,
    record: LiveSession | undefined,
    dinerId: string,
  ): Promise<void> {
    const method = subscription.safeParse(body).data?.method;
    if (!method) return;
    const summary =
      method === "resources/subscribe"
        ? await getDiner(this.env, dinerId).getWatchSummary()
        : undefined;
    this.#store({
      handshake: record?.handshake ?? DEFAULT_HANDSHAKE,
      seenVersion: summary?.version,
    });
    await this.#postponeCleanUp();
  }

  /**
   * The event stream is a long poll: it ends at the first change, and the client's reconnection
   * collects the update. So a change is never lost between two connections.
   */
  async #serveStream(record: LiveSession | undefined, dinerId: string): Promise<Response> {
    // A client opens its stream before it subscribes, so tell it to reconnect. The longer it has
    // been idle, the longer it waits.
    const idleRetryMs = Math.round(
      Math.min(Math.max((Date.now() - this.#lastCallAt) / 2, MIN_RETRY_MS), MAX_RETRY_MS),
    );
    if (record?.seenVersion === undefined) return respondWithEvents(`retry: ${idleRetryMs}\n\n`);
    const { version, active } = await getDiner(this.env, dinerId).getWatchSummary();
    const hasUpdate = version !== record.seenVersion;
    if (hasUpdate) this.#store({ ...record, seenVersion: version });
    await this.#postponeCleanUp();
    const retryMs = active > 0 ? MIN_RETRY_MS : idleRetryMs;
    const opening = `retry: ${retryMs}\n\n${hasUpdate ? UPDATE_EVENT : ""}`;
    return active > 0 ? respondWithPlan({ dinerId, version, opening }) : respondWithEvents(opening);
  }

  #store(record: z.infer<typeof sessionRecord>): void {
    migrate(this.ctx.storage, MIGRATIONS);
    this.ctx.storage.kv.put(RECORD_KEY, record);
  }

  async #connect(): Promise<Transport> {
    const transport = new WebStandardStreamableHTTPServerTransport({
      sessionIdGenerator: () => this.ctx.id.toString(),
    });
    const send = transport.send.bind(transport);
    transport.send = (message, options) => {
      if (!("method" in message) && message.id !== undefined)
        this.#pendingRequests.delete(message.id);
      return send(message, options);
    };
    await createServer(this.env).connect(transport);
    ignoreImpliedForms(transport);
    return transport;
  }

  async #begin(request: Request, parsedBody: unknown): Promise<Response> {
    this.#lastCallAt = Date.now();
    this.#transport = this.#connect();
    const response = await (await this.#transport).handleRequest(request, { parsedBody });
    const [message]: unknown[] = [parsedBody].flat();
    if (response.ok && isInitializeRequest(message)) {
      this.#store({ handshake: message.params });
      await this.ctx.storage.setAlarm(Date.now() + IDLE_TIMEOUT_MS);
    }
    return response;
  }

  /** The transport cannot be restored from storage, so this replays the handshake to a new one. */
  async #resume(params: Record<string, unknown>): Promise<Transport> {
    const transport = await this.#connect();
    const replay = new Request("https://session.invalid/", {
      method: "POST",
      headers: {
        Accept: "application/json, text/event-stream",
        "Content-Type": "application/json",
      },
    });
    const parsedBody = { jsonrpc: "2.0", id: "resume", method: "initialize", params };
    await (await transport.handleRequest(replay, { parsedBody })).text();
    return transport;
  }

  /** Moves the alarm at most once an hour, since each move is a billed write. */
  async #postponeCleanUp(): Promise<void> {
    const due = Date.now() + IDLE_TIMEOUT_MS;
    const alarm = await this.ctx.storage.getAlarm();
    if (alarm === null || alarm < due - HOUR_MS) await this.ctx.storage.setAlarm(due);
  }

  async #end(): Promise<Response> {
    this.#store({ ended: true });
    await this.ctx.storage.setAlarm(Date.now() + ENDED_RETENTION_MS);
    await (await this.#transport)?.close();
    this.#transport = undefined;
    return new Response(null, { status: 200 });
  }
}
