/**
 * Our tools over MCP. The SDK's `registerTool` would answer bad arguments with its own bare text
 * and rebuild every JSON schema for each request, so these are the two low-level handlers.
 */

import {
  type CallToolResult,
  type McpServer,
  ProtocolError,
  ProtocolErrorCode,
  type ServerContext,
  type Tool as ToolDescriptor,
} from "@modelcontextprotocol/server";
import { configOf } from "../config.ts";
import { isErrorReason } from "../contract/outcome.ts";
import type { WidgetMeta } from "../contract/widget.ts";
import type { Context } from "../dining/context.ts";
import { ResyClient } from "../resy/client.ts";
import { quote } from "../support/text.ts";
import { TOOLS } from "../tools/index.ts";
import { jsonSchemaOf, type Tool } from "../tools/tool.ts";
import { locationHintOf } from "./location-hint.ts";
import { widgetMetaOf } from "./widget.ts";

const descriptors = new Map<Tool, ToolDescriptor>();

function describeTool(tool: Tool): ToolDescriptor {
  const descriptor = descriptors.get(tool) ?? {
    name: tool.name,
    title: tool.title,
    description: tool.description,
    inputSchema: jsonSchemaOf(tool.input),
    outputSchema: jsonSchemaOf(tool.output),
    annotations: { title: tool.title, ...tool.annotations },
    _meta: widgetMetaOf(tool),
  };
  descriptors.set(tool, descriptor);
  return descriptor;
}

function contextOf(env: Env, { mcpReq }: ServerContext): Context {
  const config = configOf(env);
  const progressToken = mcpReq._meta?.progressToken;
  return {
    config,
    resy: new ResyClient(env, config, mcpReq.signal),
    now: Date.now(),
    hint: locationHintOf(mcpReq._meta),
    reportProgress(progress, total, message) {
      if (progressToken === undefined || mcpReq.signal.aborted) return;
      const params = { progressToken, progress, total, message };
      // A client that has hung up needs no progress, and the call must not fail for it.
      mcpReq.notify({ method: "notifications/progress", params }).catch(() => undefined);
    },
  };
}

export function serveTools({ server }: McpServer, env: Env): void {
  server.registerCapabilities({ tools: { listChanged: false } });
  server.setRequestHandler("tools/list", () => ({ tools: TOOLS.map(describeTool) }));
  server.setRequestHandler("tools/call", async ({ params }, request): Promise<CallToolResult> => {
    const tool = TOOLS.find(({ name }) => name === params.name);
    if (!tool) {
      const message = `There is no tool ${quote(params.name)}; tools/list names them all.`;
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, message);
    }
    const {
      result,
      text,
      cards = {},
    } = await tool.call(params.arguments ?? {}, contextOf(env, request));
    return {
      content: [{ type: "text", text }],
      structuredContent: result,
      isError: isErrorReason(result.reason),
      _meta:
        tool.widget && ({ "tableside/widget": { tool: tool.name, cards } } satisfies WidgetMeta),
    };
  });
}
