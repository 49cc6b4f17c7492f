import { DurableObject } from "cloudflare:workers";
import type { PageContext } from "../auth/pages.ts";
import { rpcError } from "../mcp/rpc-error.ts";
import { getErrorMessage, log } from "../support/log.ts";
import { NEAR_RESY, pickShard } from "../support/placement.ts";
import { app } from "./app.ts";

/** They store nothing, so this can change at any time. */
const HANDLER_COUNT = 16;

interface BufferedResponse extends ResponseInit {
  body: ArrayBuffer;
}

function isTokenRequest({ method, url }: Request): boolean {
  return method === "POST" && new URL(url).pathname === "/token";
}

/** Serves MCP, REST and sign-in, which need more CPU than a Worker has on the free plan. */
export class RequestHandler extends DurableObject<Env> {
  readonly #pendingTokenRequests = new Map<string, Promise<BufferedResponse>>();

  override async fetch(request: Request): Promise<Response> {
    return isTokenRequest(request) ? this.#serveTokenRequest(request) : this.#serve(request);
  }

  async #serve(request: Request): Promise<Response> {
    const waitUntil = (work: Promise<unknown>): void => this.ctx.waitUntil(work);
    return app.fetch(request, this.env, { waitUntil, passThroughOnException() {}, props: {} });
  }

  /**
   * A client with several calls under way refreshes once for each. Identical requests share one
   * answer, because only one of several new refresh tokens would work, and the client might keep
   * another: https://github.com/cloudflare/workers-oauth-provider/issues/214
   */
  async #serveTokenRequest(request: Request): Promise<Response> {
    const { url, headers } = request;
    const text = await request.clone().text();
    const key = JSON.stringify([url, headers.get("Authorization"), headers.get("Origin"), text]);
    const pending =
      this.#pendingTokenRequests.get(key) ??
      this.#serve(request)
        .then(async (response) => ({
          status: response.status,
          headers: [...response.headers],
          body: await response.arrayBuffer(),
        }))
        .finally(() => this.#pendingTokenRequests.delete(key));
    this.#pendingTokenRequests.set(key, pending);
    const { body, ...init } = await pending;
    return new Response(body.slice(0), init);
  }
}

/**
 * One address keeps to one object, which stays warm for it, and the caller limit keeps any address
 * from swamping its object. Identical token requests must meet, so they go by their body.
 */
export async function forwardRequest(c: PageContext): Promise<Response> {
  const request = c.req.raw;
  // An object can answer without reading the body, which would break a streamed one.
  const { method } = request;
  const body = ["GET", "HEAD"].includes(method) ? undefined : await request.arrayBuffer();
  const affinity = (isTokenRequest(request) && body) || (c.req.header("CF-Connecting-IP") ?? "");
  const name = String(await pickShard(affinity, HANDLER_COUNT));
  try {
    const handler = c.env.REQUEST_HANDLER.getByName(name, NEAR_RESY);
    return await handler.fetch(new Request(request, { method, body, redirect: "manual" }));
  } catch (error) {
    if (!request.signal.aborted) log("error", "handler.failed", { error: getErrorMessage(error) });
    return rpcError(
      503,
      "Tableside was interrupted, as by an update or by its Cloudflare plan's daily limit. Send the same request again; that never books twice.",
      { "Retry-After": "2" },
    );
  }
}
