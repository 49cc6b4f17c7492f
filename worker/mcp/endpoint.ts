/** Routes a 2025-era MCP request to its session, and serves a newer one statelessly. */

import {
  isInitializeRequest,
  isJsonContentType,
  isLegacyRequest,
} from "@modelcontextprotocol/server";
import { NEAR_RESY } from "../support/placement.ts";
import type { Caller } from "../tools/context.ts";
import { CALLER_HEADER } from "./caller.ts";
import { noEventStream, rpcError, sessionNotFound } from "./rpc-error.ts";
import { serveModernRequest } from "./stateless.ts";

/**
 * Returns the posted JSON, an error response if it is invalid, or undefined if this is not a POST.
 */
export async function readMessage(request: Request): Promise<unknown> {
  if (request.method !== "POST") return undefined;
  if (!isJsonContentType(request.headers.get("Content-Type"))) {
    return rpcError(415, "The Content-Type must be application/json.");
  }
  return request.json().catch(() => {
    const error = { code: -32700, message: "The body is not valid JSON." };
    return Response.json({ jsonrpc: "2.0", id: null, error }, { status: 400 });
  });
}

/** Durable Object ids are signed by their namespace, so we can verify one without storing it. */
function parseSessionId(env: Env, sessionId: string): DurableObjectId | undefined {
  try {
    return env.MCP_SESSION.idFromString(sessionId);
  } catch {
    return undefined;
  }
}

function serveSession(
  request: Request,
  env: Env,
  caller: Caller,
  message: unknown,
): Promise<Response> | Response {
  const headers = new Headers(request.headers);
  const sessionId = headers.get("Mcp-Session-Id");
  // A host that starts afresh sometimes still sends its old id.
  const isHandshake = [message].flat().some(isInitializeRequest);
  if (isHandshake) headers.delete("Mcp-Session-Id");
  else if (sessionId === null) {
    if (request.method === "GET") return noEventStream();
    return rpcError(400, "The Mcp-Session-Id header is missing. Send initialize first.");
  }
  const id = isHandshake ? env.MCP_SESSION.newUniqueId() : parseSessionId(env, sessionId ?? "");
  if (!id) return sessionNotFound();
  const body = message === undefined ? undefined : JSON.stringify(message);
  headers.delete("Content-Length");
  headers.delete("Authorization");
  headers.set(CALLER_HEADER, JSON.stringify(caller));
  const session = env.MCP_SESSION.get(id, NEAR_RESY);
  return session.fetch(request.url, { method: request.method, headers, body });
}

export async function serveMcp(
  request: Request,
  env: Env,
  caller: Caller,
  parsedBody: unknown,
): Promise<Response> {
  if (!["GET", "POST", "DELETE"].includes(request.method)) return noEventStream();
  const isLegacy = request.method !== "POST" || (await isLegacyRequest(request, parsedBody));
  return (isLegacy ? serveSession : serveModernRequest)(request, env, caller, parsedBody);
}
