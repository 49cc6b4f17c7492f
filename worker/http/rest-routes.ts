/** The read tools over REST, from their own definitions, and the routes for restaurants and menus. */
import { Hono } from "hono";
import { identify, unauthorized } from "../auth/gate.ts";
import { getPublicOrigin, type PageContext } from "../auth/pages.ts";
import { menuJsonLd, restaurantJsonLd } from "../catalog/json-ld.ts";
import { loadMenu } from "../catalog/load-menu.ts";
import { menuProtocolDocument } from "../catalog/menu-protocol.ts";
import { presentMenu } from "../catalog/menus/answers.ts";
import type { VouchedMenu } from "../catalog/menus/trust.ts";
import { checkUpload } from "../catalog/menus/upload/check-upload.ts";
import { getConfig } from "../config.ts";
import { restaurantResult } from "../contract/restaurant.ts";
import type { Venue } from "../model/restaurant.ts";
import { lookUpVenue } from "../restaurants/restaurant.ts";
import { parseIdRef } from "../tools/arguments.ts";
import { createToolContext, type ToolContext } from "../tools/context.ts";
import { getRestaurantTool } from "../tools/get-restaurant.ts";
import { REST_TOOLS } from "../tools/index.ts";
import { respondWith } from "./respond.ts";

const JSON_LD = { "Content-Type": "application/ld+json" };

export const restRoutes = new Hono<{ Bindings: Env }>();

function addRoute(
  path: string,
  answer: (c: PageContext, context: ToolContext) => Promise<Response>,
  method = "GET",
): void {
  restRoutes.on([method, "OPTIONS"], path, async (c) => {
    const caller = await identify(c.req.raw, c.env, getPublicOrigin(c));
    if (caller instanceof Response) return caller;
    if (getConfig(c.env).requireSignIn && !caller.dinerId)
      return unauthorized(caller.publicUrl, false);
    return answer(c, createToolContext(c.env, caller, { signal: c.req.raw.signal }));
  });
}

for (const tool of REST_TOOLS) {
  addRoute(`/v1/${tool.name}`, async (c, context) => {
    // A list is a repeated parameter.
    const args = Object.entries(c.req.queries()).map(([name, values = []]): [string, unknown] => [
      name,
      values.length > 1 ? values : values[0],
    ]);
    return respondWith(c, (await tool.call(Object.fromEntries(args), context)).result);
  });
}

addRoute("/v1/restaurants/:id", async (c, context) => {
  const result = restaurantResult.parse(
    (await getRestaurantTool.call({ restaurant_id: c.req.param("id") }, context)).result,
  );
  if (!result.success) return respondWith(c, result, 404);
  const menuUrl = `${context.caller.publicUrl}/v1/restaurants/${result.venue?.restaurant_id}/menu`;
  return c.body(
    JSON.stringify({ ...restaurantJsonLd(result, menuUrl), sandbox: result.sandbox }),
    200,
    JSON_LD,
  );
});

function addMenuRoute(
  path: string,
  headers: Record<string, string>,
  build: (venue: Venue, menu: VouchedMenu) => object,
): void {
  addRoute(path, async (c, context) => {
    const found = await lookUpVenue(context, parseIdRef("id", c.req.param("id") ?? ""));
    if (!found.ok) return respondWith(c, found.failure, 404);
    const venue = found.value;
    const menu = await loadMenu(context, venue);
    if (menu.sections.length === 0)
      return respondWith(c, presentMenu(context.config.resyWebUrl, venue, menu, [], 1), 404);
    const document = { ...build(venue, menu), sandbox: context.config.sandbox || undefined };
    return c.body(JSON.stringify(document), 200, headers);
  });
}

addMenuRoute("/v1/restaurants/:id/menu", JSON_LD, ({ name }, menu) => menuJsonLd(name, menu));
addMenuRoute(
  "/v1/restaurants/:id/menu.mp",
  { "Content-Type": "application/json" },
  menuProtocolDocument,
);

addRoute(
  "/v1/menus/validate",
  async (c, { config }) => {
    const { report } = await checkUpload(c.req.raw, config.menuSigningKeys);
    return c.json(report, report.success ? 200 : 400);
  },
  "POST",
);
