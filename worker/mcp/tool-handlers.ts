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
import { type Config, getConfig } from "../config.ts";
import type { Context } from "../context.ts";
import { isErrorReason } from "../contract/outcome.ts";
import type { WidgetMeta } from "../contract/widget.ts";
import { fitsHostLimit } from "../support/result-size.ts";
import { quoteText } from "../support/text.ts";
import {
  buildAuthChallenge,
  type Caller,
  createToolContext,
  needsSignIn,
  SCOPE,
} from "../tools/context.ts";
import { fitAnswer } from "../tools/fit-answer.ts";
import { listTools } from "../tools/index.ts";
import { buildInputSchema } from "../tools/input-schema.ts";
import { type Answer, type Tool, toJsonSchema } from "../tools/tool.ts";
import { readCaller } from "./caller.ts";
import { askDiner, readConsent } from "./consent.ts";
import { readLocationHint } from "./location-hint.ts";
import { buildWidgetMeta } from "./widget.ts";

const schemaCache = new Map<Tool, Pick<ToolDescriptor, "inputSchema" | "outputSchema">>();

/** ChatGPT reads `securitySchemes` to know when to offer sign-in. */
function describeTool(tool: Tool, config: Config): ToolDescriptor & { securitySchemes: object[] } {
  const schemas = schemaCache.get(tool) ?? {
    inputSchema: buildInputSchema(tool),
    outputSchema: toJsonSchema(tool.output),
  };
  schemaCache.set(tool, schemas);
  const securitySchemes = [
    ...(needsSignIn(tool, config) ? [] : [{ type: "noauth" }]),
    ...(config.signIn ? [{ type: "oauth2", scopes: [SCOPE] }] : []),
  ];
  return {
    name: tool.name,
    title: tool.title,
    description: tool.description,
    ...schemas,
    annotations: { title: tool.title, ...tool.annotations },
    securitySchemes,
    _meta: { ...buildWidgetMeta(tool), securitySchemes },
  };
}

function createProgressReporter({ mcpReq }: ServerContext): Context["reportProgress"] {
  const progressToken = mcpReq._meta?.progressToken;
  return (progress, total, message) => {
    if (progressToken === undefined || mcpReq.signal.aborted) return;
    const params = { progressToken, progress, total, message };
    // A client that has hung up needs no progress, and the call must not fail for it.
    mcpReq.notify({ method: "notifications/progress", params }).catch(() => undefined);
  };
}

function toCallToolResult(
  tool: Tool,
  { result, text, cards = {} }: Answer,
  config: Config,
  caller: Caller,
): CallToolResult {
  const account = config.signIn && (caller.dinerId ? "signed_in" : "signed_out");
  const widget: WidgetMeta = tool.widget
    ? { "tableside/widget": { tool: tool.name, cards, account } }
    : {};
  // ChatGPT reads the sign-in challenge from `_meta`, but only if the result is marked as an error.
  const isChallenge = result.reason === "sign_in_required" || "needs_reconnect" in result;
  return {
    content: [{ type: "text", text }],
    structuredContent: result,
    isError: isChallenge || isErrorReason(result.reason),
    _meta: {
      ...widget,
      ...(isChallenge && { "mcp/www_authenticate": [buildAuthChallenge(caller.publicUrl, true)] }),
    },
  };
}

export function serveTools({ server }: McpServer, env: Env): void {
  const config = getConfig(env);
  const tools = listTools(config);
  server.registerCapabilities({ tools: { listChanged: false } });
  server.setRequestHandler("tools/list", () => ({
    tools: tools.map((tool) => describeTool(tool, config)),
  }));
  server.setRequestHandler("tools/call", async ({ params }, request) => {
    const tool = tools.find(({ name }) => name === params.name);
    if (!tool) {
      const message = `There is no tool ${quoteText(params.name)}; tools/list names them all.`;
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, message);
    }
    const { mcpReq } = request;
    const caller = readCaller(request.http?.authInfo);
    const context = createToolContext(env, caller, {
      signal: mcpReq.signal,
      hint: readLocationHint(mcpReq._meta),
      reportProgress: createProgressReporter(request),
      consent: readConsent(server.getClientCapabilities(), mcpReq),
    });
    const answer = await tool.call(params.arguments ?? {}, context);
    // Terms that are too long to send are never shortened for a form, which asks for consent.
    const form = answer.question && askDiner(answer.question);
    if (form && fitsHostLimit(form)) return form;
    const present = (one: Answer): CallToolResult => toCallToolResult(tool, one, config, caller);
    return present(fitAnswer(answer, (one) => fitsHostLimit(present(one))));
  });
}
