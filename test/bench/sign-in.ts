import { randomBytes } from "node:crypto";
import { auth } from "@modelcontextprotocol/client";
import { FormBrowser } from "../support/form-browser.ts";
import { oauthStore } from "../support/oauth.ts";
import { connect, fetchAsAnyone } from "./clients.ts";

export const SIGN_IN = { DINERS: "*", ENCRYPTION_KEY: randomBytes(32).toString("base64") };

/** Signs in one of the sandbox's numbered diners, through the real pages. */
export async function signIn(server, number: number) {
  const [store, serverUrl] = [oauthStore(), `${server.url}/mcp`];
  await auth(store, { serverUrl });
  const browser = new FormBrowser(fetchAsAnyone, server.url);
  await browser.open(store.kept.signInAt);
  const { location } = await browser.submit("password", {
    email: `diner${number}@example.com`,
    password: "sandbox-password",
  });
  const { code, iss } = Object.fromEntries(location.searchParams);
  await auth(store, { serverUrl, authorizationCode: code, iss });
  return { ...(await connect(server, "auto", store)), browser, store };
}
