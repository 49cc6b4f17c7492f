/** Sends each request to its protocol generation. */
import {
  createMcpHandler,
  isInitializeRequest,
  isJsonContentType,
  isLegacyRequest,
} from "@modelcontextprotocol/server";
import { log } from "../support/log.ts";
import { noEventStream, rpcError, sessionNotFound } from "./rpc-error.ts";
import { createServer } from "./server.ts";

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** An object's id carries its namespace's signature, so one that we minted needs no record. */
function mintedId(env: Env, sessionId: string): DurableObjectId | undefined {
  try {
    return env.MCP_SESSION.idFromString(sessionId);
  } catch {
    return undefined;
  }
}

function serveSession(request: Request, env: Env, message: unknown): Promise<Response> | Response {
  const headers = new Headers(request.headers);
  const sessionId = headers.get("Mcp-Session-Id");
  // A host that starts afresh sometimes still sends its old id.
  const isHandshake = [message].flat().some(isInitializeRequest);
  if (isHandshake) headers.delete("Mcp-Session-Id");
  else if (sessionId === null) {
    if (request.method === "GET") return noEventStream();
    return rpcError(400, "The Mcp-Session-Id header is missing. Send initialize first.");
  }
  const id = isHandshake ? env.MCP_SESSION.newUniqueId() : mintedId(env, sessionId ?? "");
  if (!id) return sessionNotFound();
  const body = message === undefined ? undefined : JSON.stringify(message);
  headers.delete("Content-Length");
  return env.MCP_SESSION.get(id).fetch(request.url, { method: request.method, headers, body });
}

export async function serveMcp(request: Request, env: Env): Promise<Response> {
  if (request.method === "GET" || request.method === "DELETE") {
    return serveSession(request, env, undefined);
  }
  if (request.method !== "POST") return noEventStream();
  if (!isJsonContentType(request.headers.get("Content-Type"))) {
    return rpcError(415, "The Content-Type must be application/json.");
  }
  const parsedBody = parseJson(await request.text());
  if (parsedBody === undefined) {
    const error = { code: -32700, message: "The body is not valid JSON." };
    return Response.json({ jsonrpc: "2.0", id: null, error }, { status: 400 });
  }
  if (await isLegacyRequest(request, parsedBody)) return serveSession(request, env, parsedBody);

  const handler = createMcpHandler(() => createServer(env), {
    legacy: "reject",
    onerror: (error) => log("warn", "mcp.rejected", { error: error.message }),
  });
  return handler.fetch(request, { parsedBody });
}
