import { evictDurableObject, runDurableObjectAlarm, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, it, vi } from "vitest";
import { setRelays } from "../nostr/support.ts";
import { connect, GENERATIONS } from "../support/clients.ts";
import { modelBytesOf } from "../support/model-bytes.ts";
import { initialize, post } from "../support/raw.ts";
import { day, FRIDAY, fetchWorker, passSeconds, useWorld, world } from "../support/world.ts";

useWorld();

const fortnight = { restaurant_id: 103, date: day(1), end_date: day(14), party_size: 2 };

describe.each(GENERATIONS)("the %s client", (generation) => {
  it("lists every tool with a title, an output schema and all three annotations", async () => {
    await setRelays(["ws://127.0.0.1:9/unused"]);
    const { client, transport } = await connect(generation);
    expect(transport.sessionId !== undefined).toBe(generation === "2025");
    const { tools } = await client.listTools();
    expect(tools.map((tool) => tool.name)).toEqual(
      expect.arrayContaining([
        "check_availability",
        "compare_availability",
        "search_restaurants",
        "get_restaurant",
      ]),
    );
    const hint = expect.any(Boolean);
    for (const tool of tools) {
      expect(tool).toMatchObject({
        title: expect.any(String),
        outputSchema: { type: "object" },
        annotations: { readOnlyHint: hint, destructiveHint: hint, openWorldHint: hint },
      });
    }
  });

  it("gives a model at most 16 kB to read about the tools", async () => {
    const { tools } = await (await connect(generation)).client.listTools();
    expect(modelBytesOf(tools)).toBeLessThanOrEqual(16_000);
  });

  it("gets a protocol error for an unknown tool", async () => {
    const { call } = await connect(generation);
    await expect(call("book_everything")).rejects.toThrow("no tool");
  });

  it("hears the progress of a window", async () => {
    const { call } = await connect(generation);
    const steps = [];
    await call("check_availability", fortnight, {
      onprogress: (step) => steps.push(step.progress),
    });
    expect(steps).toEqual(Array.from({ length: 15 }, (_, step) => step));
  });

  it("stops a window scan by cancelling", async () => {
    const { call } = await connect(generation);
    const info = vi.spyOn(console, "info").mockClear();
    const cancel = new AbortController();
    let [asked, isHeld] = [0, true];
    world.intercept = async (request) => {
      if (!request.url.includes("find")) return;
      asked += 1;
      await vi.waitUntil(() => !isHeld, { interval: 5, timeout: 20_000 });
    };
    const pending = call("check_availability", fortnight, {
      signal: cancel.signal,
      onprogress() {},
    });
    await vi.waitUntil(() => asked === 5, 20_000);
    cancel.abort(new Error("cancelled"));
    await expect(pending).rejects.toThrow("cancelled");
    await call("get_restaurant", { restaurant_id: 103 });
    isHeld = false;
    await vi.waitUntil(
      () => info.mock.calls.some(([line]) => line.includes("check_availability")),
      20_000,
    );
    expect(asked).toBe(5);
  });
});

describe("a 2025-era session", () => {
  const objectOf = (sessionId) => env.MCP_SESSION.get(env.MCP_SESSION.idFromString(sessionId));
  const storageOf = (sessionId) =>
    runInDurableObject(objectOf(sessionId), async (_, { storage }) => ({
      keys: [...(await storage.list()).keys()],
      alarm: await storage.getAlarm(),
    }));
  const ping = (sessionId) => post({ id: 1, method: "ping" }, { "Mcp-Session-Id": sessionId });
  const question = { restaurant_id: 102, date: FRIDAY, party_size: 2 };

  it.each(["2025-03-26", "2025-06-18", "2025-11-25"])("speaks %s", async (version) => {
    expect(await (await initialize({}, version)).text()).toContain(
      `"protocolVersion":"${version}"`,
    );
  });

  it("outlives its object's memory", async () => {
    const { call, transport } = await connect("2025");
    await evictDurableObject(objectOf(transport.sessionId));
    const results = await Promise.all([
      call("check_availability", question),
      call("check_availability", question),
    ]);
    expect(results).toMatchObject([{ success: true }, { success: true }]);
  });

  it("deletes its storage when idle, and its id keeps working", async () => {
    const { call, transport } = await connect("2025");
    const { sessionId } = transport;
    passSeconds(2 * 3600);
    await call("check_availability", question);
    expect(await storageOf(sessionId)).toEqual({
      keys: ["schema_version", "session"],
      alarm: Date.now() + 86_400_000,
    });

    await runDurableObjectAlarm(objectOf(sessionId));
    await evictDurableObject(objectOf(sessionId));
    expect((await call("check_availability", question)).success).toBe(true);
    expect(await storageOf(sessionId)).toEqual({ keys: [], alarm: null });
  });

  it("answers 404 once it is ended, and later leaves nothing behind", async () => {
    const { transport } = await connect("2025");
    const { sessionId } = transport;
    await transport.terminateSession();
    await evictDurableObject(objectOf(sessionId));
    expect((await ping(sessionId)).status).toBe(404);
    await runDurableObjectAlarm(objectOf(sessionId));
    expect(await storageOf(sessionId)).toEqual({ keys: [], alarm: null });
  });

  it.each(["nonsense", "a".repeat(64)])(
    "answers 404 for the id %s, which it did not mint",
    async (sessionId) => {
      expect((await ping(sessionId)).status).toBe(404);
    },
  );

  it("holds no stream open", async () => {
    const { transport } = await connect("2025");
    const headers = { "Mcp-Session-Id": transport.sessionId, Accept: "text/event-stream" };
    expect((await fetchWorker("/mcp", { headers })).status).toBe(405);
  });

  it("keeps apart the answers to two requests that share an id", async () => {
    const headers = { "Mcp-Session-Id": (await connect("2025")).transport.sessionId };
    world.resy.set({ latencyMs: 50 });
    const ask = (restaurant_id) =>
      post(
        {
          id: 9,
          method: "tools/call",
          params: { name: "get_restaurant", arguments: { restaurant_id } },
        },
        headers,
      );
    const streams = [await ask(102), await ask(103)];
    expect(await Promise.all(streams.map((stream) => stream.text()))).toEqual([
      expect.stringContaining("Misi"),
      expect.stringContaining("Copper Ladle"),
    ]);
  });

  it("closes the stream of a cancelled request", async () => {
    const { transport } = await connect("2025");
    const headers = { "Mcp-Session-Id": transport.sessionId };
    world.resy.set({ latencyMs: 200 });
    const stream = await post(
      {
        id: "slow",
        method: "tools/call",
        params: { name: "check_availability", arguments: question },
      },
      headers,
    );
    await post({ method: "notifications/cancelled", params: { requestId: "slow" } }, headers);
    expect(await stream.text()).toBe("");
  });
});
