import { beforeEach, expect, it } from "vitest";
import { parseConfig } from "../../worker/config.ts";
import { callTool } from "../support/clients.ts";
import { configure, useWorld } from "../support/world.ts";
import { createSigner, protocolDocument, signDocument } from "./protocol-support.ts";
import { listDishes, send, upload, validate } from "./support.ts";

useWorld();

const [platform, retired, stranger] = [createSigner(), createSigner(), createSigner()];
beforeEach(() => configure({ MENU_SIGNING_KEYS: `${retired.publicKey},${platform.publicKey}` }));

const getMenu = (args = {}) => callTool("get_menu", { restaurant_id: 102, ...args });
const findRice = async () => (await callTool("search_dishes", { query: "rice" })).dishes[0];

function signAndChange(change, signer = platform) {
  const document = signDocument(protocolDocument(), signer);
  change({
    document,
    menu: document.menu,
    noodles: document.menu.items[1],
    block: document.restaurant.signature,
  });
  return document;
}
const signed = (signer = platform) => signDocument(protocolDocument(), signer);

it("lets a trusted signature say no allergens, and says what it covers", async () => {
  expect((await upload(102, signed())).body).toMatchObject({ stored: true, signature: "trusted" });
  const result = await getMenu();
  expect(result.vouched_by).toBe("trusted_signer");
  expect(result.text).toMatch(/does not cover choices.*signed on 2036-03-02/);
  expect(JSON.stringify(result)).not.toContain("owner@example.com");
  // The signed text has false for a flag that was never set, so false still says nothing.
  expect(listDishes(result)[1]).toEqual({
    name: "Rice",
    price: 10,
    currency: "EUR",
    diets: ["vegan", "nut_free"],
    allergens: [],
  });
  const search = await callTool("search_dishes", { query: "rice" });
  expect(search.dishes).toMatchObject([{ allergens: [], vouched_by: "trusted_signer" }]);
  expect(search.text).toMatch(/does not cover choices[^]*Rice.*vouched by trusted_signer/);
});

it.each([
  ["items in another order", ({ menu }) => (menu.items = menu.items.toReversed())],
  ["allergens in another order", ({ noodles }) => (noodles.allergens = ["egg", "soy"])],
  [
    "the time as its database writes it",
    ({ block }) => (block.timestamp = "2036-03-02T09:30:00+00:00"),
  ],
  ["another item id", ({ noodles }) => (noodles.id = "99")],
  ["a false flag left out", ({ noodles }) => delete noodles.dietary.keto],
  [
    "the shape of the platform's MCP answer",
    ({ document, menu, block }) => {
      document.signature = block;
      delete document.restaurant.signature;
      delete menu.restaurant_id;
      menu.items = menu.items.map(({ offers, preparation_time, ...rest }) => ({
        ...rest,
        price: offers.price,
        currency: offers.priceCurrency,
        preparation_time_minutes: preparation_time ?? null,
      }));
    },
  ],
])("still trusts it with %s", async (_, change) => {
  expect((await validate(signAndChange(change))).body).toMatchObject({
    success: true,
    signature: "trusted",
  });
});

const forged = signed(stranger).restaurant.signature.signature;

it.each([
  ["an allergen removed", ({ noodles }) => noodles.allergens.pop()],
  ["a diet added", ({ noodles }) => (noodles.dietary.nut_free = true)],
  ["a price", ({ noodles }) => (noodles.offers.price = 1)],
  ["a second price", ({ noodles }) => (noodles.price = 1)],
  ["a currency", ({ noodles }) => (noodles.offers.priceCurrency = "USD")],
  ["a name", ({ noodles }) => (noodles.name = "Soup")],
  ["a description", ({ noodles }) => (noodles.description = "No egg")],
  ["a preparation time", ({ noodles }) => (noodles.preparation_time = 5)],
  ["a dish put back on sale", ({ menu }) => (menu.items[3].available = true)],
  ["a dish moved", ({ noodles }) => (noodles.category_id = "sweet")],
  ["a dish removed", ({ menu }) => menu.items.pop()],
  ["a category's name", ({ menu }) => (menu.categories[0].name = "Nut-free")],
  ["the version", ({ document }) => (document.version = "1.1")],
  ["the menu's id", ({ menu }) => (menu.id = "m-2")],
  [
    "the restaurant's id",
    ({ document, menu }) => (document.restaurant.id = menu.restaurant_id = "r-2"),
  ],
  ["the menu's restaurant_id", ({ menu }) => (menu.restaurant_id = "r-2")],
  ["the time", ({ block }) => (block.timestamp = "2036-03-04T09:30:00.000Z")],
  [
    "the time, in the database's spelling",
    ({ block }) => (block.timestamp = "2036-03-02T09:30:00.1+00:00"),
  ],
  ["the signer", ({ block }) => (block.signer = block.signer.replace("owner", "other"))],
  ["another key's signature", ({ block }) => (block.signature = block.hash = forged)],
  ["a hash that differs from the signature", ({ block }) => (block.hash = forged)],
  ["a signature that is cut short", ({ block }) => (block.signature = block.hash = "abcd")],
  ["no payload_hash", ({ block }) => delete block.payload_hash],
  [
    "an allergen removed, and the hash made again",
    ({ document, noodles, block }) => {
      noodles.allergens.pop();
      block.payload_hash = signDocument(
        structuredClone(document),
        stranger,
      ).restaurant.signature.payload_hash;
    },
  ],
])("refuses the menu after this change: %s", async (_, change) => {
  const { status, body } = await upload(102, signAndChange(change));
  expect([status, body.stored, body.signature, body.errors[0].path]).toEqual([
    400,
    false,
    "invalid",
    "$.restaurant.signature",
  ]);
});

