/** Sign-in under KV's real rules, with grants of today and with those that version 0.1.0 left in KV. */
import { env } from "cloudflare:workers";
import { describe, expect, it, vi } from "vitest";
import { restore } from "../promises/deployment.ts";
import released from "../promises/stored/1.json" with { type: "json" };
import { Browser, DEMO } from "../support/browser.ts";
import { GENERATIONS } from "../support/clients.ts";
import { beginSignIn, signIn } from "../support/diner.ts";
import { oauthStore } from "../support/oauth.ts";
import { readOAuthStores, runOAuthAlarms } from "../support/oauth-stores.ts";
import { post } from "../support/raw.ts";
import { useRealKv } from "../support/real-kv.ts";
import { configure, fetchWorker, passSeconds, useWorld, world } from "../support/world.ts";

useWorld();

async function statusWith({ access_token }) {
  const call = { id: 1, method: "tools/call", params: { name: "list_watches" } };
  const response = await post(call, { Authorization: `Bearer ${access_token}` });
  await response.text();
  return response.status;
}

async function postToken(fields) {
  const response = await fetchWorker("/token", {
    method: "POST",
    body: new URLSearchParams(fields),
  });
  return response.json().catch(() => ({}));
}

const refresh = (client_id, { refresh_token }) =>
  postToken({ grant_type: "refresh_token", refresh_token, client_id });

const keysInKv = async () => (await env.OAUTH_KV.list()).keys.map(({ name }) => name.split(":")[0]);

async function signInNow() {
  const { kept, browser } = await signIn();
  return { clientId: kept.client.client_id, tokens: kept.tokens, browser };
}

async function signInAsReleased() {
  await restore(released);
  const browser = new Browser();
  for (const cookie of released.held.cookies) browser.cookies.set(...cookie);
  return { ...released.held, browser };
}

it.each(GENERATIONS)(
  "the %s client signs in and refreshes within one second",
  async (generation) => {
    const kv = useRealKv();
    const { kept } = await signIn(DEMO, generation);
    const tokens = await refresh(kept.client.client_id, kept.tokens);
    expect(await statusWith(await refresh(kept.client.client_id, tokens))).toBe(200);
    expect([kv.refused, kv.writes.map(({ key }) => key)]).toEqual([0, ["diner:9001"]]);
  },
);

it("refuses a code that is used twice, and ends its grant", async () => {
  useRealKv();
  const { kept, browser } = await signIn();
  const again = await postToken({
    grant_type: "authorization_code",
    code: browser.page.location.searchParams.get("code"),
    client_id: kept.client.client_id,
    code_verifier: kept.verifier,
  });
  expect([again.error, await statusWith(kept.tokens)]).toEqual(["invalid_grant", 401]);
});

it("deletes everything within a second of signing in", async () => {
  const kv = useRealKv();
  const { browser } = await signIn();
  await browser.open("/account");
  const deleting = browser.submit("delete");
  await vi.waitUntil(() => kv.refused > 0, 10_000);
  passSeconds(1.1);
  expect((await deleting).html).toContain("Everything is deleted");
});

