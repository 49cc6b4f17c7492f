/** The OpenAI Agents SDK can make every input schema strict, and a strict call works. */
import { beforeEach, expect, it } from "vitest";
import { RESTAURANT, startRelay } from "../nostr/support.ts";
import { callTool, connect } from "../support/clients.ts";
import { signIn } from "../support/diner.ts";
import { day, FRIDAY, useWorld } from "../support/world.ts";

useWorld();
beforeEach(startRelay);

/** The keywords that both the JavaScript and the Python SDK were seen to convert. */
const KEYWORDS = new Set(
  "type description properties required items enum pattern minimum maximum maxLength maxItems".split(
    " ",
  ),
);

const NEEDED_BY_TOOL = {
  prepare_reservation: { time: "19:00" },
  request_table: {
    restaurant_id: RESTAURANT.id,
    time: "19:00",
    name: "Ada",
    email: "a@example.com",
  },
  answer_table_request: { action: "cancel" },
};

function listObstacles(schema, path: string): string[] {
  const properties = Object.entries(schema.properties ?? {});
  const isClosed = schema.additionalProperties === false;
  return [
    ...Object.keys(schema)
      .filter((key) => !KEYWORDS.has(key) && !(key === "additionalProperties" && isClosed))
      .map((key) => `${path} has ${key}`),
    ...(schema.type ? [] : [`${path} has no type`]),
    ...(schema.type === "object" && properties.length === 0 && !isClosed
      ? [`${path} is open and has no properties`]
      : []),
    ...properties.flatMap(([name, property]) => listObstacles(property, `${path}.${name}`)),
    ...(schema.items ? listObstacles(schema.items, `${path}[]`) : []),
  ];
}

/** In strict mode a model sends every property, with null for those that it has no value for. */
function fillWithNulls(schema, given = {}) {
  return Object.fromEntries(
    Object.entries(schema.properties).map(([name, property]) => [
      name,
      property.type === "object" ? fillWithNulls(property, given[name]) : (given[name] ?? null),
    ]),
  );
}

it("finds no obstacle in any tool", async () => {
  const { tools } = await (await connect()).client.listTools();
  expect(tools.flatMap(({ name, inputSchema }) => listObstacles(inputSchema, name))).toEqual([]);
});

it("takes null for every optional argument of every tool, nested ones too", async () => {
  const { client, call } = await signIn();
  const { tools } = await client.listTools();
  const table = { restaurant_id: "103", date: FRIDAY, party_size: 2 };
  const ids = { quote_id: "none", reservation_id: "none", watch_id: "none", request_id: "none" };
  const values = { ...table, ...ids, restaurant_ids: ["103"], city: "NYC", query: "pasta" };
  for (const { name, inputSchema } of tools) {
    const given = { ...values, ...NEEDED_BY_TOOL[name] };
    const withNulls = fillWithNulls(inputSchema, given);
    expect([name, (await call(name, withNulls)).isError]).toEqual([name, false]);

    // With nothing but nulls, the only complaint is the one that an empty call gets.
    const [empty, nulls] = [await call(name), await call(name, fillWithNulls(inputSchema))];
    expect([name, nulls.reason, nulls.field]).toEqual([name, empty.reason, empty.field]);
  }
});

it("still takes further fields from the Reserve button, and still limits a name", async () => {
  const args = { restaurant_id: "103", source: "maps", restaurant_address: { floor: 2 } };
  expect((await callTool("restaurant_reservation", args)).success).toBe(true);
  expect((await callTool("search_restaurants", { query: "x".repeat(201) })).message).toContain(
    "the limit is 200 characters",
  );
});

it("lists ended watches too, unless active_only is true", async () => {
  const { call } = await signIn();
  const watch = (date) => call("watch_table", { restaurant_id: 104, date, party_size: 2 });
  await call("cancel_watch", { watch_id: (await watch(day(2))).watch_id });
  await watch(day(3));
  const list = async (args) => (await call("list_watches", args)).watches.map((one) => one.status);
  expect(await list({})).toEqual(["active", "cancelled"]);
  expect(await list({ active_only: true })).toEqual(["active"]);
});
