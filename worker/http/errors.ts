/** What a request gets when no route takes it, or when its route throws. */
import type { PageContext } from "../auth/pages.ts";
import { ConfigError } from "../config.ts";
import { rpcError } from "../mcp/rpc-error.ts";
import { InvalidRequest, ResyError } from "../model/failure.ts";
import { errorToOutcome } from "../model/outcomes.ts";
import { log, logBug } from "../support/log.ts";
import { respondWith } from "./respond.ts";

export function handleNotFound(c: PageContext): Response {
  return c.json({ error: "Nothing is here. The MCP endpoint is /mcp." }, 404);
}

export function handleError(error: Error, c: PageContext): Response {
  if (error instanceof InvalidRequest || error instanceof ResyError)
    return respondWith(c, errorToOutcome(error));
  if (error instanceof ConfigError) {
    log("error", "config.invalid", { error: error.message });
    return rpcError(500, error.message);
  }
  logBug("http.crashed", error, { route: c.req.path.split("/")[1] });
  return rpcError(500, "Tableside hit a fault of its own, which is in its log. Try again.");
}
