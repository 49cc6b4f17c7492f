/** /authorize: the diner signs in to Resy and consents, in one step. */
import {
  AuthorizationError,
  type AuthRequest,
  authorizationErrorRedirect,
  CimdFetchError,
  type ConsentDescription,
} from "@cloudflare/workers-oauth-provider";
import { html } from "hono/html";
import { oneLine, truncate } from "../support/text.ts";
import { SCOPE } from "../tools/context.ts";
import { startSession } from "./browser-session.ts";
import { getOAuthApi } from "./oauth.ts";
import {
  createFormBuilder,
  getPublicOrigin,
  type PageContext,
  readForm,
  renderPage,
  renderProblem,
  STALE_FORM,
} from "./pages.ts";
import { runSignInStep, type SignInPrompt } from "./sign-in.ts";
import { renderSignInForms } from "./sign-in-forms.ts";

function formatClientName(client: ConsentDescription): string {
  return truncate(oneLine(client.clientName), 60);
}

function renderConsentPage(
  c: PageContext,
  client: ConsentDescription,
  prompt: SignInPrompt,
): Response | Promise<Response> {
  const form = createFormBuilder(c);
  const body = html`<p><strong>${formatClientName(client)}</strong> asks to see your Resy reservations, and to book, change, cancel and watch tables when you tell it to.</p>
    <p class="note">Access goes to <strong>${client.redirectHost}</strong>.
      ${client.clientDomain ? html`The app is published by ${client.clientDomain}.` : "The app named itself, and the name is not verified."}
      ${client.redirectIsLoopback && "That is an app on this computer; go on only if you have just started this from it."}</p>
    ${renderSignInForms(c, prompt, "Sign in and allow", form)}
    ${form("deny", html`<button class="plain">Do not allow</button>`)}
    <p><small>This page is Tableside's, an unofficial client that is not run by Resy.</small></p>`;
  return renderPage(c, {
    title: "Connect your Resy account",
    body,
    status: prompt.status,
    redirectsOffSite: true,
  });
}

async function handleConsent(c: PageContext, request: AuthRequest): Promise<Response> {
  const oauth = getOAuthApi(c.env, getPublicOrigin(c));
  // The library requires PKCE only of public clients, and we require it of every client.
  if (!request.codeChallenge)
    return c.redirect(
      authorizationErrorRedirect(request, "invalid_request", "PKCE with S256 is required."),
    );
  const client = await oauth.describeConsent(request);
  if (c.req.method !== "POST") return renderConsentPage(c, client, { step: "password" });

  const form = await readForm(c);
  if (!form)
    return renderConsentPage(c, client, { step: "password", problem: STALE_FORM, status: 403 });
  if (form.step === "deny")
    return c.redirect(authorizationErrorRedirect(request, "access_denied"), 303);
  const result = await runSignInStep(c, form);
  if (result.kind === "prompt") return renderConsentPage(c, client, result.prompt);

  const { diner } = result;
  const { redirectTo } = await oauth.completeAuthorization({
    request,
    userId: diner.dinerId,
    scope: [SCOPE],
    props: diner,
    metadata: { name: formatClientName(client), host: client.redirectHost },
  });
  await startSession(c, diner, form);
  return c.redirect(redirectTo, 303);
}

/**
 * claude.ai refuses some datacenters its document, so trying again may never help:
 * https://github.com/anthropics/claude-ai-mcp/issues/650
 */
function renderRegistrationAdvice(
  c: PageContext,
  { metadataUrl }: CimdFetchError,
): Response | Promise<Response> {
  const host = URL.parse(metadataUrl)?.host ?? "its site";
  const body = html`${renderProblem(`The app's metadata document could not be read from ${host}.`)}
    <p>Reload this page once. If that does not help, remove Tableside from your chat and add it again, with a choice that needs no such document:</p>
    <ul>
      <li><strong>Claude:</strong> choose <strong>Sign in now</strong>, with automatic registration. "No sign-in" always uses the document.</li>
      <li><strong>ChatGPT and other apps:</strong> choose <strong>OAuth</strong>, with dynamic client registration (DCR).</li>
    </ul>
    <p class="note">The address to add is <code>${getPublicOrigin(c)}/mcp</code></p>`;
  return renderPage(c, { title: "This app could not be identified", body, status: 400 });
}

export async function authorize(c: PageContext): Promise<Response> {
  try {
    // The forms post back to the same address, so the request is checked afresh at each step.
    const url = `${getPublicOrigin(c)}/authorize${new URL(c.req.url).search}`;
    return await handleConsent(
      c,
      await getOAuthApi(c.env, getPublicOrigin(c)).parseAuthRequest(new Request(url)),
    );
  } catch (error) {
    if (error instanceof AuthorizationError && error.redirectTo)
      return c.redirect(error.redirectTo);
    if (error instanceof CimdFetchError) return renderRegistrationAdvice(c, error);
    if (!(error instanceof AuthorizationError)) throw error;
    const body = html`${renderProblem(error.description)}<p>Go back to your chat and connect Tableside again.</p>`;
    return renderPage(c, { title: "This sign-in link does not work", body, status: 400 });
  }
}
