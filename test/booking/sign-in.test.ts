import { describe, expect, it } from "vitest";
import { z } from "zod";
import { parseConfig } from "../../worker/config.ts";
import { tokenFor } from "../sandbox/accounts.ts";
import { DEMO, SECOND } from "../support/browser.ts";
import { callTool, connect } from "../support/clients.ts";
import { beginSignIn, signIn, storedText } from "../support/diner.ts";
import { oauthStore, REDIRECT } from "../support/oauth.ts";
import { configure, fetchWorker, ORIGIN, passSeconds, useWorld, world } from "../support/world.ts";
import { bearer, rawCall } from "./support.ts";

useWorld();

describe("the challenge", () => {
  it("is HTTP 401 by default, pointing at metadata that offers PKCE, CIMD and registration", async () => {
    const response = await rawCall("list_reservations");
    expect(response.status).toBe(401);
    const metadataUrl = /resource_metadata="([^"]+)"/.exec(
      response.headers.get("WWW-Authenticate"),
    )[1];
    expect(await (await fetchWorker(metadataUrl)).json()).toMatchObject({
      resource: `${ORIGIN}/mcp`,
      authorization_servers: [ORIGIN],
    });
    expect(
      await (await fetchWorker("/.well-known/oauth-authorization-server")).json(),
    ).toMatchObject({
      code_challenge_methods_supported: ["S256"],
      client_id_metadata_document_supported: true,
      token_endpoint_auth_methods_supported: expect.arrayContaining(["none"]),
      registration_endpoint: `${ORIGIN}/register`,
    });
  });

  it("is a tool result for ChatGPT, whose tools declare their schemes", async () => {
    const { call, client } = await connect();
    const result = await call("list_reservations", {}, { meta: { "openai/locale": "en" } });
    expect(result).toMatchObject({ reason: "sign_in_required", isError: true });
    expect(result.meta["mcp/www_authenticate"]).toEqual([
      expect.stringMatching(/resource_metadata=.*error=.*error_description=/),
    ]);
    const schemes = Object.fromEntries(
      (await client.listTools()).tools.map((tool) => [
        tool.name,
        tool._meta.securitySchemes.map(({ type }) => type),
      ]),
    );
    expect(schemes).toMatchObject({
      check_availability: ["noauth", "oauth2"],
      make_reservation: ["oauth2"],
    });
  });

  it("covers reads with REQUIRE_SIGN_IN, for ChatGPT too", async () => {
    configure({ REQUIRE_SIGN_IN: "true" });
    expect((await rawCall("get_restaurant", { restaurant_id: 102 })).status).toBe(401);
    expect(
      (
        await callTool(
          "get_restaurant",
          { restaurant_id: 102 },
          { meta: { "openai/locale": "en" } },
        )
      ).reason,
    ).toBe("sign_in_required");
    expect((await (await signIn()).call("get_restaurant", { restaurant_id: 102 })).success).toBe(
      true,
    );
  });

  it("does not exist without sign-in: the tools are unlisted and the widget is told nothing of accounts", async () => {
    configure({ DINERS: "" });
    const { client, call } = await connect();
    expect((await client.listTools()).tools.map((tool) => tool.name)).not.toContain(
      "make_reservation",
    );
    expect(
      (await call("restaurant_reservation", { restaurant_id: "102" })).meta["tableside/widget"]
        .account,
    ).toBeUndefined();
    expect((await fetchWorker("/authorize")).status).toBe(404);
  });

  it.each([
    [{ REQUIRE_SIGN_IN: "true" }, "REQUIRE_SIGN_IN"],
    [{ ENCRYPTION_KEY: "short" }, "ENCRYPTION_KEY"],
    [{ DINERS: "a@example.com, bob" }, "DINERS"],
  ])("refuses the settings %j", (settings, name) => {
    expect(() => parseConfig(settings)).toThrow(name);
  });
});

