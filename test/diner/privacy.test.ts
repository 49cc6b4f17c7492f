import { env } from "cloudflare:workers";
import { describe, expect, it, vi } from "vitest";
import { Browser, DEMO, openAccount, SECOND } from "../support/browser.ts";
import { signIn, standing, storedText } from "../support/diner.ts";
import { readOAuthStores, runOAuthAlarms } from "../support/oauth-stores.ts";
import { post } from "../support/raw.ts";
import { ORIGIN, passSeconds, useWorld, world } from "../support/world.ts";
import { bearer, rawCall } from "./booking/support.ts";

useWorld();

describe("privacy", () => {
  it("keeps one diner from another's quotes and reservations, even with their session id", async () => {
    const [first, second] = [await signIn(DEMO, "2025"), await signIn(SECOND)];
    const { reservation_id } = await first.book();
    const { quote_id } = await first.prepare({ date: "Saturday" });
    const session = {
      "Mcp-Session-Id": first.transport.sessionId,
      "Tableside-Caller": JSON.stringify({ publicUrl: ORIGIN, dinerId: "9001" }),
    };
    const asSecond = async (name, args) =>
      (await rawCall(name, args, { ...session, ...bearer(second) })).text();
    expect(await asSecond("make_reservation", { quote_id })).toContain("quote_not_found");
    expect(await asSecond("reservation_confirmation", { reservation_id })).toContain(
      "reservation_not_found",
    );
    expect(await asSecond("cancel_reservation", { reservation_id })).toContain(
      "reservation_not_found",
    );
    expect(await asSecond("list_reservations", {})).toContain('"reservations":[]');
    expect((await rawCall("list_reservations", {}, session)).status).toBe(401);
    expect(
      await (
        await rawCall("list_reservations", {}, { ...session, "User-Agent": "openai-mcp" })
      ).text(),
    ).toContain("sign_in_required");
    expect(standing()).toHaveLength(1);
  });

  it("lets no one else answer a diner's elicitation", async () => {
    const second = await signIn(SECOND);
    const statuses = [];
    const first = await signIn(DEMO, "2025", {
      async elicit(_, { requestId }) {
        const yes = { id: requestId, result: { action: "accept", content: { accept_fees: true } } };
        statuses.push(
          (await post(yes, { "Mcp-Session-Id": first.transport.sessionId, ...bearer(second) }))
            .status,
        );
        return { action: "decline" };
      },
    });
    await first.make(await first.prepare({ restaurant_id: 107, time: "22:00", seating: "Table" }));
    expect([statuses, standing()]).toEqual([[403], []]);
  });

  it("puts no password or Resy token in any result, log, KV value or stored column", async () => {
    const spies = (["log", "info", "warn", "error"] as const).map((level) =>
      vi.spyOn(console, level),
    );
    const { book, call, browser } = await signIn();
    const made = await book();
    world.resy.set({ tokenGeneration: 2 });
    const results = [
      made,
      await call("list_reservations"),
      await call("cancel_reservation", { reservation_id: made.reservation_id }),
    ];
    const values = [];
    for (const kv of [env.CACHE, env.OAUTH_KV])
      for (const { name } of (await kv.list()).keys) values.push(name, await kv.get(name));
    const stored = await storedText();
    const everything = JSON.stringify([
      results.map((one) => [one, one.text, one.meta]),
      spies.map((spy) => spy.mock.calls),
      values,
      await readOAuthStores(),
      stored,
      [...browser.cookies],
    ]);
    expect(stored).toContain("sealedCredentials");
    expect(everything).not.toMatch(
      /sandbox-password|SandboxJwt|SandboxRefresh|SandboxResyToken|SandboxBookToken/,
    );
  });
});

describe("/account", () => {
  it("shows nothing without a session, or after half an hour", async () => {
    expect((await new Browser().open("/account")).html).not.toContain("Connected apps");
    const browser = await openAccount();
    expect(browser.page.html).toContain("Connected apps");
    passSeconds(1801);
    expect((await browser.submit("delete")).html).toContain("nothing was changed");
  });

  it("lists a connected client and disconnects it", async () => {
    const diner = await signIn();
    expect((await diner.browser.open("/account")).html).toContain("Test chat");
    expect((await diner.browser.submit("disconnect")).html).not.toContain("Test chat");
    expect((await rawCall("list_reservations", {}, bearer(diner))).status).toBe(401);
  });

  it("deletes everything, and leaves the reservations on Resy", async () => {
    const { browser, book } = await signIn();
    await book();
    await browser.open("/account");
    await browser.submit("delete");
    expect(await storedText()).not.toMatch(/example\.com|sealed|Copper/);
    expect((await env.OAUTH_KV.list()).keys.filter(({ name }) => name.includes("9001"))).toEqual(
      [],
    );
    passSeconds(3 * 3600);
    await runOAuthAlarms();
    expect(await readOAuthStores()).not.toContain(":9001:");
    expect(standing()).toHaveLength(1);
  });
});
