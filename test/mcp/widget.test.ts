import { describe, expect, it } from "vitest";
import { bytesOf, callTool, connect, GENERATIONS } from "../support/clients.ts";
import { day, FRIDAY, RESY, TODAY, useWorld, world } from "../support/world.ts";

useWorld();

const URI = "ui://widget/restaurant-reservation.html";
const reserve = (args) => callTool("restaurant_reservation", args);

it.each(GENERATIONS)(
  "serves the %s client one self-contained page, with its CSP on the contents",
  async (generation) => {
    const { client } = await connect(generation);
    expect((await client.listResources()).resources.map((resource) => resource.uri)).toContain(URI);
    const [content] = (await client.readResource({ uri: URI })).contents;
    expect(content.mimeType).toBe("text/html;profile=mcp-app");
    expect(new Blob([content.text]).size).toBeLessThanOrEqual(350_000);
    expect(content.text).not.toMatch(/<(script|link)[^>]* (src|href)=/);
    expect(content._meta.ui).toMatchObject({
      prefersBorder: true,
      csp: {
        connectDomains: [],
        resourceDomains: expect.arrayContaining(["https://image.resy.com"]),
      },
    });
    expect(content._meta.ui.domain).toBeUndefined();
  },
);

it("declares the tools as the Reserve contract asks", async () => {
  const { tools } = await (await connect()).client.listTools();
  const {
    restaurant_reservation: reservation,
    refresh_availability: refresh,
    get_restaurant: plain,
  } = Object.fromEntries(tools.map((tool) => [tool.name, tool]));
  expect(reservation._meta).toMatchObject({
    ui: { resourceUri: URI },
    "openai/widgetAccessible": true,
  });
  expect(reservation.inputSchema.required).toEqual(["restaurant_id"]);
  expect(Object.keys(reservation.inputSchema.properties.restaurant_address.properties)).toEqual([
    "address",
    "city",
    "state",
    "zipcode",
    "country",
  ]);
  expect(refresh._meta["openai/widgetAccessible"]).toBe(true);
  expect(refresh._meta.ui).toEqual({ visibility: ["app"] });
  expect(plain._meta.ui).toBeUndefined();
});

describe("restaurant_reservation", () => {
  it("opens on the next day with tables, for two, with the calendar in _meta alone", async () => {
    const result = await reserve({ restaurant_id: "106" });
    expect(result.query).toEqual({ date: day(2), party_size: 2 });
    expect(world.takeRequests()).toEqual(["/3/venue", "/4/venue/calendar", "/4/find"]);
    expect(result.meta["tableside/widget"].cards[106]).toMatchObject({
      today: TODAY,
      details: { image_url: `${RESY}/images/106.svg` },
      calendar: {
        days: { [day(1)]: "sold_out", [day(5)]: "available" },
        last_released_day: day(30),
      },
    });
    expect(JSON.stringify(result)).not.toContain("images");
  });

  it("keeps every table of the day for the widget, and the result under 12 kB", async () => {
    const result = await reserve({ restaurant_id: 103, date: FRIDAY, party_size: 4 });
    expect([result.slots.length, result.meta["tableside/widget"].cards[103].slots.length]).toEqual([
      20, 32,
    ]);
    expect(bytesOf(result)).toBeLessThan(12_000);
  });

  it("says sold out for all the days on sale when none is open", async () => {
    expect(await reserve({ restaurant_id: "104" })).toMatchObject({
      sold_out: true,
      query: { date: TODAY, end_date: day(14) },
    });
  });

  it("opens at the smallest party that the restaurant takes", async () => {
    expect(await reserve({ restaurant_id: "114" })).toMatchObject({
      success: true,
      query: { party_size: 4 },
    });
  });

  it("shows today's tables when the calendar fails", async () => {
    world.resy.set({ faults: [{ match: ["calendar"], reply: 500 }] });
    expect(await reserve({ restaurant_id: "102" })).toMatchObject({
      success: true,
      query: { date: TODAY },
    });
  });

  it("is not put off by an odd preview or a field that ChatGPT adds", async () => {
    const result = await reserve({
      restaurant_id: "102",
      restaurant_name: 7,
      restaurant_address: "1 Old St",
      restaurant_phone: "1",
    });
    expect(result).toMatchObject({ success: true, venue: { name: "Misi" } });
  });
});