it("refuses changed dishes under an unknown signer too", async () => {
  const { body } = await validate(
    signAndChange(({ noodles }) => noodles.allergens.pop(), stranger),
  );
  expect([body.success, body.signature]).toEqual([false, "invalid"]);
});

it("leaves out claims that were added beside the signed fields", async () => {
  const { body } = await upload(
    102,
    signAndChange(({ document, noodles }) => {
      noodles.suitableForDiet = ["HalalDiet"];
      noodles.dietary["Nut-Free"] = true;
      document.more = { "@type": "Menu", hasMenuItem: { name: "Satay", allergens: [] } };
    }),
  );
  expect(JSON.stringify(body.warnings)).toContain("outside the signed fields");
  const dishes = listDishes(await getMenu());
  expect([dishes.length, dishes[0].diets]).toEqual([4, ["vegetarian", "gluten_free"]]);
});

it.each([
  ["unknown_signer", signed(stranger), "MENU_SIGNING_KEYS"],
  ["unsupported", signAndChange(({ block }) => (block.signing_format = "fnm-v0")), "covers none"],
])(
  "reports a signature that is %s, and takes the menu as unsigned",
  async (signature, document, words) => {
    const { body } = await upload(102, document);
    expect(body).toMatchObject({ stored: true, signature });
    expect(body.warnings[0].message).toContain(words);
    const result = await getMenu();
    expect([result.vouched_by, listDishes(result)[1].allergens]).toEqual(["operator", null]);
    expect(result.text.includes("unknown signer")).toBe(signature === "unknown_signer");
  },
);

it("withdraws what a key signed once the key is removed", async () => {
  await upload(102, signed(retired));
  expect((await findRice()).allergens).toEqual([]);
  configure({ MENU_SIGNING_KEYS: platform.publicKey });
  const result = await getMenu();
  expect([result.vouched_by, listDishes(result)[1].allergens]).toEqual(["operator", null]);
  expect(result.meta["tableside/widget"].cards[102].menu[0].dishes[1].allergens).toBeNull();
  expect(await findRice()).toMatchObject({ vouched_by: "operator", allergens: null });
  for (const path of ["menu", "menu.mp"])
    expect(JSON.stringify((await send(`/v1/restaurants/102/${path}`)).body)).not.toContain(
      '"allergens":[]',
    );
});

it("serves a signed menu without the signature, and not as verified", async () => {
  await upload(102, { ...signed(), verification_status: "verified" });
  const { body } = await send("/v1/restaurants/102/menu.mp");
  expect(body.verification_status).toBe("unverified");
  expect((await validate(body)).body).toMatchObject({ success: true, signature: "none" });
});

it("takes keys as PEM, on one line or bare, and refuses a private key without repeating it", () => {
  const line = platform.publicKey.split("\n")[1];
  for (const MENU_SIGNING_KEYS of [platform.publicKey, JSON.stringify(platform.publicKey), line])
    expect(parseConfig({ MENU_SIGNING_KEYS }).menuSigningKeys).toEqual([line]);
  expect(() => parseConfig({ MENU_SIGNING_KEYS: platform.privateKey })).toThrow(
    "Bad setting: MENU_SIGNING_KEYS must be Ed25519 public keys in PEM, separated by commas. Correct it or remove it.",
  );
});