describe("the sign-in page", () => {
  it("names the client as text, and its host, under a strict CSP with no framing", async () => {
    const { page } = (
      await beginSignIn("2026", { authProvider: oauthStore("<script>Evil</script>") })
    ).browser;
    expect(page.html).toContain("&lt;script&gt;Evil");
    expect(page.html).toContain("<strong>chat.example</strong>");
    expect(page.headers.get("Content-Security-Policy")).toMatch(
      /^default-src 'none'.*frame-ancestors 'none'/,
    );
  });

  it("accepts a client by its metadata document", async () => {
    const authProvider = { ...oauthStore(), clientMetadataUrl: "https://chat.example/client.json" };
    const client_id = authProvider.clientMetadataUrl;
    world.intercept = (request) =>
      request.url === client_id
        ? Response.json({ ...authProvider.clientMetadata, client_id })
        : undefined;
    const { call, kept } = await signIn(DEMO, "2026", { authProvider });
    expect([kept.client.client_id, (await call("list_reservations")).success]).toEqual([
      client_id,
      true,
    ]);
  });

  it("never redirects to an address that the client did not register, and insists on PKCE", async () => {
    const { browser, kept } = await beginSignIn();
    const changed = (change) => {
      const url = new URL(kept.signInAt);
      change(url.searchParams);
      return browser.open(url);
    };
    expect(
      await changed((query) => query.set("redirect_uri", "https://other.example/")),
    ).toMatchObject({ status: 400, location: undefined });
    expect(
      (await changed((query) => query.delete("code_challenge"))).location.searchParams.get("error"),
    ).toBe("invalid_request");
  });

  it("sends a refusal back to the client", async () => {
    const { location } = await (await beginSignIn()).browser.submit("deny");
    expect(location.href).toMatch(
      new RegExp(`^${REDIRECT}\\?error=access_denied.*state=some-state`),
    );
  });

  it.each([
    [{ csrf: "forged" }, { Origin: ORIGIN }],
    [{}, { Origin: "https://other.example" }],
  ])("refuses a forged form (%j, %j)", async (fields, headers) => {
    const { browser } = await beginSignIn();
    expect((await browser.submit("password", { ...DEMO, ...fields }, headers)).status).toBe(403);
    expect(world.takeRequests()).toEqual([]);
  });

  it.each([
    ["password", { ...DEMO, email: "stranger@example.com" }],
    ["phone", { phone: "+12125550100" }],
  ])("refuses a stranger's %s before anything goes to Resy", async (step, fields) => {
    const { browser } = await beginSignIn();
    expect(await browser.submit(step, fields)).toMatchObject({
      status: 403,
      html: expect.stringContaining("DINERS"),
    });
    expect(world.takeRequests()).toEqual([]);
  });

  it("tells a wrong password from a bad api_key, and limits attempts", async () => {
    const { browser } = await beginSignIn();
    for (let tries = 0; tries < 5; tries += 1) {
      expect(await browser.submit("password", { ...DEMO, password: "hunter2" })).toMatchObject({
        status: 401,
        html: expect.not.stringContaining("hunter2"),
      });
    }
    expect(world.takeRequests()).not.toContain("/");
    expect([(await browser.submit("password", DEMO)).status, world.takeRequests()]).toEqual([
      429,
      [],
    ]);
    passSeconds(15 * 60);
    expect((await browser.submit("password", { ...DEMO, email: " Demo@Example.com" })).status).toBe(
      303,
    );
  });

  it.each([500, "block_page"])(
    "says that Resy may refuse a datacenter when it answers %s",
    async (reply) => {
      const { browser } = await beginSignIn();
      world.resy.set({ faults: [{ match: ["auth"], reply }] });
      expect((await browser.submit("password", DEMO)).html).toMatch(
        /datacenter.*<details open><summary>Paste/s,
      );
    },
  );

  it("signs in by SMS code, with Resy's email challenge", async () => {
    const { browser, finish, call } = await beginSignIn();
    await browser.submit("phone", { phone: "(212) 555-0192" });
    expect((await browser.submit("code", { code: "000000" })).status).toBe(401);
    expect((await browser.submit("code", { code: "246 810" })).html).not.toContain("SandboxClaim");
    await browser.submit("challenge", { email: SECOND.email });
    await finish();
    expect((await call("list_reservations")).success).toBe(true);
  });

  it("signs in with a pasted token, once Resy has said that it is a listed diner's", async () => {
    configure({ DINERS: DEMO.email });
    const { browser } = await beginSignIn();
    expect((await browser.submit("token", { token: tokenFor(9002, 1) })).status).toBe(403);
    expect(await storedText("9002")).not.toContain("account:");
    expect(
      (await browser.submit("token", { token: `X-Resy-Auth-Token: "${tokenFor(9001, 1)}"\n` }))
        .status,
    ).toBe(303);
  });
});

