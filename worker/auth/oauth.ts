/** Our OAuth 2.1 authorization server, and the lookup of the diner that a token belongs to. */
import {
  GrantType,
  OAuthAuthorizationServer,
  OAuthError,
  type OAuthHelpers,
} from "@cloudflare/workers-oauth-provider";
import * as z from "zod";
import { getConfig, isAllowedDiner } from "../config.ts";
import { getDiner } from "../diner/diner.ts";
import { log } from "../support/log.ts";
import { SCOPE } from "../tools/context.ts";
import { createProviderEnv, type ProviderEnv } from "./store/provider-env.ts";

const DAY_SECONDS = 86_400;

export const signedInDinerSchema = z.object({
  dinerId: z.string(),
  identities: z.array(z.string()),
});
export type SignedInDiner = z.infer<typeof signedInDinerSchema>;

function buildResourceUrl(publicUrl: string): string {
  return `${publicUrl}/mcp`;
}

/** This is built for each request, since the issuer must match the address that the client used. */
function createAuthorizationServer(
  env: Env,
  publicUrl: string,
): OAuthAuthorizationServer<ProviderEnv> {
  return new OAuthAuthorizationServer<ProviderEnv>({
    issuer: publicUrl,
    resources: [buildResourceUrl(publicUrl)],
    defaultResource: buildResourceUrl(publicUrl),
    authorizeEndpoint: "/authorize",
    tokenEndpoint: "/token",
    clientRegistrationEndpoint: "/register",
    clientIdMetadataDocumentEnabled: true,
    scopesSupported: [SCOPE],
    refreshTokenTTL: 90 * DAY_SECONDS,
    refreshTokenIdleTTL: 90 * DAY_SECONDS,
    // A client responds to a 401 by refreshing its token, and asks the diner to sign in again only
    // if that fails. So the refresh is refused once the Resy sign-in has lapsed.
    async tokenExchangeCallback({ grantType, userId }) {
      if (grantType !== GrantType.REFRESH_TOKEN || (await getDiner(env, userId).isConnected()))
        return;
      throw new OAuthError("invalid_grant", {
        description: "The Resy sign-in has lapsed. Sign in again.",
      });
    },
    onError({ code, status, headers, internal }) {
      log("warn", "oauth.refused", { code, status, reason: internal.reason });
      if (internal.reason !== "metadata_resolution_failed") return undefined;
      // The provider says "Client not found", on which a client throws away tokens that still work.
      const error_description = `This server could not fetch the app's metadata document. Try again. If it lasts, add Tableside to the chat again, and choose automatic client registration.`;
      const body = { error: "temporarily_unavailable", error_description };
      return Response.json(body, { status: 503, headers: { ...headers, "Retry-After": "30" } });
    },
  });
}

/** Serves the provider's own routes: its metadata, /token and /register. */
export function serveOAuth(
  request: Request,
  env: Env,
  publicUrl: string,
  ctx: ExecutionContext,
): Promise<Response> {
  return createAuthorizationServer(env, publicUrl).fetch(request, createProviderEnv(env), ctx);
}

export function getOAuthApi(env: Env, publicUrl: string): OAuthHelpers {
  return createAuthorizationServer(env, publicUrl).getOAuthApi(createProviderEnv(env));
}

export function resourceMetadata(publicUrl: string): object {
  return {
    resource: buildResourceUrl(publicUrl),
    resource_name: "Tableside",
    authorization_servers: [publicUrl],
    scopes_supported: [SCOPE],
    bearer_methods_supported: ["header"],
  };
}

export function readBearerToken(request: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.get("Authorization") ?? "")?.[1];
}

/** DINERS is checked on every request, so removing someone ends their access at once. */
export async function findAllowedDinerId(
  env: Env,
  publicUrl: string,
  token: string,
): Promise<string | undefined> {
  const valid = await createAuthorizationServer(env, publicUrl).validateToken<unknown>(
    buildResourceUrl(publicUrl),
    token,
    createProviderEnv(env),
  );
  const diner = signedInDinerSchema.safeParse(valid?.props).data;
  return diner && isAllowedDiner(getConfig(env), diner.identities) ? diner.dinerId : undefined;
}
