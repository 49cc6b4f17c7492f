/** What real hosts have been seen to send, which the protocol does not allow. */
import { describe, expect, it } from "vitest";
import { connect } from "../support/clients.ts";
import { signIn, standing } from "../support/diner.ts";
import { initialize, post } from "../support/raw.ts";
import { FRIDAY, fetchWorker, useWorld } from "../support/world.ts";

useWorld();

const callOf = (name, args = {}) => ({
  id: 1,
  method: "tools/call",
  params: { name, arguments: args },
});
const MISI = callOf("check_availability", { restaurant_id: 102, date: FRIDAY, party_size: 2 });
const CARD = {
  id: 1,
  method: "resources/read",
  params: { uri: "ui://widget/restaurant-reservation.html" },
};

async function resultOf(pending: Promise<Response>) {
  const text = await (await pending).text();
  return JSON.parse(/^data: (.+)/m.exec(text)?.[1] ?? text).result;
}

describe("with no session id", () => {
  it.each([{}, { "Mcp-Session-Id": "" }, { "Mcp-Protocol-Version": "2025-06-18" }])(
    "lists and calls tools, with the headers %j",
    async (headers) => {
      expect((await post({ method: "notifications/initialized" }, headers)).status).toBe(202);
      const { tools } = await resultOf(post({ id: 1, method: "tools/list" }, headers));
      expect(tools.map(({ name }) => name)).toContain("check_availability");
      expect((await resultOf(post(MISI, headers))).structuredContent.total_slots).toBeGreaterThan(
        0,
      );
    },
  );

  it("still needs a token to book, and books with one", async () => {
    const diner = await signIn();
    const make = callOf("make_reservation", { quote_id: (await diner.prepare()).quote_id });
    expect((await post(make)).status).toBe(401);
    const Authorization = `Bearer ${diner.kept.tokens.access_token}`;
    const { structuredContent } = await resultOf(post(make, { Authorization }));
    expect([structuredContent.success, standing().length]).toEqual([true, 1]);
  });

  it("has no stream to open and no session to end", async () => {
    const statusOf = async (method) => (await fetchWorker("/mcp", { method })).status;
    expect([await statusOf("GET"), await statusOf("DELETE")]).toEqual([405, 400]);
  });
});

it("answers a call and serves the card under an id that has ended or is unknown", async () => {
  const { transport } = await connect("2025");
  const { sessionId } = transport;
  await transport.terminateSession();
  for (const id of [sessionId, "from-another-server"]) {
    const headers = { "Mcp-Session-Id": id };
    expect((await resultOf(post(MISI, headers))).structuredContent.success).toBe(true);
    expect((await resultOf(post(CARD, headers))).contents[0].text).toContain("<html");
    expect((await post({ id: 1, method: "tools/list" }, headers)).status).toBe(404);
  }
});

describe("the Accept header", () => {
  it.each(["*/*", "", "application/json, text/plain, */*;q=0.8", "application/*, TEXT/*"])(
    "may be %j, with a session or without",
    async (Accept) => {
      const handshake = await initialize({ Accept });
      const session = { "Mcp-Session-Id": handshake.headers.get("Mcp-Session-Id") };
      expect(await handshake.text()).toContain("serverInfo");
      for (const headers of [{ Accept, ...session }, { Accept }])
        expect((await resultOf(post(MISI, headers))).structuredContent.success).toBe(true);
    },
  );

  it("is refused if it rules out the answer's type", async () => {
    expect((await initialize({ Accept: "text/html" })).status).toBe(406);
  });
});
