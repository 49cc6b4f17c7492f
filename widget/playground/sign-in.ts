/** The playground as an OAuth client. It leaves for the sign-in page and comes back, so it keeps its place in the tab's storage. */
import type { OAuthClientProvider } from "@modelcontextprotocol/client";

/** The playground wrote these itself, a page load ago. */
function kept<T>(name: string): { get: () => T | undefined; set: (value: T | undefined) => void } {
  return {
    // oxlint-disable-next-line typescript/no-unsafe-return
    get: () => JSON.parse(sessionStorage.getItem(name) ?? "null") ?? undefined,
    set: (value) => sessionStorage.setItem(name, JSON.stringify(value ?? null)),
  };
}

type Stored<Method extends "tokens" | "clientInformation" | "discoveryState"> = Awaited<
  ReturnType<NonNullable<OAuthClientProvider[Method]>>
>;

const client = kept<Stored<"clientInformation">>("client");
const tokens = kept<Stored<"tokens">>("tokens");
const discovery = kept<Stored<"discoveryState">>("discovery");
const verifier = kept<string>("verifier");

/** The call that met the challenge, to make again on return. */
export const interruptedCall = kept<{ tool: string; args: Record<string, unknown> }>("call");

export function isSignedIn(): boolean {
  return tokens.get() !== undefined;
}

export function signOut(): void {
  sessionStorage.clear();
  location.reload();
}

export const authProvider: OAuthClientProvider = {
  redirectUrl: `${location.origin}/`,
  clientMetadata: {
    client_name: "Tableside playground",
    redirect_uris: [`${location.origin}/`],
    grant_types: ["authorization_code", "refresh_token"],
    token_endpoint_auth_method: "none",
  },
  clientInformation: client.get,
  saveClientInformation: client.set,
  tokens: tokens.get,
  saveTokens: tokens.set,
  discoveryState: discovery.get,
  saveDiscoveryState: discovery.set,
  codeVerifier: () => verifier.get() ?? "",
  saveCodeVerifier: verifier.set,
  redirectToAuthorization: (url) => location.assign(url),
  invalidateCredentials(scope) {
    tokens.set(undefined);
    if (scope === "all" || scope === "client") client.set(undefined);
  },
};
