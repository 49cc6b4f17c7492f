import { describe, expect, it } from "vitest";
import { callTool } from "../support/clients.ts";
import { useWorld } from "../support/world.ts";
import { CLEAR_LAYOUTS, nameDish, renderMenu, renderPage } from "./menu-layouts.ts";
import { getMenu, link, listNames, markUp, respond, SITE, serveSite } from "./site-support.ts";

useWorld();

const [OURS, THEIRS] = [markUp("Ours"), markUp("Theirs")];
const TABLE = renderMenu(CLEAR_LAYOUTS["a table"]);
const frame = (src) => `<iframe src="${src}"></iframe>`;
const BROOKLYN = { neighborhood: "Williamsburg", address_1: "12 Elm Street" };

it.each([
  [
    "through a hub",
    { "/": link("/menus", "Menus"), "/menus": link("/menus/a", "Tonight"), "/menus/a": OURS },
  ],
  [
    "by a link that says Dinner",
    {
      "/": link("/p1", "Dinner") + link("/p2", "Wine dinner with our chef"),
      "/p1": OURS,
      "/p2": THEIRS,
    },
  ],
  ["by a link that names a section", { "/": link("/p1", "Small plates"), "/p1": OURS }],
  ["beside the listed page", { "/home": link("/new-page", "Menu"), "/new-page": OURS }],
  ["in a folder named for a club", { "/club": link("/club/menu", "Menu"), "/club/menu": OURS }],
  ["by a picture that links to it", { "/": link("/p1", '<img alt="Our menu">'), "/p1": OURS }],
  [
    "in a frame",
    {
      "/": link("/menu", "Menu"),
      "/menu": frame("https://host.example/w"),
      "https://host.example/w": OURS,
    },
  ],
  [
    "on the branch's page",
    {
      "/": link("/soho", "Soho") + link("/wb", "Williamsburg"),
      "/wb": link("/wb/menu", "Menu"),
      "/wb/menu": OURS,
      "/soho": THEIRS,
    },
  ],
  [
    "through a list of branches",
    {
      "/": link("/locations", "Locations"),
      "/locations": link("/a", "9 Oak Ave") + link("/b", "12 Elm St"),
      "/a": THEIRS,
      "/b": OURS,
    },
  ],
  [
    "among other branches' menus",
    {
      "/":
        link("/soho-dinner", "Soho dinner menu") +
        link("/soho-brunch", "Soho brunch menu") +
        link("/wb", "Williamsburg dinner menu"),
      "/soho-dinner": THEIRS,
      "/soho-brunch": THEIRS,
      "/wb": OURS,
    },
  ],
  [
    "that the group shares",
    {
      "/places/elm": link("/menu", "Menu") + link("/places/oak/menu", "Menu"),
      "/menu": OURS,
      "/places/oak/menu": THEIRS,
    },
  ],
  [
    "that another host keeps",
    { "/": link("https://host.example/elm", "View menu"), "https://host.example/elm": OURS },
  ],
  [
    "under www",
    { "/": link("https://www.elm.example/p", "Lunch"), "https://www.elm.example/p": OURS },
  ],
  ["by an old link to index.html", { "/": link("/menu/index.html", "Menu"), "/menu/": OURS }],
  [
    "beside one for catering",
    {
      "/": link("/menu", "Menu") + link("/catering-menu", "Menu"),
      "/menu": OURS,
      "/catering-menu": THEIRS,
    },
  ],
])("finds a menu %s", async (_, pages) => {
  serveSite(pages, BROOKLYN);
  const result = await getMenu();
  expect([listNames(result), result.partial]).toEqual([["Ours"], undefined]);
});

