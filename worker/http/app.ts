import { Hono } from "hono";
import { ConfigError, configOf, VERSION } from "../config.ts";
import { serveMcp } from "../mcp/endpoint.ts";
import { rpcError } from "../mcp/rpc-error.ts";
import { log, logBug } from "../support/log.ts";
import { allowBrowsers, checkHost, checkOrigin, limitBody, limitCaller } from "./guards.ts";
import { homePage } from "./home.ts";
import { publicUrlOf } from "./origins.ts";

export const app = new Hono<{ Bindings: Env }>({ strict: false });

app.use(checkHost);

app.get("/", (c) => {
  const config = configOf(c.env);
  return c.html(homePage(config, publicUrlOf(config, c.req.url)));
});

app.get("/health", (c) =>
  c.json({ status: "ok", version: VERSION, sandbox: configOf(c.env).sandbox }),
);

app.all("/mcp", checkOrigin, allowBrowsers, limitCaller, limitBody(256), (c) =>
  serveMcp(c.req.raw, c.env),
);

app.notFound((c) => c.json({ error: "Nothing is here. The MCP endpoint is /mcp." }, 404));

app.onError((error, c) => {
  if (error instanceof ConfigError) {
    log("error", "config.invalid", { error: error.message });
    return rpcError(500, error.message);
  }
  logBug("http.crashed", error, { path: c.req.path });
  return rpcError(500, "Tableside hit a fault of its own, which is in its log. Try again.");
});
