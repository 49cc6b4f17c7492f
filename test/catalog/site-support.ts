import { callTool } from "../support/clients.ts";
import { RESY, world } from "../support/world.ts";
import { renderPage } from "./menu-layouts.ts";

export const SITE = "https://elm.example";

/**
 * Makes the pages Misi's site, the first being its home page. A page is the body of an HTML page,
 * the bytes of a PDF, or a function that makes a response. Returns the list of what is asked for.
 */
export function serveSite(pages, location = {}) {
  const asked = [];
  world.intercept = async (request) => {
    if (request.url.startsWith(`${RESY}/3/venue`)) {
      const venue = await (await world.resy.app.fetch(request)).json();
      venue.contact.url = SITE + Object.keys(pages)[0];
      Object.assign(venue.location, location);
      return Response.json(venue);
    }
    if (request.url.startsWith(RESY)) return undefined;
    const path = request.url.replace(SITE, "");
    asked.push(path);
    const page = pages[path];
    if (page === undefined) return new Response(null, { status: 404 });
    if (typeof page === "function") return page();
    return typeof page === "string"
      ? respond(renderPage(page, "Elm"))
      : respond(page, "application/pdf");
  };
  return asked;
}

export const respond = (body, type = "text/html") =>
  new Response(body, { headers: { "Content-Type": type } });
export const link = (href, label) => `<p><a href="${href}">${label}</a></p>`;
export const getMenu = (args = {}) => callTool("get_menu", { restaurant_id: 102, ...args });
export const listNames = ({ sections }) =>
  sections.flatMap(({ dishes }) => dishes.map(({ name }) => name));
export const markUp = (...names) =>
  `<script type="application/ld+json">${JSON.stringify({ "@type": "Menu", hasMenuItem: names.map((name) => ({ name })) })}</script>`;
