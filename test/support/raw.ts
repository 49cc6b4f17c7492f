/** MCP requests made by hand, for what a real client would never send. */
import { fetchWorker } from "./world.ts";

export const MCP_HEADERS = {
  "Content-Type": "application/json",
  Accept: "application/json, text/event-stream",
};

export function post(message: object, headers: object = {}, url = "/mcp") {
  const body = JSON.stringify({ jsonrpc: "2.0", ...message });
  return fetchWorker(url, { method: "POST", headers: { ...MCP_HEADERS, ...headers }, body });
}

export function initialize(headers: object = {}, protocolVersion = "2025-11-25", url?: string) {
  const params = { protocolVersion, capabilities: {}, clientInfo: { name: "raw", version: "1" } };
  return post({ id: 0, method: "initialize", params }, headers, url);
}
