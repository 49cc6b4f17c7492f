/** Routes a 2025-era MCP request to its session, and serves a newer one statelessly. */

import {
  isInitializeRequest,
  isJsonContentType,
  isLegacyRequest,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import { NEAR_RESY } from "../support/placement.ts";
import type { Caller } from "../tools/context.ts";
import { CALLER_HEADER } from "./caller.ts";
import { noEventStream, rpcError, sessionNotFound } from "./rpc-error.ts";
import { serveModernRequest, serveWithoutSession } from "./stateless.ts";

const ACCEPTED_TYPES = ["application/json", "text/event-stream"];

/** A diner is waiting on these: a tool's result, or the card that shows it. */
const dinersRequest = z.object({ method: z.enum(["tools/call", "resources/read"]) });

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

/**
 * The SDK looks for the two types by name, so it refuses a wildcard that covers them:
 * https://github.com/openai/openai-apps-sdk-examples/issues/183
 */
function expandAccept({ url, method, headers: sent, signal }: Request): Request {
  const headers = new Headers(sent);
  const ranges = (sent.get("Accept") || "*/*")
    .split(",")
    .map((range) => range.split(";")[0]?.trim().toLowerCase());
  const isAccepted = (type: string): boolean =>
    [type, type.replace(/\/.*/, "/*"), "*/*"].some((range) => ranges.includes(range));
  headers.set("Accept", ACCEPTED_TYPES.filter(isAccepted).join(", "));
  headers.delete("Content-Length");
  return new Request(url, { method, headers, signal });
}

async function callSession(
  request: Request,
  env: Env,
  caller: Caller,
  message: unknown,
): Promise<Response> {
  const headers = new Headers(request.headers);
  // A host that starts afresh sometimes still sends its old id.
  const isHandshake = [message].flat().some(isInitializeRequest);
  if (isHandshake) headers.delete("Mcp-Session-Id");
  const id = isHandshake
    ? env.MCP_SESSION.newUniqueId()
    : parseSessionId(env, headers.get("Mcp-Session-Id") ?? "");
  if (!id) return sessionNotFound();
  const body = message === undefined ? undefined : JSON.stringify(message);
  headers.delete("Authorization");
  headers.set(CALLER_HEADER, JSON.stringify(caller));
  const session = env.MCP_SESSION.get(id, NEAR_RESY);
  return session.fetch(request.url, { method: request.method, headers, body });
}

/**
 * Hosts drop the session id (https://github.com/anthropics/claude-ai-mcp/issues/99), and reuse one
 * that they have ended (https://github.com/openai/openai-python/issues/2513). No tool needs a session,
 * so the diner still gets an answer.
 */
async function serveLegacyRequest(
  request: Request,
  env: Env,
  caller: Caller,
  message: unknown,
): Promise<Response> {
  if (!request.headers.get("Mcp-Session-Id") && ![message].flat().some(isInitializeRequest)) {
    if (request.method === "POST") return serveWithoutSession(request, env, caller, message);
    return request.method === "GET"
      ? noEventStream()
      : rpcError(400, "The Mcp-Session-Id header is missing, so there is no session to end.");
  }
  const response = await callSession(request, env, caller, message);
  return response.status === 404 && dinersRequest.safeParse(message).success
    ? serveWithoutSession(request, env, caller, message)
    : response;
}

export async function serveMcp(
  received: Request,
  env: Env,
  caller: Caller,
  parsedBody: unknown,
): Promise<Response> {
  if (!["GET", "POST", "DELETE"].includes(received.method)) return noEventStream();
  const request = expandAccept(received);
  const isLegacy = request.method !== "POST" || (await isLegacyRequest(request, parsedBody));
  return (isLegacy ? serveLegacyRequest : serveModernRequest)(request, env, caller, parsedBody);
}
