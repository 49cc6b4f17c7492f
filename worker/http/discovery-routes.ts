/** Documents that describe this server, all generated from the tool list. */
import { Hono } from "hono";
import { cors } from "hono/cors";
import { getPublicOrigin } from "../auth/pages.ts";
import { type Config, getConfig, VERSION } from "../config.ts";
import { INSTRUCTIONS } from "../mcp/server.ts";
import { needsSignIn } from "../tools/context.ts";
import { listTools, REST_TOOLS } from "../tools/index.ts";
import type { Tool } from "../tools/tool.ts";
import { buildOpenApiDocument } from "./openapi.ts";

function listModelTools(config: Config): Tool[] {
  return listTools(config).filter((tool) => tool.widget !== "calls_alone");
}

function buildLlmsText(config: Config, origin: string): string {
  const formatLine = (tool: Tool): string => {
    const name = REST_TOOLS.includes(tool)
      ? `[${tool.name}](${origin}/v1/${tool.name})`
      : tool.name;
    return `- ${name}: ${tool.description}${needsSignIn(tool, config) ? " Needs sign-in." : ""}`;
  };
  return [
    "# Tableside",
    `> ${INSTRUCTIONS}`,
    "## Connect",
    `- [MCP endpoint](${origin}/mcp): Streamable HTTP\n- [OpenAPI](${origin}/openapi.json): the linked tools, over REST`,
    "## Tools",
    `${listModelTools(config).map(formatLine).join("\n")}\n`,
  ].join("\n\n");
}

function buildServerDescriptor(config: Config, origin: string): object {
  return {
    name: "tableside",
    title: "Tableside",
    version: VERSION,
    description: INSTRUCTIONS,
    remotes: [{ type: "streamable-http", url: `${origin}/mcp` }],
    authorization: config.signIn && {
      type: "oauth2",
      metadata: `${origin}/.well-known/oauth-protected-resource/mcp`,
    },
    openapi: `${origin}/openapi.json`,
    tools: listModelTools(config).map((tool) => {
      const { name, title, description, annotations } = tool;
      return { name, title, description, annotations, requires_sign_in: needsSignIn(tool, config) };
    }),
  };
}

export const discoveryRoutes = new Hono<{ Bindings: Env }>();

discoveryRoutes.get("/openapi.json", cors(), (c) =>
  c.json(buildOpenApiDocument(getConfig(c.env), getPublicOrigin(c))),
);
discoveryRoutes.get("/llms.txt", cors(), (c) =>
  c.text(buildLlmsText(getConfig(c.env), getPublicOrigin(c))),
);
discoveryRoutes.get("/.well-known/mcp-server.json", cors(), (c) =>
  c.json(buildServerDescriptor(getConfig(c.env), getPublicOrigin(c))),
);
