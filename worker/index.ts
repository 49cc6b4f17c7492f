import { front } from "./http/front.ts";

export { Attempts } from "./auth/attempts.ts";
export { Catalog } from "./catalog/catalog.ts";
export { Diner } from "./diner/diner.ts";
export { RequestHandler } from "./http/request-handler.ts";
export { McpSession } from "./mcp/session.ts";
export { ResyGateway } from "./resy/gateway/gateway.ts";

export default { fetch: front.fetch } satisfies ExportedHandler<Env>;
