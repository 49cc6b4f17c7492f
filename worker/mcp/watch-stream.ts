/**
 * Holds a client's event stream open and writes a diner's watch changes to it. This runs in the
 * Worker, on a hibernating WebSocket to the diner's object, because an object that held the stream
 * would stay awake and use most of the free plan's daily allowance.
 */
import * as z from "zod";
import { getDiner, type WatchSummary, watchSummarySchema } from "../diner/diner.ts";

const KEEP_ALIVE_MS = 15_000;
const PLAN_HEADER = "Tableside-Stream-Plan";
const STREAM_HEADERS = {
  "Content-Type": "text/event-stream",
  "Cache-Control": "no-cache, no-transform",
  "X-Accel-Buffering": "no",
};

/** What an object tells the Worker to write. The texts are whole server-sent events. */
const streamPlan = z.object({
  dinerId: z.string(),
  /** The version of the watches that the client has been told of. */
  version: z.number(),
  opening: z.string(),
  /** Written at each change. Without it, the stream ends at the first change. */
  update: z.string().optional(),
  closing: z.string().optional(),
});
export type StreamPlan = z.infer<typeof streamPlan>;

export function respondWithPlan(plan: StreamPlan): Response {
  return Response.json(plan, { headers: { [PLAN_HEADER]: "1" } });
}

export function respondWithEvents(body: BodyInit): Response {
  return new Response(body, { headers: STREAM_HEADERS });
}

/**
 * Calls `onSummary` with the current state, then on each change, and with undefined if the
 * connection is lost. Returns a function that unsubscribes.
 */
async function subscribeToWatches(
  env: Env,
  dinerId: string,
  onSummary: (summary: WatchSummary | undefined) => void,
): Promise<() => void> {
  const { webSocket } = await getDiner(env, dinerId).fetch("https://diner.invalid/", {
    headers: { Upgrade: "websocket" },
  });
  if (!webSocket) throw new Error("The diner's object refused a WebSocket.");
  webSocket.addEventListener("message", ({ data }) => {
    const summary =
      typeof data === "string" ? watchSummarySchema.safeParse(JSON.parse(data)).data : undefined;
    if (summary) onSummary(summary);
  });
  for (const event of ["close", "error"] as const)
    webSocket.addEventListener(event, () => onSummary(undefined));
  webSocket.accept();
  return () => webSocket.close(1000);
}

/** The stream also ends once no watch is active. */
function openStream(env: Env, plan: StreamPlan): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  const ended = Promise.withResolvers<void>();
  let isOpen = true;
  return new ReadableStream({
    async start(stream) {
      const write = (text = ""): void => {
        if (isOpen && text) stream.enqueue(encoder.encode(text));
      };
      let { version } = plan;
      write(plan.opening);
      const unsubscribe = await subscribeToWatches(env, plan.dinerId, (summary) => {
        const hasChanged = summary !== undefined && summary.version !== version;
        version = summary?.version ?? version;
        if (hasChanged) write(plan.update);
        if (!summary?.active || (hasChanged && !plan.update)) ended.resolve();
      });
      const keepAlive = setInterval(() => write(": keepalive\n\n"), KEEP_ALIVE_MS);
      void ended.promise.then(() => {
        clearInterval(keepAlive);
        write(plan.closing);
        if (isOpen) stream.close();
        isOpen = false;
        unsubscribe();
      });
    },
    cancel() {
      isOpen = false;
      ended.resolve();
    },
  });
}

/** Turns an object's plan into the stream that it describes. Any other response is left alone. */
export async function holdStreamIfPlanned(env: Env, response: Response): Promise<Response> {
  if (!response.headers.has(PLAN_HEADER)) return response;
  return respondWithEvents(openStream(env, streamPlan.parse(await response.json())));
}
