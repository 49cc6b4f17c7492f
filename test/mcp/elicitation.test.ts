/** Which clients are sent a form. Some that declare `elicitation: {}` would never show it. */
import { evictDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, it, vi } from "vitest";
import { setRooms } from "../diner/booking/support.ts";
import { DEMO } from "../support/browser.ts";
import { GENERATIONS } from "../support/clients.ts";
import { signIn } from "../support/diner.ts";
import { useWorld } from "../support/world.ts";

useWorld();

async function quoteDeposit(generation, elicitation) {
  const elicit = vi.fn(() => ({ action: "accept", content: { accept_fees: true } }));
  setRooms({ deposit: 50 });
  const diner = await signIn(DEMO, generation, { elicit, elicitation });
  return { ...diner, elicit, quote: await diner.prepare() };
}

describe.each(GENERATIONS)("the %s client", (generation) => {
  it.each([{}, { url: {} }])("that declares %j accepts through the model", async (declared) => {
    const { elicit, make, quote } = await quoteDeposit(generation, declared);
    expect((await make(quote)).reason).toBe("fees_not_accepted");
    expect((await make(quote, { accept_fees: true })).status).toBe("confirmed");
    expect(elicit).not.toHaveBeenCalled();
  });

  it("that declares forms and links is asked", async () => {
    const { elicit, make, quote } = await quoteDeposit(generation, { form: {}, url: {} });
    expect((await make(quote)).status).toBe("confirmed");
    expect(elicit).toHaveBeenCalledOnce();
  });
});

it.each([
  [{}, 0],
  [{ form: {} }, 1],
])("remembers %j when a session is restored", async (declared, forms) => {
  const { elicit, make, quote, transport } = await quoteDeposit("2025", declared);
  await evictDurableObject(env.MCP_SESSION.get(env.MCP_SESSION.idFromString(transport.sessionId)));
  await make(quote);
  expect(elicit).toHaveBeenCalledTimes(forms);
});
