/** The whole exchange, over real sockets, with the servers of `npm start -- --nostr`. */
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { getPublicKey } from "nostr-tools/pure";
import { afterAll, beforeAll, expect, it } from "vitest";
import { startWithRelay } from "../../bin/nostr-demo.js";
import { findFreePort } from "../../bin/servers.js";
import { getTag, openIfOurs, RESTAURANT_KEY, wrapAnswer } from "../sandbox/nostr/restaurant.ts";
import { FormBrowser } from "../support/form-browser.ts";
import { oauthStore } from "../support/oauth.ts";
import { scratchFolder } from "./support.ts";

const stateDir = scratchFolder();
const alerts = [];
const channel = createServer((request, response) => {
  void text(request)
    .then((body) => alerts.push(JSON.parse(body)))
    .finally(() => response.end());
});
const chat = new Client({ name: "e2e", version: "1" });
let port;
let servers;

async function start() {
  servers = await startWithRelay({ port, stateDir, quiet: true });
}

async function call(name, args = {}) {
  return (await chat.callTool({ name, arguments: args })).structuredContent;
}

/** Sends the relay one message, and gives the events that come before its last word. */
async function tellRelay(message) {
  const socket = new WebSocket(servers.relayUrl);
  await once(socket, "open");
  const events = [];
  await new Promise((resolve) => {
    socket.addEventListener("message", ({ data }) => {
      const [type, , event] = JSON.parse(data);
      if (type === "EVENT") events.push(event);
      else resolve(type);
    });
    socket.send(JSON.stringify(message));
  });
  socket.close();
  return events;
}

async function readRestaurantInbox() {
  const filter = { kinds: [1059], "#p": [getPublicKey(RESTAURANT_KEY)] };
  return (await tellRelay(["REQ", "inbox", filter])).map(openIfOurs);
}

beforeAll(async () => {
  await once(channel.listen(0, "127.0.0.1"), "listening");
  port = await findFreePort();
  await start();
  const authProvider = oauthStore();
  const transport = new StreamableHTTPClientTransport(new URL("/mcp", servers.url), {
    authProvider,
  });
  await chat.connect(transport);
  await expect(call("list_table_requests")).rejects.toThrow(/unauthorized/i);
  const browser = new FormBrowser(fetch, servers.url);
  await browser.open(authProvider.kept.signInAt);
  await browser.submit("password", { email: "demo@example.com", password: "sandbox-password" });
  await transport.finishAuth(browser.page.location.searchParams);
  await browser.open("/account");
  const url = `http://127.0.0.1:${channel.address().port}/`;
  await browser.submit("channel", { kind: "webhook", url });
});

afterAll(async () => {
  await chat.close();
  await servers?.stop();
  channel.close();
});

it("finds the restaurant, and follows each kind of answer across a restart", async () => {
  const [{ restaurant_id }] = (await call("search_nostr_restaurants", { city: "Duluth" }))
    .restaurants;
  expect((await call("get_menu", { restaurant_id })).total_dishes).toBe(3);
  expect((await call("search_offers", { restaurant_id })).total).toBe(1);
  const tableFor = (party_size) => ({
    restaurant_id,
    date: new Date(Date.now() + (party_size + 1) * 86_400_000).toISOString().slice(0, 10),
    time: "19:00",
    party_size,
    name: "Ada Quill",
    email: "ada@example.com",
  });
  const ids = {};
  for (const size of [2, 3, 5, 7, 9]) {
    const { consent_id } = await call("request_table", tableFor(size));
    const sent = await call("request_table", { ...tableFor(size), consent_id });
    expect(sent.status).toBe("pending");
    ids[size] = sent.request_id;
    await call("list_table_requests");
  }
  const readStatuses = async () =>
    Object.fromEntries(
      (await call("list_table_requests")).requests.map(({ table, status }) => [
        table.party_size,
        status,
      ]),
    );
  const listAlerts = () =>
    alerts.map(({ table, status }) => `${table.party_size} ${status}`).toSorted();
  const first = { 2: "confirmed", 3: "confirmed", 5: "counter_offer", 7: "pending", 9: "declined" };
  expect(await readStatuses()).toEqual(first);
  await expect
    .poll(listAlerts)
    .toEqual(["2 confirmed", "3 confirmed", "5 counter_offer", "9 declined"]);

  await servers.stop();
  await start();
  const requests = await readRestaurantInbox();
  const requestFor = (size) => requests.find((one) => getTag(one, "party_size") === String(size));
  const impostor = { key: new Uint8Array(32).fill(9) };
  await tellRelay(["EVENT", wrapAnswer(requestFor(7), 9902, { status: "confirmed" }, impostor)]);
  await tellRelay(["EVENT", wrapAnswer(requestFor(3), 9902, { status: "cancelled" })]);
  expect((await call("request_table", tableFor(7))).request_id).toBe(ids[7]);
  await call("answer_table_request", { request_id: ids[5], action: "accept" });
  await call("answer_table_request", { request_id: ids[2], action: "cancel" });

  expect(await readStatuses()).toEqual({
    ...first,
    2: "cancelled",
    3: "cancelled",
    5: "confirmed",
  });
  await expect
    .poll(listAlerts)
    .toEqual([
      "2 confirmed",
      "3 cancelled",
      "3 confirmed",
      "5 confirmed",
      "5 counter_offer",
      "9 declined",
    ]);
  const kinds = (await readRestaurantInbox()).map(({ kind }) => kind).toSorted();
  expect(kinds).toEqual([9901, 9901, 9901, 9901, 9901, 9902, 9904]);
});
