import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";

/**
 * One request to a loopback port. `fetch` would leave its HTTP client in the server's memory.
 * Rejects with an AbortError if the time runs out.
 * @type {(url: string, options?: { method?: string, timeoutMs?: number }) => Promise<{ status: number, body: string }>}
 */
export async function ask(url, { method, timeoutMs = 3000 } = {}) {
  const signal = AbortSignal.timeout(timeoutMs);
  const [reply] = await once(request(url, { method, signal, agent: false }).end(), "response");
  return { status: reply.statusCode, body: await text(reply) };
}