describe.each([
  ["a grant of today", signInNow],
  ["a grant from version 0.1.0", signInAsReleased],
])("%s", (_, start) => {
  it("rotates its refresh token, and the oldest stops working", async () => {
    const { clientId, tokens } = await start();
    useRealKv();
    expect(await statusWith(tokens)).toBe(200);
    const third = await refresh(clientId, await refresh(clientId, tokens));
    expect([await statusWith(third), (await refresh(clientId, tokens)).error]).toEqual([
      200,
      "invalid_grant",
    ]);
  });

  it.each([
    ["from the account page", [], ({ browser }) => browser.submit("disconnect")],
    ["while KV refuses to delete", ["delete"], ({ browser }) => browser.submit("disconnect")],
    [
      "by its client",
      [],
      ({ clientId, tokens }) => postToken({ token: tokens.refresh_token, client_id: clientId }),
    ],
  ])("ends at once and for good when revoked %s", async (_how, failing, revoke) => {
    const held = await start();
    const kv = useRealKv();
    const newer = await refresh(held.clientId, held.tokens);
    const tryAll = async () => [
      await statusWith(held.tokens),
      await statusWith(newer),
      (await refresh(held.clientId, held.tokens)).error,
      (await refresh(held.clientId, newer)).error,
    ];
    const ENDED = [401, 401, "invalid_grant", "invalid_grant"];
    expect(await statusWith(held.tokens)).toBe(200);
    expect((await held.browser.open("/account")).html).toContain("Test chat");

    kv.failing = failing;
    await revoke(held);
    expect(await tryAll()).toEqual(ENDED);
    expect((await held.browser.open("/account")).html).not.toContain("Test chat");
    for (let round = 0; round < 3; round += 1) {
      passSeconds(3 * 3600);
      await runOAuthAlarms();
      expect(await tryAll()).toEqual(ENDED);
      kv.failing = [];
    }
    expect(await readOAuthStores()).not.toContain(":9001:");
    expect(await keysInKv()).not.toContain("grant");
  });

  it("is not brought back by a refresh that was under way", async () => {
    const { clientId, tokens } = await start();
    const revokeMeanwhile = async () => {
      await postToken({ token: tokens.refresh_token, client_id: clientId });
      configure({ DINER: env.DINER });
      return true;
    };
    configure({ DINER: { getByName: () => ({ isConnected: revokeMeanwhile }) } });
    const late = await refresh(clientId, tokens);
    expect([await statusWith(late), (await refresh(clientId, late)).error]).toEqual([
      401,
      "invalid_grant",
    ]);
  });
});

describe("while KV is down", () => {
  it("a grant of today works and refreshes, even after its token was cleaned up", async () => {
    const { clientId, tokens } = await signInNow();
    passSeconds(3 * 3600);
    await runOAuthAlarms();
    const kv = useRealKv();
    kv.failing = ["get", "list", "put", "delete"];
    expect(await statusWith(tokens)).toBe(401);
    expect(await statusWith(await refresh(clientId, tokens))).toBe(200);
    kv.failing = [];
  });

  it("a grant in KV is not called invalid, which would sign the diner out", async () => {
    const { clientId, tokens } = await signInAsReleased();
    const kv = useRealKv();
    kv.failing = ["get"];
    expect((await refresh(clientId, tokens)).error.message).toContain("Try again");
    kv.failing = [];
    expect(await statusWith(await refresh(clientId, tokens))).toBe(200);
  });
});

it("forgets a grant and its client after 90 idle days", async () => {
  const { clientId, tokens } = await signInNow();
  passSeconds(91 * 86_400);
  expect((await refresh(clientId, tokens)).error).toBe("invalid_client");
  await runOAuthAlarms();
  expect(await readOAuthStores()).not.toContain("entry:");
});

it.each(["::", `9001:${"x".repeat(600)}:y`])(
  "refuses the made-up token %#",
  async (access_token) => {
    expect(await statusWith({ access_token })).toBe(401);
  },
);

describe("a client whose metadata document cannot be fetched", () => {
  const client_id = "https://chat.example/client.json";

  function serveDocument() {
    const authProvider = { ...oauthStore(), clientMetadataUrl: client_id };
    const site = { authProvider, status: 200 };
    world.intercept = (request) =>
      request.url === client_id
        ? Response.json({ ...authProvider.clientMetadata, client_id }, { status: site.status })
        : undefined;
    return site;
  }

  it("is told which choice to make in the chat", async () => {
    const site = Object.assign(serveDocument(), { status: 403 });
    const { html, status } = (await beginSignIn("2026", site)).browser.page;
    expect(status).toBe(400);
    expect(html).toMatch(/chat\.example.*Claude.*Sign in now.*automatic.*ChatGPT.*localhost\/mcp/s);
  });

  it("keeps its grant, and refreshes once the document is back", async () => {
    const site = serveDocument();
    const { kept } = await signIn(DEMO, "2026", site);
    site.status = 403;
    expect(await refresh(client_id, kept.tokens)).toEqual({
      error: "temporarily_unavailable",
      error_description: expect.stringContaining("automatic client registration"),
    });
    site.status = 200;
    expect(await statusWith(await refresh(client_id, kept.tokens))).toBe(200);
  });
});
