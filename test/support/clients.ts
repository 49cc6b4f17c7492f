/** The real MCP clients of both generations, connected to the Worker. */

import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { Client as LegacyClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as LegacyTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { CfWorkerJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/cfworker";
import { onTestFinished } from "vitest";
import { fetchWorker, ORIGIN } from "./world.ts";

export const GENERATIONS = ["2025", "2026"] as const;
export type Generation = (typeof GENERATIONS)[number];

const INFO = { name: "test", version: "1" };

export async function connect(
  generation: Generation = "2026",
  { authProvider, elicit, elicitation = { form: {} } } = {},
) {
  const isLegacy = generation === "2025";
  const url = new URL("/mcp", ORIGIN);
  const transport = new (isLegacy ? LegacyTransport : StreamableHTTPClientTransport)(url, {
    fetch: fetchWorker,
    authProvider,
  });
  const capabilities = elicit ? { elicitation } : {};
  const client = isLegacy
    ? new LegacyClient(INFO, {
        capabilities,
        jsonSchemaValidator: new CfWorkerJsonSchemaValidator(),
      })
    : new Client(INFO, { capabilities, versionNegotiation: { mode: "auto" } });
  if (elicit)
    client.setRequestHandler(isLegacy ? ElicitRequestSchema : "elicitation/create", elicit);
  await client.connect(transport);
  onTestFinished(() => client.close());
  // From here on the client checks each result against the tool's output schema.
  await client.listTools();

  /** The structured result, with the text, the error flag and `_meta` beside it, not enumerable. */
  async function call(
    name: string,
    args: object = {},
    { meta, ...options }: Record<string, unknown> = {},
  ) {
    const params = { name, arguments: args, _meta: meta };
    const reply = await client.callTool(params, ...(isLegacy ? [undefined, options] : [options]));
    return Object.defineProperties(reply.structuredContent, {
      text: { value: reply.content[0].text },
      isError: { value: reply.isError },
      meta: { value: reply._meta },
    });
  }
  return { client, transport, call };
}

export async function callTool(name: string, args: object, options?: Record<string, unknown>) {
  return (await connect()).call(name, args, options);
}

export function bytesOf(value: unknown) {
  return new TextEncoder().encode(JSON.stringify(value)).byteLength;
}

export function timesOf(slots: { start_iso: string }[]) {
  return slots.map((slot) => slot.start_iso.slice(11, 16));
}
