/** The home server as its operator runs it, against a sandbox, and a diner who uses it. */
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { auth, Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findServer } from "../../../bin/home/lock.js";
import { getStateDir } from "../../../bin/saved.js";
import { findFreePort, LOOPBACK, startSandbox } from "../../../bin/servers.js";
import { ROOT, startNode } from "../../../bin/toolchain.js";
import { FormBrowser } from "../../support/form-browser.ts";
import { oauthStore } from "../../support/oauth.ts";
import { scratchFolder } from "../support.ts";

export const TABLESIDE = join(ROOT, "bin/tableside.js");
export const DEMO = "demo@example.com";
export const SLOW = { timeout: 90_000 };
const COPPER_LADLE = 103;

export const findRecord = (folder: string) => findServer(getStateDir(folder, "live"));

let daysAhead = 2;
/** A day that no other test of the file uses. */
const takeDate = () => new Date(Date.now() + ++daysAhead * 86_400_000).toISOString().slice(0, 10);

export function useHome() {
  const scratch = scratchFolder();
  let sandbox;
  beforeAll(async () => {
    sandbox = await startSandbox({ stateDir: join(scratch, "resy") });
  });
  afterAll(() => sandbox?.stop());

  const home = {
    getEnv: () => ({ RESY_API_URL: sandbox.url, RESY_WEB_URL: sandbox.url, ADMIN_TOKEN: "" }),

    /** With a budget and a pace that do not make tests wait. */
    createFolder(devVars = "") {
      const folder = mkdtempSync(join(scratch, "home-"));
      const quick = "RESY_REQUESTS_PER_MINUTE=100000\nWATCH_INTERVAL_SECONDS=1\n";
      writeFileSync(join(folder, ".dev.vars"), quick + devVars);
      return folder;
    },

    spawn(folder: string, args: string[], env = {}) {
      const options = { cwd: folder, stdio: "pipe", env: { ...home.getEnv(), ...env } };
      const child = startNode([TABLESIDE, ...args], options);
      const run = { child, output: "", exited: once(child, "close").then(([code]) => code) };
      for (const stream of [child.stdout, child.stderr])
        stream.on("data", (chunk) => (run.output += chunk));
      onTestFinished(() => (child.kill(), run.exited));
      return run;
    },

    async run(folder: string, ...args: string[]) {
      const run = home.spawn(folder, args);
      return { code: await run.exited, output: run.output };
    },

    async start(folder: string, flags: string[] = [], { port = 0, env = {} } = {}) {
      const chosen = port || (await findFreePort());
      const run = home.spawn(folder, ["live", `--port=${chosen}`, ...flags], env);
      await expect
        .poll(() => run.output.includes("Ctrl+C") || run.child.exitCode, SLOW)
        .toBeTruthy();
      expect(run.output).toContain("Tableside is running");
      const stop = () => (run.child.kill(), run.exited);
      return Object.assign(run, { port: chosen, url: `http://${LOOPBACK}:${chosen}`, stop });
    },

    askSandbox: async (path: string, init = {}) =>
      (await fetch(`${sandbox.url}/__sandbox/${path}`, init)).json(),

    setTables: (areOpen: boolean) =>
      home.askSandbox("switches", {
        method: "POST",
        body: JSON.stringify({ restaurants: { [COPPER_LADLE]: areOpen ? {} : { openDays: [] } } }),
      }),

    /** Watches a sold-out day, and returns the watch's id. */
    async watch(client) {
      await home.setTables(false);
      const wish = { restaurant_id: COPPER_LADLE, date: takeDate(), party_size: 2 };
      const result = await call(client, "watch_table", wish);
      expect(result).toMatchObject({ success: true, watch_id: expect.any(String) });
      return result.watch_id;
    },

    async book(client) {
      await home.setTables(true);
      const wish = { restaurant_id: COPPER_LADLE, date: takeDate(), party_size: 2 };
      const [{ slot_token }] = (await call(client, "check_availability", wish)).slots;
      const quote = await call(client, "prepare_reservation", { ...wish, slot_token });
      expect(quote.status, quote.message).toBe("quoted");
      return call(client, "make_reservation", { quote_id: quote.quote_id });
    },
  };
  return home;
}

export const call = async (client, name: string, args = {}) =>
  (await client.callTool({ name, arguments: args })).structuredContent;

export async function listen(handler) {
  const server = createServer(handler);
  await once(server.listen(0, LOOPBACK), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://${LOOPBACK}:${server.address().port}`;
}

/** Fills in the sign-in page, and returns the browser, which has been told where to go next. */
export async function fillInSignIn(pageUrl: string | URL, fetchFn = fetch) {
  const browser = new FormBrowser(fetchFn, new URL(pageUrl).origin);
  await browser.open(pageUrl);
  await browser.submit("password", { email: DEMO, password: "sandbox-password" });
  return browser;
}

export async function connectAs(authProvider, url: string, fetchFn = fetch, mode = "auto") {
  const client = new Client({ name: "e2e", version: "1" }, { versionNegotiation: { mode } });
  const options = { authProvider, fetch: fetchFn };
  await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", url), options));
  onTestFinished(() => client.close());
  return client;
}

export async function signIn(url: string, fetchFn = fetch, mode = "auto") {
  const [store, serverUrl] = [oauthStore(), `${url}/mcp`];
  await auth(store, { serverUrl, fetchFn });
  const browser = await fillInSignIn(store.kept.signInAt, fetchFn);
  const { code, iss } = Object.fromEntries(browser.page.location.searchParams);
  await auth(store, { serverUrl, fetchFn, authorizationCode: code, iss });
  return { store, browser, client: await connectAs(store, url, fetchFn, mode) };
}

/** Sets a webhook as the diner's channel. Returns the list that its alerts are added to. */
export async function collectAlerts(browser) {
  const alerts: string[] = [];
  const url = await listen(async (request, response) => {
    alerts.push(await text(request));
    response.end();
  });
  await browser.open("/account");
  const forms = browser.page.html.match(/<form.*?<\/form>/gs);
  const form = forms.find((html) => html.includes('value="webhook"'));
  const step = /name="step" value="([^"]*)"/.exec(form)[1];
  browser.page.html = form;
  expect((await browser.submit(step, { url })).html).toContain("Saved.");
  return alerts;
}
