import { expect, it } from "vitest";
import { readSite } from "../../worker/catalog/menus/read-site.ts";
import { RESY, useWorld, world } from "../support/world.ts";

useWorld();

const block = (json) => `<script type="application/ld+json">${JSON.stringify(json)}</script>`;
const menu = (name) => block({ "@type": "Menu", "@id": "#menu", hasMenuItem: { name } });

/** Serves the pages, with a link to each on the first, and gives the dishes read. */
async function dishesOn(pages) {
  const paths = Object.keys(pages);
  const links = paths.map((path) => `<a href="${path}">Menu</a>`).join("");
  world.intercept = ({ url }) => {
    const page = pages[new URL(url).pathname];
    return page === undefined
      ? undefined
      : new Response(page + links, { headers: { "Content-Type": "text/html" } });
  };
  const { sections } = await readSite({ website: RESY + paths[0], street: "12 Elm Street" }, true);
  return sections.flatMap(({ dishes }) => dishes.map(({ name }) => name));
}

it("keeps the menus of two pages that use one id", async () => {
  expect(await dishesOn({ "/": "", "/lunch": menu("Soup"), "/dinner": menu("Roast") })).toEqual([
    "Soup",
    "Roast",
  ]);
});

it("skips the page that another branch names as its menu", async () => {
  const branch = (streetAddress, hasMenu) =>
    block({ "@type": "Restaurant", address: { streetAddress }, hasMenu });
  const home = branch("12 Elm St", "/here") + branch("9 Ocean Dr", "/there");
  expect(await dishesOn({ "/": home, "/here": menu("Ours"), "/there": menu("Theirs") })).toEqual([
    "Ours",
  ]);
});

it("does not take a folder with a longer name for its own", async () => {
  expect(
    await dishesOn({ "/nyc": "", "/nyc/menu": menu("Ours"), "/nyc-uptown/menu": menu("Theirs") }),
  ).toEqual(["Ours"]);
});
