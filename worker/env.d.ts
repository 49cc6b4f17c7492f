/** The bindings of wrangler.toml. Settings are read through config.ts. */
interface Env {
  CACHE: KVNamespace;
  OAUTH_KV: KVNamespace;
  ATTEMPTS: DurableObjectNamespace<import("./auth/attempts.ts").Attempts>;
  CATALOG: DurableObjectNamespace<import("./catalog/catalog.ts").Catalog>;
  DINER: DurableObjectNamespace<import("./diner/diner.ts").Diner>;
  CALLER_LIMIT: RateLimit;
  MCP_SESSION: DurableObjectNamespace<import("./mcp/session.ts").McpSession>;
  OAUTH_STORE: DurableObjectNamespace<import("./auth/store/oauth-store.ts").OAuthStore>;
  REQUEST_HANDLER: DurableObjectNamespace<import("./http/request-handler.ts").RequestHandler>;
  RESY_GATEWAY: DurableObjectNamespace<import("./resy/gateway/gateway.ts").ResyGateway>;
}

/** The type of the `env` that "cloudflare:workers" exports. */
type Bindings = Env;
declare namespace Cloudflare {
  interface Env extends Bindings {}
}

declare module "*.html" {
  const text: string;
  export default text;
}
