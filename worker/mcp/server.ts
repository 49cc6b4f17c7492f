import { McpServer } from "@modelcontextprotocol/server";
import { configOf, VERSION } from "../config.ts";
import { serveTools } from "./tool-handlers.ts";
import { serveWidget } from "./widget.ts";

const INSTRUCTIONS =
  "Tableside is an unofficial Resy client. Its tools take restaurant names directly and answer a whole question in one call. Dates and times are always the restaurant's. A day or result that could not be checked is unknown, not sold out.";

/** Lists change only with a deployment. */
const UNTIL_NEXT_DEPLOYMENT = { ttlMs: 5 * 60_000, cacheScope: "private" } as const;

/** The one server behind both protocol generations. */
export function createServer(env: Env): McpServer {
  const server = new McpServer(
    { name: "tableside", title: "Tableside", version: VERSION },
    {
      instructions: INSTRUCTIONS,
      capabilities: {
        logging: {},
        resources: { listChanged: false },
        prompts: { listChanged: false },
      },
      cacheHints: {
        "tools/list": UNTIL_NEXT_DEPLOYMENT,
        "prompts/list": UNTIL_NEXT_DEPLOYMENT,
        "resources/list": UNTIL_NEXT_DEPLOYMENT,
        "resources/read": UNTIL_NEXT_DEPLOYMENT,
        "resources/templates/list": UNTIL_NEXT_DEPLOYMENT,
      },
    },
  );
  serveTools(server, env);
  serveWidget(server, configOf(env));
  return server;
}
