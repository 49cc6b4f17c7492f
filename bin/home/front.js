/** A port of the home server. It stays open while runtimes come and go, and streams both ways. */
import { once } from "node:events";
import { request as createRequest, createServer } from "node:http";
import { connect } from "node:net";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { describeBusyPort, LOOPBACK, readPort } from "../servers.js";
import { UsageError } from "../toolchain.js";
import { buildWorkerHeaders, dropOneHopHeaders, findRefusal, parseTarget } from "./guards.js";

/**
 * @typedef {{ path: string, headers: import("./guards.js").Headers, body: Body }} Outgoing
 * @typedef {{ status: number, headers: import("./guards.js").Headers, body: Body }} Reply
 * @typedef {AsyncIterable<Uint8Array>} Body
 * @typedef {(request: Outgoing) => Promise<Reply>} Send
 *
 * @typedef {object} FrontOptions
 * @property {number} port
 * @property {import("./guards.js").Audience} audience
 * @property {() => string | undefined} getRuntimeUrl
 * @property {(request: Outgoing, send: Send) => Promise<Reply>} [translate]
 *
 * @typedef {{ url: string, isBusy: () => boolean, stop: () => void }} Front
 */

const WAIT_FOR_RUNTIME_MS = 20_000;
const WAIT_FOR_REFUSAL_MS = 500;
const SMALL_BODY_BYTES = 32_768;
/** A request that has been open for longer is a stream, which its client will open again. */
const LONGEST_CALL_MS = 30_000;
/** Longer than cloudflared's 90 s, so that it never reuses a connection that is being closed. */
const KEEP_ALIVE_MS = 120_000;

/** @type {(response: import("node:http").ServerResponse, refusal: import("./guards.js").Refusal) => void} */
function refuse(response, { status, message }) {
  response.writeHead(status, { "Content-Type": "application/json", Connection: "close" });
  response.end(JSON.stringify({ jsonrpc: "2.0", id: null, error: { code: -32000, message } }));
}

/**
 * Waits out a restart. Only connecting is tried again, so no request is ever sent twice.
 * @type {(getRuntimeUrl: FrontOptions["getRuntimeUrl"], signal: AbortSignal) => Promise<import("node:net").Socket>}
 */
async function connectToRuntime(getRuntimeUrl, signal) {
  const deadline = Date.now() + WAIT_FOR_RUNTIME_MS;
  while (Date.now() < deadline) {
    const url = getRuntimeUrl();
    const socket =
      url && connect({ host: LOOPBACK, port: Number(new URL(url).port), noDelay: true });
    if (socket && (await once(socket, "connect").catch(() => false))) return socket;
    await sleep(100, undefined, { signal });
  }
  throw new Error("No runtime is listening.");
}

/**
 * workerd resets the connection after refusing a large body unread, and Node loses the refusal if
 * it is writing just then. So the Worker gets a moment to refuse before the bulk is sent.
 * @param {Body} body
 * @param {Promise<unknown>} answered
 */
async function* pauseIfLarge(body, answered) {
  let bytes = 0;
  for await (const chunk of body) {
    const isCrossing = bytes <= SMALL_BODY_BYTES && bytes + chunk.length > SMALL_BODY_BYTES;
    bytes += chunk.length;
    if (isCrossing && (await Promise.race([answered, sleep(WAIT_FOR_REFUSAL_MS)]))) return;
    yield chunk;
  }
}

/** @type {(options: FrontOptions, method: string | undefined, signal: AbortSignal) => Send} */
const createSender =
  ({ getRuntimeUrl }, method, signal) =>
  async ({ path, headers, body }) => {
    const socket = await connectToRuntime(getRuntimeUrl, signal);
    if (signal.aborted) socket.destroy();
    const request = createRequest({
      createConnection: () => socket,
      method,
      path,
      headers,
      signal,
    });
    /** @type {Promise<import("node:http").IncomingMessage[]>} */
    const answered = once(request, "response");
    request.flushHeaders();
    pipeline(pauseIfLarge(body, answered), request).catch(() => {});
    const [reply] = await answered;
    if (!reply?.statusCode) throw new Error("The runtime sent no status.");
    return { status: reply.statusCode, headers: dropOneHopHeaders(reply.headers), body: reply };
  };

/** @type {(options: FrontOptions, ...exchange: Parameters<import("node:http").RequestListener>) => Promise<void>} */
async function forward(options, request, response) {
  const { audience, translate } = options;
  const target = request.url ?? "";
  const refusal = findRefusal(audience, target, request.headers);
  if (refusal) {
    refuse(response, refusal);
    return;
  }

  const hangUp = new AbortController();
  response.once("close", () => hangUp.abort());
  const send = createSender(options, request.method, hangUp.signal);
  const { pathname, search } = parseTarget(target);
  const outgoing = {
    path: pathname + search,
    headers: buildWorkerHeaders(audience, request.headers),
    body: request.iterator({ destroyOnReturn: false }),
  };
  const reply = await (translate ? translate(outgoing, send) : send(outgoing));
  response.writeHead(reply.status, reply.headers).flushHeaders();
  await pipeline(reply.body, response);
  // A caller that is still sending cannot read the answer until the rest has been taken.
  request.resume();
}

/** @type {(options: FrontOptions) => Promise<Front>} */
export async function startFront(options) {
  /** @type {Map<object, number>} */
  const startTimes = new Map();
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    startTimes.set(request, Date.now());
    response.once("close", () => startTimes.delete(request));
    forward(options, request, response).catch(() => {
      if (response.headersSent) return void response.destroy();
      const message =
        "Tableside's runtime is restarting, and this request may or may not have been carried out. Try again in a minute.";
      return refuse(response, { status: 503, message });
    });
  });
  await once(server.listen(options.port, LOOPBACK), "listening").catch(() => {
    throw new UsageError(describeBusyPort(options.port));
  });
  return {
    url: `http://${LOOPBACK}:${readPort(server)}`,
    isBusy: () => [...startTimes.values()].some((at) => Date.now() - at < LONGEST_CALL_MS),
    stop: () => server.close().closeAllConnections(),
  };
}