describe("staying signed in", () => {
  it("renews a token that Resy rejects, without taking the 419 for a bad api_key", async () => {
    const { call } = await signIn();
    world.resy.set({ tokenGeneration: 2 });
    expect((await call("list_reservations")).success).toBe(true);
    expect(world.takeRequests()).toEqual([
      "/3/user/reservations",
      "/3/geoip",
      "/3/auth/refresh",
      "/3/user/reservations",
    ]);
  });

  it("replaces a bad api_key without taking the 419 for a lapsed diner", async () => {
    const { call } = await signIn();
    world.resy.set({ apiKey: "SandboxKey0000000000000000000002" });
    expect((await call("list_reservations")).success).toBe(true);
    expect(world.takeRequests()).not.toContain("/3/auth/refresh");
  });

  it("renews a token before it lapses", async () => {
    const { call } = await signIn();
    passSeconds(40 * 86_400);
    await call("list_reservations");
    expect(world.takeRequests()).toEqual(["/3/auth/refresh", "/3/user/reservations"]);
  });

  it("asks to reconnect before any booking step, and then leads the client back to sign-in", async () => {
    const { prepare, make, browser, kept, finish } = await signIn();
    const quote = await prepare();
    world.resy.set({ tokenGeneration: 2, faults: [{ match: ["refresh"], reply: 419 }] });
    world.takeRequests();
    expect((await make(quote)).reason).toBe("sign_in_required");
    expect(world.takeRequests()).not.toContain("/3/details");

    await expect(make(quote)).rejects.toThrow(/unauthorized/i);
    await browser.open(kept.signInAt);
    await browser.submit("password", DEMO);
    await finish();
    expect((await make(quote)).status).toBe("confirmed");
  });

  it("ends when the diner is removed from DINERS", async () => {
    const diner = await signIn();
    configure({ DINERS: SECOND.email });
    expect((await rawCall("list_reservations", {}, bearer(diner))).status).toBe(401);
    expect((await diner.browser.open("/account")).html).not.toContain("Connected apps");
  });

  it("opens what the previous key sealed, and nothing sealed for another purpose", async () => {
    const [oldKey, newKey] = ["A", "B"].map((letter) => `${letter.repeat(42)}A=`);
    const vaultOf = (settings) => parseConfig({ DINERS: "*", ...settings }).signIn.vault;
    const sealed = await vaultOf({ ENCRYPTION_KEY: oldKey }).seal("one", "secret");
    const rotated = vaultOf({ ENCRYPTION_KEY: newKey, ENCRYPTION_KEY_PREVIOUS: oldKey });
    expect(await rotated.open("one", sealed, z.string())).toEqual({
      value: "secret",
      isStale: true,
    });
    expect(await rotated.open("two", sealed, z.string())).toBeUndefined();
    expect(
      await vaultOf({ ENCRYPTION_KEY: newKey }).open("one", sealed, z.string()),
    ).toBeUndefined();
  });
});
