/** How to connect, and what is still to be set up, for whoever opens the server's address. */
import { html } from "hono/html";
import { getPublicOrigin, type Html, type PageContext, renderPage } from "../auth/pages.ts";
import { type Config, getConfig } from "../config.ts";
import { isLoopback } from "../support/urls.ts";
import chatGuides from "./chat-steps.json" with { type: "json" };

/** ChatGPT and Claude call from their own servers, and only over https. */
function isReachableByChats(origin: string): boolean {
  const { protocol, hostname } = new URL(origin);
  return protocol === "https:" && !isLoopback(hostname);
}

/** Anyone can open this page, so it names the settings that are missing and never shows a value. */
function listMissingSetup(env: Env, { signIn }: Config, origin: string): Html[] {
  const isSet = (name: string): boolean => String(Reflect.get(env, name) ?? "").trim() !== "";
  const hasDiners = signIn ? signIn.diners.length > 0 : isSet("DINERS");
  const missing = [
    !hasDiners &&
      html`<strong>Who may sign in.</strong> Until then nobody can book or watch. Set <code>DINERS</code>, or run one of:<br><code>tableside deploy --diners LIST</code><br><code>tableside live --diners LIST</code>`,
    !isSet("ENCRYPTION_KEY") &&
      html`<strong>A key for the diners' data.</strong> Sign-in needs <code>ENCRYPTION_KEY</code>, which <code>tableside deploy</code> and <code>tableside live</code> generate.`,
    !isReachableByChats(origin) &&
      html`<strong>A public https address, for ChatGPT and Claude.</strong> They call from their own servers, and cannot reach this one. Run <code>tableside deploy</code> or, behind a tunnel:<br><code>tableside live --public-url URL</code>`,
  ];
  return missing.filter((item) => item !== false);
}

function renderChatSteps(address: string, hasSignIn: boolean): Html[] {
  return chatGuides.map(({ chat, link, linkText, steps }) => {
    const href = link.replace("{address}", encodeURIComponent(address));
    const items = steps
      .filter(({ signIn = hasSignIn }) => signIn === hasSignIn)
      .map(({ text }) => html`<li>${text}</li>`);
    return html`<h2>${chat}</h2><ol><li><a href="${href}">${linkText}</a>.</li>${items}</ol>`;
  });
}

export function serveHomePage(c: PageContext): Response | Promise<Response> {
  const config = getConfig(c.env);
  const origin = getPublicOrigin(c);
  const address = `${origin}/mcp`;
  const hasSignIn = Boolean(config.signIn?.diners.length);
  const missing = listMissingSetup(c.env, config, origin);
  const howToConnect = isReachableByChats(origin)
    ? html`${!hasSignIn && html`<p class="warning">To book or watch, finish the setup first. A connector that is added now can never sign in: it would have to be removed and added again.</p>`}
      <p>The address for a chat is:</p><p class="note"><code>${address}</code></p>
      ${renderChatSteps(address, hasSignIn)}`
    : html`<h2>Connect an MCP client</h2><p>A client that can reach this server, such as an agent framework, needs no public address. It connects to:</p><p class="note"><code>${address}</code></p>`;
  const body = html`<p>Find, book and watch Resy tables from ChatGPT or Claude. This is an unofficial client for a diner's own use.</p>
    ${config.sandbox && html`<p class="note"><strong>Sandbox:</strong> the restaurants here are invented.</p>`}
    ${missing.length > 0 && html`<h2>Still to set up</h2>${missing.map((item) => html`<p>${item}</p>`)}`}
    ${howToConnect}
    <p>Then ask for a table: a restaurant, a city, a day and how many people.</p>
    ${hasSignIn && html`<p><a href="/account">Your account</a> is where you choose how a watch alerts you.</p>`}`;
  return renderPage(c, { title: "Tableside", body });
}