describe("limits", () => {
  function servePages(count) {
    const paths = Array.from({ length: count }, (_, index) => `/menu/${index}`);
    const pages = paths.map((path, index) => [path, markUp(nameDish(index))]);
    return serveSite({
      "/": paths.map((path) => link(path, "Menu")).join(""),
      ...Object.fromEntries(pages),
    });
  }

  it.each([
    [5, 5, undefined],
    [19, 19, undefined],
    [25, 19, true],
  ])("reads %i pages of one dish each as %i dishes, partial: %s", async (count, total, partial) => {
    servePages(count);
    const result = await getMenu();
    expect([result.total_dishes, result.partial, /not the whole menu/.test(result.text)]).toEqual([
      total,
      partial,
      partial === true,
    ]);
    expect((await callTool("search_dishes", { query: "pasta" })).partial).toBe(partial);
  });

  it("stays under the 50 requests that the free plan allows", async () => {
    const hosts = Array.from({ length: 19 }, (_, index) => `https://host${index}.example`);
    const pages = hosts.flatMap((host, index) => [
      [`${host}/menu`, () => Response.redirect(`${host}/moved`)],
      [`${host}/moved`, markUp(nameDish(index))],
    ]);
    const asked = serveSite({
      "/": hosts.map((host) => frame(`${host}/menu`)).join(""),
      ...Object.fromEntries(pages),
    });
    expect([(await getMenu()).partial, asked.length]).toEqual([true, 45]);
  });

  const MANY = Array.from({ length: 1001 }, (_, index) => nameDish(index));
  it.each([
    ["markup", markUp(...MANY)],
    ["a page", MANY.map((name) => `<p>${name} $9</p>`).join("")],
  ])("says that %s with over 1,000 dishes was cut", async (_, page) => {
    serveSite({ "/menu": page });
    expect(await getMenu()).toMatchObject({ total_dishes: 1000, partial: true });
  });

  it("says that a menu too many links away was not read", async () => {
    const step = (next) => link(`/menu${next}`, "Menu") + markUp(nameDish(next));
    serveSite({
      "/": step(1),
      "/menu1": step(2),
      "/menu2": step(3),
      "/menu3": step(4),
      "/menu4": OURS,
    });
    expect(await getMenu()).toMatchObject({ total_dishes: 4, partial: true });
  });

  it("does not say that a page nested too deeply has no menu", async () => {
    serveSite({ "/": "<div>".repeat(50_000) + TABLE });
    expect(await getMenu()).toMatchObject({
      reason: "upstream_unavailable",
      message: expect.stringContaining("too deeply nested"),
    });
  });

  it("counts equal pages once, and asks once for one page spelled several ways", async () => {
    const paths = ["/menu", "/menu/", "/menu#top", "/menu?utm_source=a", "/dinner"];
    const asked = serveSite({
      "/": paths.map((path) => link(path, "Menu")).join(""),
      "/menu": TABLE,
      "/dinner": TABLE,
    });
    const result = await getMenu();
    expect([result.total_dishes, result.partial, asked]).toEqual([
      6,
      undefined,
      ["/robots.txt", "/", "/menu", "/dinner"],
    ]);
  });

  it.each([
    ["a picture", link("/wine.jpg", "Wine menu"), `${SITE}/wine.jpg`],
    ["a page that a script fills", link("/wine", "Wine menu"), `${SITE}/wine`],
    ["a frame that a script fills", frame("/menu-widget"), `${SITE}/menu-widget`],
    ["a meal's page with only a picture", link("/brunch", "Brunch"), `${SITE}/brunch`],
  ])("gives the link to a part of the menu that is %s", async (_, other, url) => {
    serveSite({
      "/": link("/menu", "Menu") + other,
      "/menu": OURS,
      "/wine": '<div id="app"></div>',
      "/menu-widget": '<div id="widget"></div>',
      "/brunch": `${link("/menu", "Dinner")}<img src="brunch.jpg">`,
    });
    expect(await getMenu()).toMatchObject({
      total_dishes: 1,
      partial: true,
      unread_links: [url],
      text: expect.stringContaining(url),
    });
  });
});

