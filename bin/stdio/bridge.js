/** Carries MCP messages of either protocol generation between stdio and the server's HTTP. */
import {
  INTERNAL_ERROR,
  isJSONRPCNotification,
  isJSONRPCRequest,
  isJSONRPCResponse,
  PROTOCOL_VERSION_META_KEY,
  StreamableHTTPClientTransport,
} from "@modelcontextprotocol/client";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { parseJson, readField, readText } from "../json.js";
import { Connection, NotSignedIn } from "./connection.js";

/**
 * @typedef {import("@modelcontextprotocol/client").JSONRPCMessage} Message
 * @typedef {import("@modelcontextprotocol/client").JSONRPCRequest} Request
 * @typedef {import("@modelcontextprotocol/client").JSONRPCResponse} Response
 */

const CUT_OFF =
  "The connection to Tableside broke before it answered. Ask again; after a booking or a cancellation, check list_reservations first.";

const RECONNECTION = {
  initialReconnectionDelay: 1000,
  reconnectionDelayGrowFactor: 2,
  maxReconnectionDelay: 30_000,
  maxRetries: Number.POSITIVE_INFINITY,
};

/** @type {(request: Request) => boolean} */
const isStateless = ({ params }) =>
  readText(params?._meta, PROTOCOL_VERSION_META_KEY) !== undefined;

/**
 * The server asks OpenAI's clients to sign in with a tool result, in place of HTTP 401.
 * @type {(response: Response) => boolean}
 */
const asksForSignIn = (response) =>
  "result" in response && readField(response.result._meta, "mcp/www_authenticate") !== undefined;

/** @type {(request: Request, error: unknown) => Response} */
function buildFailure(request, error) {
  const { id, method } = request;
  if (error instanceof NotSignedIn && method === "tools/call") {
    const result = { content: [{ type: "text", text: error.message }], isError: true };
    const generation = isStateless(request) && { resultType: "complete" };
    return { jsonrpc: "2.0", id, result: { ...result, ...generation } };
  }
  // The transport keeps the body of an HTTP error, in which the server has named the cause.
  const refusal = readField(parseJson(readText(readField(error, "data"), "text") ?? ""), "error");
  const code = readField(refusal, "code");
  // fetch reports every network fault as a TypeError.
  const cause = error instanceof TypeError ? undefined : readText(refusal ?? error, "message");
  return {
    jsonrpc: "2.0",
    id,
    error: { code: typeof code === "number" ? code : INTERNAL_ERROR, message: cause ?? CUT_OFF },
  };
}

class Bridge {
  /** @type {Map<unknown, { request: Request, cancel: AbortController, settle?: (response: Response) => void }>} */
  #calls = new Map();
  #client = new StdioServerTransport();
  #connection;
  #server;

  /** @param {Connection} connection */
  constructor(connection) {
    this.#connection = connection;
    // The connection chooses the real address, which can change when the server restarts.
    this.#server = new StreamableHTTPClientTransport(new URL("http://localhost/mcp"), {
      fetch: (_, init = {}) => connection.fetch(init),
      reconnectionOptions: RECONNECTION,
    });
  }

  /** Resolves when the client has gone. */
  async run() {
    /* oxlint-disable unicorn/prefer-add-event-listener -- A transport has only these properties. */
    this.#client.onmessage = (message) => void this.#passToServer(message);
    this.#client.onerror = (error) => console.error(`Ignored a message: ${error.message}`);
    this.#server.onmessage = (message) => this.#passToClient(message);
    const closed = new Promise((resolve) => (this.#client.onclose = () => resolve(undefined)));
    /* oxlint-enable unicorn/prefer-add-event-listener */
    await this.#server.start();
    await this.#client.start();
    await closed;
    await this.#server.close();
  }

  /** @param {Message} message */
  #passToClient(message) {
    if (isJSONRPCResponse(message)) this.#calls.get(message.id)?.settle?.(message);
    else this.#client.send(message).catch(() => {});
  }

  /** @param {Message} message */
  async #passToServer(message) {
    if (isJSONRPCRequest(message)) return this.#answer(message);
    if (isJSONRPCNotification(message) && message.method === "notifications/cancelled") {
      const call = this.#calls.get(message.params?.requestId);
      call?.cancel.abort();
      // Over HTTP, hanging up is how a stateless call is cancelled.
      if (!call || isStateless(call.request)) return undefined;
    }
    return this.#server.send(message).catch((/** @type {unknown} */ error) => {
      console.error(`Could not pass a message on: ${readText(error, "message")}`);
    });
  }

  /**
   * Every request that is not cancelled gets one response, whatever becomes of the server.
   * @param {Request} request
   */
  async #answer(request) {
    const cancel = new AbortController();
    const response = await this.#call(request, cancel)
      .then(async (first) => {
        if (!asksForSignIn(first)) return first;
        await this.#connection.signIn();
        return this.#call(request, cancel);
      })
      .catch((/** @type {unknown} */ error) => buildFailure(request, error));
    this.#calls.delete(request.id);
    const version = readText(readField(response, "result"), "protocolVersion");
    if (request.method === "initialize" && version) this.#server.setProtocolVersion(version);
    if (!cancel.signal.aborted) await this.#client.send(response).catch(() => {});
  }

  /**
   * @param {Request} request
   * @param {AbortController} cancel
   * @returns {Promise<Response>}
   */
  #call(request, cancel) {
    return new Promise((settle, reject) => {
      this.#calls.set(request.id, { request, cancel, settle });
      cancel.signal.addEventListener("abort", reject);
      const onRequestStreamEnd = () => reject(new Error(CUT_OFF));
      this.#server
        .send(request, { requestSignal: cancel.signal, onRequestStreamEnd })
        .catch(reject);
    });
  }
}

/** @type {(server: import("./connection.js").HomeServer, stateDir: string) => Promise<void>} */
export const runBridge = (server, stateDir) => new Bridge(new Connection(server, stateDir)).run();
