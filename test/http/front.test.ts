/** The Worker passes work on to objects, and holds only the streams. */
import { env } from "cloudflare:workers";
import { describe, expect, it, vi } from "vitest";
import { app } from "../../worker/http/app.ts";
import { WATCHES_URI } from "../../worker/mcp/watch-resource.ts";
import { useReceiver, watchingDiner } from "../diner/watches/support.ts";
import { DEMO } from "../support/browser.ts";
import { callTool, GENERATIONS } from "../support/clients.ts";
import { signIn, standing } from "../support/diner.ts";
import { post } from "../support/raw.ts";
import { configure, FRIDAY, fetchWorker, useWorld, world } from "../support/world.ts";

useWorld();
useReceiver();

/** Puts a stand-in in place of the objects, and returns the names that are asked for. */
function replaceHandlers(fetch = async (_: Request) => new Response("passed on")) {
  const names = [];
  configure({ REQUEST_HANDLER: { getByName: (name) => (names.push(name), { fetch }) } });
  return names;
}

describe("the Worker", () => {
  const routes = app.routes.filter(
    ({ method, path }) => method !== "OPTIONS" && !path.endsWith("*"),
  );
  const requests = [...new Set(routes.map(({ method, path }) => `${method} ${path}`))];

  it.each(requests)("passes on %s, within the caller limit", async (route) => {
    const [method, path] = route.replace("ALL", "POST").split(" ");
    replaceHandlers();
    expect(await (await fetchWorker(path, { method })).text()).toBe("passed on");
    configure({ CALLER_LIMIT: { limit: async () => ({ success: false }) } });
    expect((await fetchWorker(path, { method })).status).toBe(429);
  });

  it("spends no object request on an unknown path, a refused one or /health", async () => {
    const names = replaceHandlers();
    const responses = [
      await fetchWorker("/wp-login.php"),
      await fetchWorker("/mcp", { headers: { Origin: "https://other.example" } }),
      await fetchWorker("/token", { method: "POST", body: " ".repeat(300_000) }),
      await fetchWorker("/health"),
    ];
    expect([responses.map(({ status }) => status), names]).toEqual([[404, 403, 413, 200], []]);
  });

  it("spreads callers over the objects, and keeps each caller on one", async () => {
    const names = replaceHandlers();
    for (const n of [...Array(100).keys(), 0])
      await fetchWorker("/llms.txt", { headers: { "CF-Connecting-IP": `203.0.113.${n}` } });
    expect([new Set(names).size, names.at(-1)]).toEqual([16, names[0]]);
  });

  it("says to try again when an object is interrupted", async () => {
    replaceHandlers(() => Promise.reject(new Error("Durable Object reset")));
    const response = await post({ id: 1, method: "ping" });
    expect([response.status, response.headers.get("Retry-After"), await response.text()]).toEqual([
      503,
      "2",
      expect.stringContaining("same request again"),
    ]);
  });

  it("asks for the handlers and the gateway in eastern North America", async () => {
    const [handlers, gateway] = [env.REQUEST_HANDLER, env.RESY_GATEWAY].map((namespace) => ({
      getByName: vi.fn((...args) => namespace.getByName(...args)),
    }));
    configure({ RESY_GATEWAY: gateway });
    await callTool("get_restaurant", { restaurant_id: 102 });
    configure({ REQUEST_HANDLER: handlers });
    await (await fetchWorker("/llms.txt")).text();
    for (const { getByName } of [handlers, gateway])
      expect(getByName).toHaveBeenLastCalledWith(expect.any(String), { locationHint: "enam" });
  });

  it("holds a subscription's stream after the object has finished answering", async () => {
    const diner = await watchingDiner();
    const { watch } = await diner.watch({ date: FRIDAY });
    const inPlace = world.env.REQUEST_HANDLER.getByName();
    replaceHandlers(async (request) => {
      const response = await inPlace.fetch(request);
      return new Response(await response.arrayBuffer(), response);
    });
    const updates = [];
    diner.client.setNotificationHandler("notifications/resources/updated", ({ params }) => {
      updates.push(params.uri);
    });
    const subscription = await diner.client.listen({ resourceSubscriptions: [WATCHES_URI] });
    await diner.call("cancel_watch", { watch_id: watch.watch_id });
    expect([await subscription.closed, updates]).toEqual(["graceful", [WATCHES_URI]]);
  });
});

describe("in real objects", () => {
  it.each(GENERATIONS)("the %s client signs in and books", async (generation) => {
    configure({ REQUEST_HANDLER: env.REQUEST_HANDLER });
    const diner = await signIn(DEMO, generation);
    expect([(await diner.book()).success, standing().length]).toEqual([true, 1]);
  });

  it("refreshes that overlap get the same tokens, which work", async () => {
    configure({ REQUEST_HANDLER: env.REQUEST_HANDLER });
    const { kept } = await signIn();
    const refresh = async (refresh_token) => {
      const fields = {
        grant_type: "refresh_token",
        refresh_token,
        client_id: kept.client.client_id,
      };
      const body = new URLSearchParams(fields);
      return (await fetchWorker("/token", { method: "POST", body })).json();
    };
    const answers = await Promise.all([1, 2, 3].map(() => refresh(kept.tokens.refresh_token)));
    expect(answers).toEqual([answers[0], answers[0], answers[0]]);
    expect(await refresh(answers[0].refresh_token)).toHaveProperty("access_token");
  });
});