describe.each([
  ["a frame", frame, "menu"],
  ["a PDF", (url) => link(url, "Menu"), "menu.pdf"],
])("%s", (_, point, file) => {
  it("is not fetched where robots.txt forbids it", async () => {
    const asked = serveSite({
      "/": point(`https://host.example/${file}`),
      "https://host.example/robots.txt": () => respond("User-agent: *\nDisallow: /", "text/plain"),
    });
    expect((await getMenu()).unread_links).toEqual([`https://host.example/${file}`]);
    expect(asked).toEqual(["/robots.txt", "/", "https://host.example/robots.txt"]);
  });

  it("is not fetched from a private name, even by a redirect", async () => {
    const hidden = `https://kitchen.internal/${file}`;
    const asked = serveSite({
      "/": point(hidden) + point(`/${file}`),
      [`/${file}`]: () => Response.redirect(hidden),
    });
    expect((await getMenu()).unread_links ?? []).not.toContain(hidden);
    expect(asked).toEqual(["/robots.txt", "/", `/${file}`]);
  });
});

describe("a meta refresh", () => {
  const refresh = (to) => `<meta http-equiv="Refresh" content="0; URL='${to}'">`;

  it.each([
    ["is followed", refresh("/new/"), "Theirs"],
    ["to the same page is ignored", refresh("/") + OURS, "Ours"],
    [
      "on a full page is ignored",
      `${refresh("/new/")}${"<p>Welcome</p>".repeat(80)}${OURS}`,
      "Ours",
    ],
    ["in noscript is ignored", `<noscript>${refresh("/new/")}</noscript>${OURS}`, "Ours"],
  ])("%s", async (_, home, name) => {
    serveSite({ "/": home, "/new/": THEIRS });
    expect(listNames(await getMenu())).toEqual([name]);
  });

  it("obeys robots.txt", async () => {
    const robots = () => respond("User-agent: *\nDisallow: /new", "text/plain");
    const asked = serveSite({ "/": refresh("/new"), "/new": OURS, "/robots.txt": robots });
    await getMenu();
    expect(asked).toEqual(["/robots.txt", "/"]);
  });

  it("counts as one of the three redirects", async () => {
    const asked = serveSite({ "/": refresh("/a"), "/a": refresh("/") });
    await getMenu();
    expect(asked).toEqual(["/robots.txt", "/", "/a", "/", "/a"]);
  });
});

describe("the order of readers", () => {
  const item = (name, price, rest = "") =>
    `<li itemscope itemtype="https://schema.org/MenuItem"><b itemprop="name">${name}</b>${rest}<span itemprop="offers" itemscope itemtype="https://schema.org/Offer"><meta itemprop="priceCurrency" content="USD"><span itemprop="price">$${price}</span></span></li>`;
  const ITEMS =
    item("Soup", 8, '<link itemprop="suitableForDiet" href="https://schema.org/VeganDiet">') +
    item("Pie", 12);

  it.each([
    [
      "Lunch",
      `<div itemscope itemtype="http://schema.org/Menu"><div itemprop="hasMenuSection" itemscope itemtype="http://schema.org/MenuSection"><h2 itemprop="name">Lunch</h2>${ITEMS}</div></div>`,
    ],
    ["Menu", ITEMS],
  ])("reads microdata under the name %s", async (name, page) => {
    serveSite({ "/": page });
    expect(await getMenu()).toMatchObject({
      source: { method: "microdata" },
      sections: [
        {
          name,
          dishes: [
            { name: "Soup", price: 8, currency: "USD", diets: ["vegan"] },
            { name: "Pie", price: 12, diets: [] },
          ],
        },
      ],
    });
  });

  it.each([
    ["a sample", ["Half Duck"]],
    ["all but one", ["Chicken Wings", "Rice Bowl", "Mac & Cheese", "Steak Frites", "Half Duck"]],
  ])("adds the page's dishes to markup that has %s of them", async (_, names) => {
    serveSite({ "/menu": markUp(...names) + TABLE });
    expect((await getMenu()).total_dishes).toBe(6);
  });

  it("gives marked-up dishes the labels that the page shows", async () => {
    const names = ["Soup", "Pie", "Tart"];
    serveSite({
      "/menu":
        markUp(...names) +
        names.map((name) => `<p>${name}${name === "Pie" ? " (vegan)" : ""} $9</p>`).join(""),
    });
    const result = await getMenu({ dietary: "vegan" });
    expect([result.source.method, listNames(result)]).toEqual(["json_ld", ["Pie"]]);
  });
});

