import { env } from "cloudflare:workers";
import { expect, it } from "vitest";
import { configure, fetchWorker, useWorld } from "../support/world.ts";

useWorld();

const PUBLIC = "https://tables.example.com";

async function readPage(url = PUBLIC) {
  return (await (await fetchWorker(url)).text()).replaceAll("&quot;", '"').replaceAll("&amp;", "&");
}

it("gives both chats' steps with sign-in, and shows no setting's value", async () => {
  configure({ DINERS: "ana@example.com" });
  const page = await readPage();
  expect(page).toContain(
    'href="https://claude.ai/customize/connectors?modal=add-custom-connector&connectorName=Tableside&connectorUrl=https%3A%2F%2Ftables.example.com%2Fmcp"',
  );
  for (const step of [`${PUBLIC}/mcp`, '"OAuth"', '"Sign in now"', '"Register automatically"'])
    expect(page).toContain(step);
  for (const absent of [
    "Still to set up",
    "No sign-in",
    "ana@",
    env.ENCRYPTION_KEY,
    env.ADMIN_TOKEN,
  ])
    expect(page).not.toContain(absent);
});

it.each([
  [{ DINERS: "" }, "DINERS", "ENCRYPTION_KEY"],
  [{ DINERS: " , " }, "DINERS", "ENCRYPTION_KEY"],
  [{ ENCRYPTION_KEY: undefined }, "ENCRYPTION_KEY", "DINERS"],
])(
  "with %j, names what is missing before the steps for no sign-in",
  async (settings, missing, set) => {
    configure(settings);
    const page = await readPage();
    expect(page).toMatch(
      new RegExp(`${missing}[^]*can never sign in[^]*"No authentication"[^]*"No sign-in"`),
    );
    for (const absent of [set, "OAuth", "/account"]) expect(page).not.toContain(absent);
  },
);

it("gives no chat steps for an address that the chats cannot reach", async () => {
  const page = await readPage("http://127.0.0.1:8787");
  expect(page).toMatch(/--public-url[^]*http:\/\/127.0.0.1:8787\/mcp/);
  expect(page).not.toContain("claude.ai");
});

it("gives the public address when a home server is opened on loopback", async () => {
  configure({ PUBLIC_URL: PUBLIC });
  const page = await readPage("http://127.0.0.1:8787");
  expect(page).toContain(`connectorUrl=${encodeURIComponent(`${PUBLIC}/mcp`)}`);
  expect(page).not.toContain("127.0.0.1");
});
