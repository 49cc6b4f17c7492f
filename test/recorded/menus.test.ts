/** Saved pages of real restaurants, read through `get_menu`. Their labels are model-labelled. */
import { expect, inject, it } from "vitest";
import { bytesOf, callTool } from "../support/clients.ts";
import { RESY, useWorld, world } from "../support/world.ts";

useWorld();

const SITES = inject("sites");

/** The table in docs/menus.md: how each site is read, and how many dishes it gives. */
const EXPECTED = {
  mamouns: ["json_ld", 40],
  "8ozburger": ["html", 68],
  angelines: ["html", 30],
  culinary_dropout: ["html", 303],
  crunkleton: ["html", 37],
  cafe_dodici: ["html", 86],
  "5thavesushi": ["json_ld", 93],
  pizzaman_toast: ["html", 95],
  southernmost: ["json_ld", 57],
  tattva: ["html", 39],
};

/** Makes the site Misi's. Any other host, and any path that was not saved, answers 404. */
function serve({ website, menu_url, pages, files }, address = {}) {
  world.intercept = async (request) => {
    const { origin, pathname } = new URL(request.url);
    if (origin !== RESY) {
      const page = origin === new URL(website).origin && files[pages[pathname]];
      const headers = { "Content-Type": "text/html" };
      return new Response(page || null, { status: page ? 200 : 404, headers });
    }
    if (pathname !== "/3/venue") return undefined;
    const venue = await (await world.resy.app.fetch(request)).json();
    Object.assign(venue.contact, {
      url: website,
      menu_url: menu_url && new URL(menu_url, website),
    });
    Object.assign(venue.location, { address_1: null, postal_code: null, ...address });
    return Response.json(venue);
  };
}

async function readAllPages() {
  const pages = [];
  do pages.push(await callTool("get_menu", { restaurant_id: 102, page: pages.length + 1 }));
  while (pages.at(-1).has_more);
  return pages;
}

it.each(SITES.filter((site) => site.about_dishes !== 0))(
  "reads the menu of $site, with each labelled dish at its price",
  async (site) => {
    serve(site);
    const pages = await readAllPages();
    const dishes = pages.flatMap(({ sections }) => sections.flatMap((section) => section.dishes));
    expect([pages[0].source.method, dishes.length]).toEqual(EXPECTED[site.site]);
    expect(pages[0].partial).toBeUndefined();
    expect(Math.max(...pages.map(bytesOf))).toBeLessThan(12_000);
    for (const [name, price] of Object.entries(site.samples)) {
      const found = dishes.filter((dish) => dish.name === name);
      expect(found, name).not.toEqual([]);
      // A dish may be on the happy-hour and catering menus too, at other prices.
      if (price !== null) expect(found[0].price, name).toBe(price);
    }
  },
);

it.each(SITES.filter((site) => site.about_dishes === 0))("finds no menu at $site", async (site) => {
  serve(site);
  expect(await readAllPages()).toMatchObject([{ reason: "no_menu", sections: [] }]);
});

it.each([
  [
    "culinary_dropout",
    "1120 S Tryon St",
    "4 11:00-23:00, 1 11:00-00:00, 1 10:00-00:00, 1 10:00-22:00",
  ],
  [
    "crunkleton",
    "1957 East 7th Street",
    "4 17:00-23:00, 1 17:00-00:00, 1 11:00-00:00, 1 11:00-23:00",
  ],
  ["crunkleton", "320 W Franklin St", "7 16:00-02:00"],
  ["crunkleton", "12 Elm St", undefined],
  ["tattva", null, "5 11:00-01:30, 1 11:00-01:30, 1 11:00-01:30"],
  ["astoria_coffee", null, "7 09:00-23:00"],
])("reads the hours in the text of %s, for the branch at %s", async (name, address_1, expected) => {
  serve(
    SITES.find(({ site }) => site === name),
    { address_1 },
  );
  const { hours } = await callTool("get_restaurant", { restaurant_id: 102 });
  expect(
    hours?.map(({ days, opens, closes }) => `${days.length} ${opens}-${closes}`).join(", "),
  ).toBe(expected);
});
