import { app } from "./http/app.ts";

export { McpSession } from "./mcp/session.ts";
export { ResyGateway } from "./resy/gateway.ts";

export default { fetch: app.fetch } satisfies ExportedHandler<Env>;
