/** /account: alerts, remembered devices, the connected apps, and deleting everything. */

import type { GrantSummary, OAuthHelpers } from "@cloudflare/workers-oauth-provider";
import { html } from "hono/html";
import * as z from "zod";
import { getConfig } from "../config.ts";
import type { Profile } from "../diner/account/connection.ts";
import { getDiner } from "../diner/diner.ts";
import { changeAlerts, renderAlertSettings } from "./alert-settings.ts";
import { endSession, readDevice, readSession, startSession } from "./browser-session.ts";
import { renderDeviceSettings } from "./device-settings.ts";
import { getOAuthApi } from "./oauth.ts";
import {
  createFormBuilder,
  type Feedback,
  getPublicOrigin,
  type PageContext,
  readForm,
  renderPage,
  renderProblem,
  STALE_FORM,
} from "./pages.ts";
import { isSignInStep, runSignInStep, type SignInPrompt } from "./sign-in.ts";
import { renderSignInForms } from "./sign-in-forms.ts";

const grantLabel = z
  .object({ name: z.string(), host: z.string() })
  .catch({ name: "An app", host: "" });

async function listGrants(
  oauth: OAuthHelpers,
  dinerId: string,
  cursor?: string,
): Promise<GrantSummary[]> {
  const { items, cursor: next } = await oauth.listUserGrants(dinerId, { cursor });
  return next ? [...items, ...(await listGrants(oauth, dinerId, next))] : items;
}

/**
 * A remembered device must sign in here like any other. If it were lost, its finder could otherwise
 * redirect the alerts, read the signing secret or delete everything.
 */
async function renderSignInPage(c: PageContext, prompt: SignInPrompt): Promise<Response> {
  const form = createFormBuilder(c);
  const forget =
    (await readDevice(c)) &&
    form(
      "sign-out",
      html`<span>This device is remembered, but only for booking from alerts.</span><button class="plain">Forget it</button>`,
      "split",
    );
  const body = html`<p>Sign in with Resy to manage what this server holds for you.</p>${forget}${renderSignInForms(c, prompt, "Sign in", form)}`;
  return renderPage(c, { title: "Your Tableside account", body, status: prompt.status });
}

async function renderAccountPage(
  c: PageContext,
  dinerId: string,
  profile: Profile,
  { problem, done, typed }: Feedback,
): Promise<Response> {
  const form = createFormBuilder(c);
  const grants = await listGrants(getOAuthApi(c.env, getPublicOrigin(c)), dinerId);
  const rows = grants.map((grant) => {
    const { name, host } = grantLabel.parse(grant.metadata);
    const since = new Date(grant.createdAt * 1000).toISOString().slice(0, 10);
    const row = html`<span><strong>${name}</strong><br>${host}, since ${since}</span><input type="hidden" name="grant" value="${grant.id}"><button class="plain">Disconnect</button>`;
    return form("disconnect", row, "split");
  });
  const nostrNote =
    getConfig(c.env).nostrRelays.length > 0 &&
    " A table requested over Nostr stays with its restaurant, so cancel it first if you do not want it.";
  const body = html`${form("sign-out", html`<span>Signed in as ${profile.identities[0]}.</span><button class="plain">Sign out</button>`, "split")}
    ${renderProblem(problem)}${done && html`<p class="note" role="status">${done}</p>`}
    ${renderAlertSettings(form, await getDiner(c.env, dinerId).getChannelStatus(), typed)}
    ${await renderDeviceSettings(c, form, dinerId)}
    <h2>Connected apps</h2>
    ${rows.length > 0 ? rows : html`<p>None.</p>`}
    <h2>Delete everything</h2>
    <p>This removes your Resy token and all else that this server holds for you, forgets every device and disconnects every app. Your reservations stay on Resy.${nostrNote}</p>
    ${form("delete", html`<button class="plain">Delete everything</button>`)}`;
  return renderPage(c, { title: "Your Tableside account", body, status: problem ? 400 : 200 });
}

export async function serveAccountPage(c: PageContext): Promise<Response> {
  const isPost = c.req.method === "POST";
  const form = isPost ? await readForm(c) : {};
  if (!form) return renderSignInPage(c, { step: "password", problem: STALE_FORM, status: 403 });
  if (isPost && isSignInStep(form)) {
    const result = await runSignInStep(c, form);
    if (result.kind === "prompt") return renderSignInPage(c, result.prompt);
    await startSession(c, result.diner, form);
    return c.redirect("/account", 303);
  }
  if (form.step === "sign-out") {
    await endSession(c);
    return c.redirect("/account", 303);
  }

  const dinerId = (await readSession(c))?.dinerId;
  const profile = dinerId && (await getDiner(c.env, dinerId).profile());
  if (!profile)
    return renderSignInPage(c, {
      step: "password",
      problem: isPost
        ? "Your session had ended, so nothing was changed. Sign in again."
        : undefined,
    });

  const oauth = getOAuthApi(c.env, getPublicOrigin(c));
  switch (form.step) {
    case "disconnect":
      await oauth.revokeGrant(form.grant ?? "", dinerId);
      return renderAccountPage(c, dinerId, profile, { done: "The app is disconnected." });
    case "forget-device":
      await getDiner(c.env, dinerId).deleteDevices([form.device ?? ""]);
      return renderAccountPage(c, dinerId, profile, { done: "The device is forgotten." });
    case "delete":
      await getDiner(c.env, dinerId).deleteAllData();
      for (const grant of await listGrants(oauth, dinerId))
        await oauth.revokeGrant(grant.id, dinerId);
      await endSession(c);
      return renderPage(c, {
        title: "Everything is deleted",
        body: html`<p>This server holds nothing for you now. Your reservations are still on Resy.</p>`,
      });
    default:
      return renderAccountPage(c, dinerId, profile, await changeAlerts(c, dinerId, form));
  }
}
