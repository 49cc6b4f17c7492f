import { env } from "cloudflare:workers";
import { front, warmUp } from "./http/front.ts";

export { Attempts } from "./auth/attempts.ts";
export { OAuthStore } from "./auth/store/oauth-store.ts";
export { Catalog } from "./catalog/catalog.ts";
export { Diner } from "./diner/diner.ts";
export { RequestHandler } from "./http/request-handler.ts";
export { McpSession } from "./mcp/session.ts";
export { ResyGateway } from "./resy/gateway/gateway.ts";

warmUp(env);

export default { fetch: front.fetch } satisfies ExportedHandler<Env>;
