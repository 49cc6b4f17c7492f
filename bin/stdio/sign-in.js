/** One sign-in through the browser: OAuth with PKCE, and a redirect to a loopback port. */
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import {
  discoverAuthorizationServerMetadata,
  exchangeAuthorization,
  registerClient,
  startAuthorization,
} from "@modelcontextprotocol/client";
import { parseTarget } from "../home/guards.js";
import { LOOPBACK, readPort } from "../servers.js";
import { openBrowser } from "./browser.js";

/**
 * @typedef {object} SignIn
 * @property {string} url The page to sign in on
 * @property {Promise<boolean>} finished False if the diner declined or never came back
 */

const GIVE_UP_MS = 10 * 60_000;

/** @type {(response: import("node:http").ServerResponse, status: number, text: string) => void} */
function showPage(response, status, text) {
  response.writeHead(status, { "Content-Type": "text/html; charset=utf-8", Connection: "close" });
  response.end(
    `<!doctype html><html lang="en"><meta name="color-scheme" content="light dark"><title>Tableside</title><p style="margin: 3rem auto; max-width: 32rem; font: 1.25rem/1.5 system-ui">${text}</p></html>`,
  );
}

/** @type {(serverUrl: string, redirectUri: string) => Promise<{ url: string, state: string, exchange: (answer: URLSearchParams) => Promise<Parameters<import("./tokens.js").Tokens["save"]>[0]> }>} */
async function requestAuthorization(serverUrl, redirectUri) {
  const metadata = await discoverAuthorizationServerMetadata(serverUrl);
  const clientInformation = await registerClient(serverUrl, {
    metadata,
    clientMetadata: {
      client_name: "Tableside for desktop apps",
      redirect_uris: [redirectUri],
      grant_types: ["authorization_code", "refresh_token"],
      token_endpoint_auth_method: "none",
    },
  });
  const state = randomUUID();
  const { authorizationUrl, codeVerifier } = await startAuthorization(serverUrl, {
    metadata,
    clientInformation,
    redirectUrl: redirectUri,
    state,
  });
  return {
    url: authorizationUrl.href,
    state,
    exchange: async (answer) => ({
      client_id: clientInformation.client_id,
      ...(await exchangeAuthorization(serverUrl, {
        metadata,
        clientInformation,
        authorizationCode: answer.get("code") ?? "",
        iss: answer.get("iss") ?? undefined,
        codeVerifier,
        redirectUri,
      })),
    }),
  };
}

/** @type {(serverUrl: string, tokens: import("./tokens.js").Tokens) => Promise<SignIn>} */
export async function startSignIn(serverUrl, tokens) {
  const listener = createServer();
  await once(listener.listen(0, LOOPBACK), "listening");
  const redirectUri = `http://${LOOPBACK}:${readPort(listener)}/callback`;
  const { url, state, exchange } = await requestAuthorization(serverUrl, redirectUri).catch(
    (/** @type {unknown} */ error) => {
      listener.close();
      throw error;
    },
  );

  /** @type {Promise<boolean>} */
  const finished = new Promise((resolve) => {
    setTimeout(resolve, GIVE_UP_MS, false).unref();
    listener.on("request", (request, response) => {
      const answer = parseTarget(request.url?.startsWith("/") ? request.url : "/").searchParams;
      if (answer.get("state") !== state)
        return showPage(response, 404, "This is not the sign-in that Tableside is waiting for.");
      const saved = answer.has("code")
        ? exchange(answer).then((granted) => tokens.save(granted))
        : Promise.reject(new Error("The diner declined."));
      return void saved.then(
        () => {
          showPage(response, 200, "You are signed in. Close this tab and go back to your chat.");
          resolve(true);
        },
        () => {
          showPage(response, 400, "You are not signed in. To try again, ask again in your chat.");
          resolve(false);
        },
      );
    });
  });
  void finished.then(() => listener.close());
  console.error(`Sign in to Tableside at ${url}`);
  openBrowser(url);
  return { url, finished };
}
