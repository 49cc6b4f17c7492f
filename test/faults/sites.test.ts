/** Faults of a restaurant's site that need some history, which the run's cases do not have. */
import { expect, it } from "vitest";
import { callTool } from "../support/clients.ts";
import { passSeconds, RESY, rewrite, useWorld, world } from "../support/world.ts";

useWorld();

const askMisi = (tool = "get_menu") => callTool(tool, { restaurant_id: 102 });
const fail = (path, reply) => world.resy.set({ faults: [{ match: [path], reply }] });

it.each(["/sites/", "/sites/misi/menu"])("keeps a held menu while %s is blocked", async (path) => {
  await askMisi();
  passSeconds(4 * 86_400);
  fail(path, "block_page");
  expect(await askMisi()).toMatchObject({ total_dishes: 5, source: { date: "2036-03-05" } });
});

it("gives the home page's hours while the menu page is blocked", async () => {
  fail("/sites/misi/menu", "block_page");
  expect((await askMisi("get_restaurant")).hours).toHaveLength(1);
});

it("says that a menu is incomplete while one of its pages is down, and soon reads it again", async () => {
  rewrite("/3/venue", (venue) => (venue.contact.menu_url = `${RESY}/sites/the-copper-ladle/`));
  fail("/sites/misi/menu", 500);
  expect(await askMisi()).toMatchObject({
    total_dishes: 1,
    partial: true,
    message: expect.stringContaining("dishes may be missing"),
  });
  world.resy.set({ faults: [] });
  passSeconds(15 * 60);
  expect(await askMisi()).toMatchObject({
    total_dishes: 6,
    message: expect.not.stringContaining("may be missing"),
  });
});

it("still says no_menu where the site has gone", async () => {
  fail("/sites/", 404);
  expect((await askMisi()).reason).toBe("no_menu");
});

const CHALLENGE = '<html><script src="/_Incapsula_Resource?SWJIYLWA=1"></script></html>';

function serve(path, html) {
  world.intercept = ({ url }) =>
    url.endsWith(path)
      ? new Response(html, { headers: { "Content-Type": "text/html" } })
      : undefined;
}

it.each([
  ["/sites/misi/", CHALLENGE],
  ["/sites/misi/menu", CHALLENGE],
  ["/sites/misi/menu", '<script type="application/ld+json">{"@type":"Menu","hasMenuIt'],
  ["/sites/misi/", "<html><body><div><p>Welcome to</p>"],
  ["/sites/misi/", "<html><body><p>Welcome to"],
  ["/sites/misi/menu", '<p>Our menu</p><a href="/din'],
  ["/sites/misi/menu", ""],
  ["/sites/misi/", '<title>Just a moment...</title><a href="https://firewall.example">Privacy</a>'],
  ["/sites/misi/menu", "<h1>Please verify you are human</h1>"],
])("could not check a menu when %s answers 200 with %s", async (path, html) => {
  serve(path, html);
  expect((await askMisi()).reason).toBe("upstream_unavailable");
});

it.each([`${CHALLENGE}<a href="/about">About</a>`, '<div id="app"></div>'])(
  "says no_menu for the real page %s",
  async (html) => {
    serve("/sites/misi/", html);
    expect((await askMisi()).reason).toBe("no_menu");
  },
);