it.each([
  ["UTF-8 with one Latin-1 byte", "text/html; charset=utf-8"],
  ["the same, declared as Latin-1", "text/html; charset=iso-8859-1"],
  ["the same, undeclared", "text/html"],
])("reads %s", async (_, type) => {
  const bytes = new TextEncoder().encode(renderPage(markUp("Crème", "Caf~")));
  serveSite({
    "/": () =>
      respond(
        bytes.map((byte) => (byte === 0x7e ? 0xe9 : byte)),
        type,
      ),
  });
  expect(listNames(await getMenu())).toEqual(["Crème", "Café"]);
});

it.each([
  [
    "<h3>Hours</h3><p>Tue–Thu 5–10pm<br>Fri & Sat 5pm – midnight<br>Closed Monday</p>",
    "3 17:00-22:00, 2 17:00-00:00",
  ],
  [
    "<h3>Opening hours</h3><dl><dt>Monday<dd>Closed<dt>Tuesday - Sunday<dd>12:00 - 22:30</dl>",
    "6 12:00-22:30",
  ],
  ["<p>Open daily from 11am to 9pm</p><h4>Happy hour</h4><p>Mon-Fri 3-6pm</p>", "7 11:00-21:00"],
  [
    "<h3>Hours</h3><p>Lunch</p><p>Mon-Fri 12-2pm</p><p>Dinner</p><p>Mon-Sat 6-10pm</p>",
    "5 12:00-14:00, 6 18:00-22:00",
  ],
  [
    "<p>9 Oak Ave</p><p>Hours: daily 1-9pm</p><p>12 Elm St</p><p>Hours: daily 5-11pm</p>",
    "7 17:00-23:00",
  ],
  [link("/visit", "Hours & Location"), "7 08:00-15:00"],
  ["<p>9 Oak Ave</p><p>Hours: daily 1-9pm</p><p>4 Ash Rd</p><p>Hours: daily 5-11pm</p>", undefined],
  ["<h3>Hours</h3><p>Mon-Thu 5-10pm<br>Fri-Sat 5pm until late</p>", undefined],
  ["<h3>Hours</h3><p>Sunday-Thursday 11-9</p>", undefined],
  [
    "<h3>Hours</h3><p>Mon-Fri 5-10pm (happy hour 5-6)<br>Sat 12-10pm</p>",
    "5 17:00-22:00, 1 12:00-22:00",
  ],
  ["<h3>Hours</h3><p>Mon-Sat 5-10pm<br>Sunday 10am-3pm, live music</p>", undefined],
  ["<p>12 Elm Street</p><p>M-F 5-10pm<br>Sat 12-10pm</p>", "5 17:00-22:00, 1 12:00-22:00"],
  ["<h3>Happy hour</h3><p>12 Elm Street</p><p>Mon-Fri 3-6pm</p>", undefined],
  ["<p>Oysters at the bar</p><p>Mon-Fri 3-6pm</p><p>Walk in</p>", undefined],
  ["<p>We're open Tuesday to Sunday from 5-10pm.</p>", "6 17:00-22:00"],
  ["<h3>Lunch hours</h3><p>Mon-Fri 12-2pm</p>", undefined],
  ["<h3>Delivery hours</h3><p>Daily 5-9pm</p>", undefined],
  ["<h3>Jazz</h3><p>Fridays 7-9pm</p>", undefined],
])("reads the hours in %s", async (page, expected) => {
  serveSite({ "/": page, "/visit": "<p>Open every day, 8am-3pm</p>" }, BROOKLYN);
  const { hours } = await callTool("get_restaurant", { restaurant_id: 102 });
  expect(
    hours?.map(({ days, opens, closes }) => `${days.length} ${opens}-${closes}`).join(", "),
  ).toBe(expected);
});
