/** The routes that need an operator's token: the business feed and /admin. */
import { Hono } from "hono";
import { getCatalog } from "../catalog/catalog.ts";
import { parsePageRequest } from "../catalog/feed/paging.ts";
import { checkUpload } from "../catalog/menus/upload/check-upload.ts";
import { getConfig, VERSION } from "../config.ts";
import { createContext } from "../context.ts";
import { InvalidRequest, ResyError } from "../model/failure.ts";
import { lookUpVenue } from "../restaurants/restaurant.ts";
import { getGateway } from "../resy/gateway/gateway.ts";
import { joinParts } from "../support/text.ts";
import { parseIdRef } from "../tools/arguments.ts";
import { runDoctor } from "./doctor.ts";
import { requireToken } from "./guards.ts";
import { advanceKeyRotation } from "./key-rotation.ts";

export const operatorRoutes = new Hono<{ Bindings: Env }>();

operatorRoutes.get(
  "/v1/businesses",
  requireToken("FEED_TOKEN", (config) => config.feed?.token),
  async (c) => {
    const page = await getCatalog(c.env).feedPage(parsePageRequest(c.req.query()));
    if (page === "walk_expired") {
      throw new InvalidRequest(
        "next_page_token",
        "the feed that it belongs to is no longer kept. Start again from the first page.",
      );
    }
    if (page === "not_ready") {
      // An empty list would tell the reader that every restaurant has gone.
      return c.json(
        { success: false, message: "The feed is still being built. /admin shows its progress." },
        503,
        { "Retry-After": "60" },
      );
    }
    return c.body(page.json, 200, {
      "Content-Type": "application/json",
      "Cache-Control": "no-store",
    });
  },
);

operatorRoutes.use(
  "/admin/*",
  requireToken("ADMIN_TOKEN", (config) => config.adminToken),
);

operatorRoutes.get("/admin", async (c) => {
  const { menus, ...feed } = await getCatalog(c.env).status();
  return c.json({
    version: VERSION,
    feed: getConfig(c.env).feed ? feed : null,
    menus,
    resy: await getGateway(c.env).status(),
    key_rotation: await advanceKeyRotation(c.env),
  });
});

operatorRoutes.get("/admin/doctor", async (c) => c.json(await runDoctor(c.env)));

operatorRoutes.post("/admin/key/refresh", async (c) => {
  const result = await getGateway(c.env).refreshKey();
  if (!result.ok) throw new ResyError(result.failure);
  return c.json({
    success: true,
    message: "The api_key was extracted afresh. An api_key:override still wins over it.",
  });
});

operatorRoutes.post("/admin/feed/sync", async (c) => {
  if (!getConfig(c.env).feed)
    throw new InvalidRequest("FEED_TOKEN", "the feed is off. Set it, and FEED_SOURCES.");
  await getCatalog(c.env).restartSync();
  return c.json(
    { success: true, message: "The sync has started again. /admin shows its progress." },
    202,
  );
});

operatorRoutes.on(["PUT", "DELETE"], "/admin/menus/:restaurant_id", async (c) => {
  const found = await lookUpVenue(
    createContext(c.env, {}),
    parseIdRef("restaurant_id", c.req.param("restaurant_id")),
  );
  if (!found.ok) return c.json(found.failure, 404);
  const venue = found.value;
  // Any value except "false" or "0" means a dry run, so that a typo changes nothing.
  const isDryRun = !/^(?:false|0)$/.test(c.req.query("dry_run") ?? "false");
  if (c.req.method === "DELETE") {
    if (!isDryRun) await getCatalog(c.env).setOperatorMenu(venue, undefined);
    return c.json({
      success: true,
      message: isDryRun ? "Nothing was removed." : "The restaurant's own site is its source again.",
    });
  }
  const { content, report } = await checkUpload(c.req.raw, getConfig(c.env).menuSigningKeys, venue);
  if (!report.success) return c.json(report, 400);
  if (isDryRun) return c.json(report);
  await getCatalog(c.env).setOperatorMenu(venue, content);
  const message = joinParts(" ", [
    `The menu of ${venue.name} is stored.`,
    report.warnings.length > 0 && "Read its warnings.",
  ]);
  return c.json({ ...report, stored: true, message });
});
