/** The rules for replacement and deletion. Signatures are left to search.test.ts. */
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseConfig } from "../../worker/config.ts";
import { isCut, listCurrent, MAX_EVENTS, mergeEvents } from "../../worker/nostr/published.ts";
import { selectUsableRelays } from "../../worker/nostr/relay.ts";

const [OWNER, OTHER] = ["a", "b"].map((digit) => digit.repeat(64));
const NOW = 10_000;
const EMPTY = { id: OWNER, events: [] };

const hexId = (id: number) => id.toString(16).padStart(64, "0");
const event = (id, created_at, kind, tags, rest = {}) => ({
  id: hexId(id),
  pubkey: OWNER,
  created_at,
  kind,
  tags,
  content: "",
  sig: "",
  ...rest,
});
const dish = (id, at, d = "soup", rest = {}) => event(id, at, 30_402, [["d", d]], rest);
const deleteId = (id, at, target, rest = {}) => event(id, at, 5, [["e", hexId(target)]], rest);
const deleteAddress = (id, at, owner = OWNER) => event(id, at, 5, [["a", `30402:${owner}:soup`]]);

const merge = (record, events) => mergeEvents(record, events, NOW, () => true);
const idsOf = (record) =>
  listCurrent(record, 30_402, NOW * 1000).map(({ id }) => Number.parseInt(id, 16));

describe("in any order and any batches", () => {
  it.each([
    ["the latest version stands", [dish(1, 10), dish(2, 30), dish(3, 20)], [2]],
    ["a tie goes to the lowest id", [dish(2, 10), dish(1, 10), dish(3, 10)], [1]],
    [
      "deleting a version does not bring back the one before",
      [dish(1, 10), dish(2, 20), deleteId(3, 30, 2)],
      [],
    ],
    ["deleting an old version leaves the new", [dish(1, 10), dish(2, 20), deleteId(3, 30, 1)], [2]],
    [
      "deleting an address covers all up to then",
      [dish(1, 10), dish(2, 30), deleteAddress(3, 30)],
      [],
    ],
    ["a later version outlives a deletion", [dish(1, 10), deleteAddress(3, 30), dish(2, 31)], [2]],
    [
      "only the author can delete",
      [dish(1, 10), deleteId(2, 20, 1, { pubkey: OTHER }), deleteAddress(3, 20, OTHER)],
      [1],
    ],
    ["a deletion cannot be deleted", [dish(1, 10), deleteId(2, 20, 1), deleteId(3, 30, 2)], []],
    ["another's event is not taken", [dish(1, 10), dish(2, 20, "soup", { pubkey: OTHER })], [1]],
    ["an event from the future is not taken", [dish(1, 10), dish(2, NOW + 901)], [1]],
    [
      "an expired version hides the one before",
      [
        dish(1, 10),
        event(2, 20, 30_402, [
          ["d", "soup"],
          ["expiration", "99"],
        ]),
      ],
      [],
    ],
    [
      "an oversized version hides the one before",
      [dish(1, 10), dish(2, 20, "soup", { content: "x".repeat(40_000) })],
      [],
    ],
  ])("%s", (_, events, expected) => {
    const orders = fc.shuffledSubarray([...events, ...events], { minLength: 2 * events.length });
    const property = fc.property(orders, (order) => {
      const oneByOne = order.reduce((record, one) => merge(record, [one]), EMPTY);
      expect([idsOf(oneByOne), idsOf(merge(EMPTY, order))]).toEqual([expected, expected]);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe("the limits", () => {
  const many = (count, build) => Array.from({ length: count }, (_, index) => build(index + 100));

  it("keep what is held, and still take its updates and the profile", () => {
    const full = merge(
      merge(EMPTY, [dish(1, 10)]),
      many(700, (id) => dish(id, 20, `d${id}`)),
    );
    expect([idsOf(full).length, idsOf(full)[0], isCut(full)]).toEqual([MAX_EVENTS, 1, true]);
    const updated = merge(full, [dish(2, 30), event(3, 30, 0, [])]);
    expect([idsOf(updated)[0], listCurrent(updated, 0, 0).length]).toEqual([2, 1]);
  });

  it("bound the size, and say that something was cut", () => {
    const record = merge(
      EMPTY,
      many(100, (id) => dish(id, 20, `d${id}`, { content: "x".repeat(30_000) })),
    );
    expect([JSON.stringify(record).length < 430_000, isCut(record)]).toEqual([true, true]);
  });

  it("do not let a forgotten deletion bring its event back", () => {
    const deleted = merge(EMPTY, [dish(1, 10), deleteId(2, 20, 1)]);
    const record = merge(
      deleted,
      many(700, (id) => deleteId(id, id, 99)),
    );
    expect([record.events.length, idsOf(merge(record, [dish(1, 10)]))]).toEqual([MAX_EVENTS, []]);
  });

  it("check no signature twice", () => {
    const events = [dish(2, 20), dish(1, 10), deleteId(3, 30, 9)];
    const record = merge(EMPTY, events);
    expect(mergeEvents(record, events, NOW, () => expect.unreachable())).toBe(record);
  });
});

it("takes only a few public wss addresses from a stranger", () => {
  const config = { nostrRelays: ["ws://127.0.0.1:7/"], sandbox: false };
  const refused = [
    "ws://relay.example.com",
    "https://relay.example.com",
    "wss://10.0.0.1",
    "wss://nas.local",
    "ws://localhost:8787",
    "wss://a:b@relay.example.com",
    "relay",
  ];
  const named = [
    "ws://127.0.0.1:7",
    ...["a", "a", "b", "c"].map((name) => `wss://${name}.example.com`),
  ];
  expect(selectUsableRelays([...refused, ...named], config)).toEqual([
    "ws://127.0.0.1:7/",
    "wss://a.example.com/",
    "wss://b.example.com/",
  ]);
});

it("reads NOSTR_RELAYS, and names it when it is bad", () => {
  const read = (NOSTR_RELAYS) => parseConfig({ NOSTR_RELAYS }).nostrRelays;
  expect(read("")).toEqual([]);
  expect(read("wss://a.example, wss://a.example/ ws://localhost:7")).toEqual([
    "wss://a.example/",
    "ws://localhost:7/",
  ]);
  for (const bad of [
    "a.example",
    "https://a.example",
    "ws://a.example",
    ",",
    "wss://a.example ".repeat(6),
  ])
    expect(() => read(bad)).toThrow(/NOSTR_RELAYS must be/);
});
