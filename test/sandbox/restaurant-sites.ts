/** Some restaurants' own sites, with menus as untidy JSON-LD, as plain HTML and as a PDF. */
import { Hono } from "hono";
import { drawLines, writePdfPages } from "./pdf.ts";

const CONTEXT = "https://schema.org";

function renderPage(blocks: (object | string)[], body = ""): string {
  const scripts = blocks.map(
    (block) =>
      `<script type="application/ld+json">${typeof block === "string" ? block : JSON.stringify(block)}</script>`,
  );
  return `<!doctype html><title>A sandbox restaurant</title>${scripts.join("\n")}<p>An invented restaurant's site.</p>${body}`;
}

function menuItem(
  name: string,
  description: string,
  price: string | number,
  rest: object = {},
): object {
  return {
    "@type": "MenuItem",
    name,
    description,
    offers: { "@type": "Offer", price, priceCurrency: "USD" },
    ...rest,
  };
}

const MISI_HOME = renderPage([
  {
    "@context": CONTEXT,
    "@graph": [
      { "@type": "WebSite", name: "Misi" },
      {
        "@type": ["Restaurant", "LocalBusiness"],
        name: "Misi",
        hasMenu: "menu",
        openingHoursSpecification: { "@id": "#hours" },
        makesOffer: [{ "@id": "#aperitivo" }, { name: "Opening week", validThrough: "2020-01-07" }],
      },
      {
        "@id": "#hours",
        dayOfWeek: [
          "Monday",
          "Tuesday",
          "Wednesday",
          "Thursday",
          "Friday",
          "Saturday",
          `${CONTEXT}/Sunday`,
        ],
        opens: "17:00:00",
        closes: "23:30",
      },
      {
        "@id": "#aperitivo",
        "@type": "Offer",
        name: "Aperitivo",
        description: "Half-price spritzes until six",
      },
    ],
  },
]);

const MISI_MENU = renderPage([
  {
    "@context": CONTEXT,
    "@type": "Menu",
    hasMenuSection: [
      {
        name: "Antipasti",
        hasMenuItem: [
          menuItem("Charred leeks", "Hazelnuts &amp; sherry vinegar", "$16", {
            suitableForDiet: [`${CONTEXT}/VeganDiet`, `${CONTEXT}/GlutenFreeDiet`],
            allergens: ["tree nuts"],
          }),
          menuItem("Whipped ricotta", "Grilled bread, honey", "14.50", {
            suitableForDiet: "VegetarianDiet",
            allergens: ["dairy", "gluten"],
          }),
        ],
      },
      {
        name: "Pasta",
        hasMenuItem: [
          menuItem("Mushroom ravioli", "Brown butter, sage", 26, {
            suitableForDiet: { "@id": `${CONTEXT}/VegetarianDiet` },
          }),
          menuItem("Garden spaghetti", "A vegan favourite, though the menu declares nothing", 22),
          menuItem("Lobster linguine", "Chilli, tomato", "Market price", {
            allergens: ["shellfish", "gluten"],
          }),
        ],
      },
    ],
  },
]);

const LADLE = renderPage([
  '{ "@type": "Restaurant", "name": broken',
  {
    "@type": "Restaurant",
    openingHours: ["Mo-Fr 12:00-15:00, 17:00-23:00", "Sa,Su 12:00-23:00"],
    hasMenu: {
      "@type": "Menu",
      hasMenuSection: {
        name: "Dinner",
        hasMenuSection: {
          name: "Soups",
          hasMenuItem: menuItem("Wild mushroom soup", "Thyme, barley", 12, {
            suitableForDiet: "VeganDiet",
          }),
        },
      },
    },
  },
]);

const LUMIERE = renderPage([
  {
    "@type": "Menu",
    hasMenuItem: menuItem("Crème brûlée", "Vanille", "11,50", { allergens: ["egg", "dairy"] }),
  },
]);

const HERON = renderPage(
  [],
  `<h2>Snacks</h2>
  <p><b>Salted almonds (VG) 6</b><br>Rosemary, smoked paprika
  <p><b>Oysters 4 each</b><br>Shallot vinegar
  <p><b>Cheese toastie (V) 12</b><br>Aged cheddar, mustard, pickles
  <h2>Drinks</h2>
  <p><b>House red</b><br>Glass 12 / Bottle 44
  <p><b>Gin martini 17</b><br>Olive or lemon
  <p>V = vegetarian, VG = vegan
  <p><a href="late.jpg">Late menu</a></p>`,
);

const ODILE = writePdfPages([
  {
    data: drawLines([
      "TO START",
      "Onion soup, toasted cheese 14",
      "Leeks in vinaigrette 13",
      "MAINS",
      "Steak and fries, pepper sauce 38",
      "Trout with almonds and brown butter 32",
    ]),
  },
]);

export function restaurantSites(): Hono {
  const app = new Hono();
  app.get("/robots.txt", (c) => c.text("User-agent: *\nDisallow: /sites/gatehouse/\n"));
  app.get("/sites/misi/", (c) => c.html(MISI_HOME));
  app.get("/sites/misi/menu", (c) => c.html(`\ufeff${MISI_MENU}`));
  app.on("GET", ["/sites/the-copper-ladle/", "/sites/gatehouse/"], (c) => c.html(LADLE));
  app.get("/sites/cafe-lumiere/", (c) =>
    c.html(renderPage([], '<a href="carte.html">Our menu</a>')),
  );
  app.get("/sites/cafe-lumiere/carte.html", (c) =>
    c.body(
      Uint8Array.from(`<meta charset="iso-8859-1">${LUMIERE}`, (letter) => letter.charCodeAt(0)),
      200,
      { "Content-Type": "text/html" },
    ),
  );
  app.get("/sites/night-heron/", (c) => c.html(HERON));
  app.get("/sites/brasserie-odile/menu.pdf", (c) =>
    c.body(ODILE, 200, { "Content-Type": "application/pdf" }),
  );
  app.get("/sites/*", (c) => c.html(renderPage([], '<a href="menu.pdf">Menu</a>')));
  return app;
}
