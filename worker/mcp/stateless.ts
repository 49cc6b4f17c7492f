/** Serves the requests that need no session: all of 2026-07-28, and 2025-era ones that lack theirs. */
import { createMcpHandler, legacyStatelessFallback } from "@modelcontextprotocol/server";
import * as z from "zod";
import { getDiner, type WatchSummary } from "../diner/diner.ts";
import { log } from "../support/log.ts";
import type { Caller } from "../tools/context.ts";
import { toAuthInfo } from "./caller.ts";
import { createServer } from "./server.ts";
import { WATCHES_URI } from "./watch-resource.ts";
import { respondWithPlan } from "./watch-stream.ts";

const listenRequest = z.object({
  method: z.literal("subscriptions/listen"),
  params: z.object({ notifications: z.object({ resourceSubscriptions: z.array(z.string()) }) }),
});

/** Returns undefined unless the body asks to listen to the watches, and at least one is active. */
async function readSubscribedSummary(
  env: Env,
  dinerId: string | undefined,
  body: unknown,
): Promise<WatchSummary | undefined> {
  const uris = listenRequest.safeParse(body).data?.params.notifications.resourceSubscriptions;
  const summary =
    dinerId && uris?.includes(WATCHES_URI)
      ? await getDiner(env, dinerId).getWatchSummary()
      : undefined;
  return summary?.active ? summary : undefined;
}

export async function serveModernRequest(
  request: Request,
  env: Env,
  caller: Caller,
  parsedBody: unknown,
): Promise<Response> {
  const { dinerId } = caller;
  const summary = await readSubscribedSummary(env, dinerId, parsedBody);
  const canSubscribe =
    summary !== undefined || request.headers.get("Mcp-Method") !== "subscriptions/listen";
  const handler = createMcpHandler(() => createServer(env, canSubscribe), {
    legacy: "reject",
    onerror: (error) => log("warn", "mcp.rejected", { error: error.message }),
  });
  const response = await handler.fetch(request, { parsedBody, authInfo: toAuthInfo(caller) });
  const isStream = response.headers.get("Content-Type") === "text/event-stream";
  if (!summary || !dinerId || !isStream) return response;

  // The SDK writes each of the stream's three events once, here, for the Worker to send in its time.
  handler.notify.resourceUpdated(WATCHES_URI);
  await handler.close();
  const [opening = "", update, closing] = (await response.text()).split(/(?<=\n\n)/);
  return respondWithPlan({ dinerId, version: summary.version, opening, update, closing });
}

/** The client's capabilities are unknown here, so it is never asked to show a form. */
export function serveWithoutSession(
  request: Request,
  env: Env,
  caller: Caller,
  parsedBody: unknown,
): Promise<Response> {
  const serve = legacyStatelessFallback(() => createServer(env));
  return serve(request, { parsedBody, authInfo: toAuthInfo(caller) });
}
