import { describe, expect, it } from "vitest";
import { send } from "../catalog/support.ts";
import { callTool, connect, GENERATIONS } from "../support/clients.ts";
import { signIn } from "../support/diner.ts";
import { configure, FRIDAY, fetchWorker, useWorld, world } from "../support/world.ts";

useWorld();

function rest(tool, args, token?) {
  const query = new URLSearchParams(
    Object.entries(args).flatMap(([name, value]) => [value].flat().map((one) => [name, one])),
  );
  return send(`/v1/${tool}?${query}`, token);
}
const friday = { date: FRIDAY, party_size: 2 };

it.each([
  ["check_availability", { restaurant: "Juniper & Ash", city: "NYC", ...friday }, 200],
  ["check_availability", { restaurant: "Nowhere", ...friday }, 200],
  ["check_availability", { restaurant_id: 102, ...friday, date: "03/04" }, 400],
  ["compare_availability", { restaurant_ids: [102, 103], ...friday, time: "7pm" }, 200],
  ["search_restaurants", { latitude: 41.88, longitude: -87.63, max_price: 4, ...friday }, 200],
  ["get_restaurant", { restaurant_id: 102 }, 200],
  ["get_menu", { restaurant_id: 102, dietary: ["vegan", "gluten_free"] }, 200],
  ["search_dishes", { query: "ravioli", restaurant_id: 102 }, 200],
  ["search_offers", { restaurant_id: 102, type: "happy_hour" }, 200],
])("gives %s the same result over REST as over MCP (%#)", async (tool, args, status) => {
  const response = await rest(tool, args);
  expect([response.status, response.body]).toEqual([status, await callTool(tool, args)]);
});

it("passes on a pause as 429 with Retry-After", async () => {
  world.resy.set({ faults: [{ reply: 429 }] });
  const { status, headers } = await rest("get_restaurant", { restaurant_id: 102 });
  expect([status, headers.get("Retry-After")]).toEqual([429, "30"]);
});

it("keeps to the same origin and sign-in rules, and serves no tool that needs a diner", async () => {
  expect(
    (await send("/v1/get_restaurant", undefined, { headers: { Origin: "https://other.example" } }))
      .status,
  ).toBe(403);
  const { kept } = await signIn();
  expect((await rest("list_reservations", {}, kept.tokens.access_token)).status).toBe(404);
  configure({ REQUIRE_SIGN_IN: "true" });
  for (const path of [
    "/v1/get_restaurant?restaurant_id=102",
    "/v1/restaurants/102",
    "/v1/restaurants/102/menu",
  ]) {
    expect([
      (await send(path)).status,
      (await send(path, kept.tokens.access_token)).status,
    ]).toEqual([401, 200]);
  }
});

it("lists every tool that a model sees in llms.txt and the descriptor", async () => {
  const { tools } = await (await connect()).client.listTools();
  const names = tools.map(({ name }) => name).filter((name) => name !== "refresh_availability");
  expect((await send("/.well-known/mcp-server.json")).body.tools.map(({ name }) => name)).toEqual(
    names,
  );
  const text = await (await fetchWorker("/llms.txt")).text();
  expect(names.filter((name) => !text.includes(name))).toEqual([]);
});

describe.each(GENERATIONS)("prompts with the %s client", (generation) => {
  it("are listed, filled in, and complete a city", async () => {
    const { client } = await connect(generation);
    expect((await client.listPrompts()).prompts.map(({ name }) => name)).toEqual([
      "plan_dinner",
      "get_a_hard_table",
      "eat_with_a_dietary_need",
    ]);
    const { messages } = await client.getPrompt({
      name: "get_a_hard_table",
      arguments: { restaurant: "Misi\nand more", city: "NYC" },
    });
    expect(messages[0].content.text).toContain('restaurant: "Misi and more"');
    const { completion } = await client.complete({
      ref: { type: "ref/prompt", name: "plan_dinner" },
      argument: { name: "city", value: "new" },
    });
    expect(completion.values).toEqual(["New York", "New Orleans"]);
  });
});
