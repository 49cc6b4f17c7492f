/**
 * The Worker itself. The free plan gives it 10 ms of CPU a request, so it only runs the cheap guards
 * and passes the request to a `RequestHandler` object, which has far more.
 */
import { Hono } from "hono";
import { getConfig, VERSION } from "../config.ts";
import { holdStreamIfPlanned } from "../mcp/watch-stream.ts";
import { handleError, handleNotFound } from "./errors.ts";
import {
  allowBrowsers,
  checkHost,
  checkOrigin,
  limitBody,
  limitCaller,
  limitPageCaller,
} from "./guards.ts";
import { serveHomePage } from "./home.ts";
import { forwardRequest } from "./request-handler.ts";

const PAGES = ["/authorize", "/account", "/book/:id"];
const OTHER_PATHS = [
  "/token",
  "/register",
  "/calendar/:sealed",
  "/.well-known/*",
  "/openapi.json",
  "/llms.txt",
  "/v1/businesses",
];
const limitSmallBody = limitBody(256);
const limitMenuBody = limitBody(2048);

export const front = new Hono<{ Bindings: Env }>({ strict: false });

front.use(checkHost);

front.get("/", serveHomePage);

front.get("/health", (c) =>
  c.json({ status: "ok", version: VERSION, sandbox: getConfig(c.env).sandbox }),
);

front.all("/mcp", checkOrigin, allowBrowsers, limitCaller, limitSmallBody, async (c) =>
  holdStreamIfPlanned(c.env, await forwardRequest(c)),
);

for (const path of PAGES) front.all(path, limitPageCaller, limitSmallBody, forwardRequest);
for (const path of OTHER_PATHS) front.all(path, limitCaller, limitSmallBody, forwardRequest);
front.all("/v1/*", checkOrigin, allowBrowsers, limitCaller, limitMenuBody, forwardRequest);
front.all("/admin/*", limitCaller, limitMenuBody, forwardRequest);

front.notFound(handleNotFound);
front.onError(handleError);

/**
 * Does the first request's slow steps at start-up, which has a second of its own. Otherwise they
 * would count against that request's 10 ms.
 */
export function warmUp(env: Env): void {
  front.router.match("POST", "/mcp");
  try {
    getConfig(env);
  } catch {
    // Each request then reports the bad setting, which helps more than a Worker that will not start.
  }
}
