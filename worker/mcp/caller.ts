/** The caller travels with each request as the SDK's `authInfo`. A session never remembers one. */
import type { AuthInfo } from "@modelcontextprotocol/server";
import * as z from "zod";
import type { Caller } from "../tools/context.ts";

/**
 * Passes the caller on to a session's Durable Object. Any value that the client sent is
 * overwritten.
 */
export const CALLER_HEADER = "Tableside-Caller";

const callerSchema = z.object({ publicUrl: z.string(), dinerId: z.string().optional() });

export function readCallerHeader(request: Request): Caller {
  return callerSchema.parse(JSON.parse(request.headers.get(CALLER_HEADER) ?? ""));
}

export function toAuthInfo(caller: Caller): AuthInfo {
  return { token: "", clientId: "", scopes: [], extra: { ...caller } };
}

export function readCaller(authInfo: AuthInfo | undefined): Caller {
  return callerSchema.parse(authInfo?.extra);
}
