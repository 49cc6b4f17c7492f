/** A real MCP client for the Worker, and a bare one for the sandbox's Resy. */
import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";

export const GENERATIONS = { 2026: "auto", 2025: "legacy" };

/** A new address for each request lifts the caller limit. */
export function fetchAsAnyone(url, init = {}) {
  const headers = new Headers(init.headers);
  headers.set("CF-Connecting-IP", `10.${randomInt(256)}.${randomInt(256)}.${randomInt(256)}`);
  return fetch(url, { ...init, headers });
}

export async function connect({ url }, mode = "auto", authProvider, fetch = fetchAsAnyone) {
  const client = new Client({ name: "bench", version: "1" }, { versionNegotiation: { mode } });
  const transport = new StreamableHTTPClientTransport(new URL("/mcp", url), {
    fetch,
    authProvider,
  });
  await client.connect(transport);
  const { tools } = await client.listTools();
  const ask = async (name, args) =>
    (await client.callTool({ name, arguments: args })).structuredContent;
  /** A quick failure must not pass for a quick answer. */
  async function call(name, args) {
    const result = await ask(name, args);
    assert.ok(result.success, result.message);
    return result;
  }
  return { client, transport, tools, ask, call };
}

/** The day so many days from now in New York. */
export function day(offset: number) {
  const today = new Date().toLocaleDateString("sv", { timeZone: "America/New_York" });
  return new Date(Date.parse(today) + offset * 86_400_000).toISOString().slice(0, 10);
}

/** One of 4,000 one-day questions about a restaurant that always has tables. */
export function question(n: number) {
  const time = `${17 + (Math.floor(n / 1000) % 4)}:00`;
  return {
    restaurant_id: 103,
    date: day(1 + (n % 50)),
    party_size: 1 + (Math.floor(n / 50) % 20),
    time,
  };
}

export function resyOf({ sandboxUrl }) {
  async function read(path, body) {
    const headers = {
      Authorization: 'ResyAPI api_key="SandboxKey0000000000000000000001"',
      ...(body && { "Content-Type": "application/json" }),
    };
    const response = await fetch(sandboxUrl + path, {
      headers,
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    });
    assert.equal(response.status, 200);
    return response.json();
  }
  return {
    find: (id, date) => read(`/4/find?venue_id=${id}&day=${date}&party_size=2`),
    venue: (id) => read(`/3/venue?id=${id}`),
    calendar: (id, from, to) =>
      read(`/4/venue/calendar?venue_id=${id}&num_seats=2&start_date=${from}&end_date=${to}`),
    search: (query) =>
      read("/3/venuesearch/search", { query, page: 1, per_page: 10, types: ["venue"] }),
  };
}
