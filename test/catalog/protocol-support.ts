/** Menu Protocol documents, signed by the published steps with none of the Worker's code. */
import { createHash, generateKeyPairSync, sign } from "node:crypto";

const FLAGS = "dairy_free gluten_free halal keto kosher low_carb nut_free vegan vegetarian".split(
  " ",
);
const sha256 = (text) => createHash("sha256").update(text);

export const flags = (...declared) =>
  Object.fromEntries(FLAGS.map((flag) => [flag, declared.includes(flag)]));

export function createSigner() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519", {
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
  });
  const name = `owner@example.com|fnm-server:${sha256(publicKey).digest("hex").slice(0, 16)}`;
  return { publicKey, privateKey, name };
}

function item(id, category_id, name, price, rest = {}) {
  const offers = { "@type": "Offer", price, priceCurrency: "EUR" };
  return {
    "@type": "MenuItem",
    id,
    category_id,
    name,
    offers,
    available: true,
    dietary: flags(),
    allergens: [],
    ...rest,
  };
}

/** "Éclair" and "apple tart" sort differently by code unit and by locale. */
export const protocolDocument = (root = {}) => ({
  version: "1.0",
  domain: "foodnear.me",
  restaurant: { "@type": "Restaurant", id: "r-1", slug: "misi", name: "Misi" },
  menu: {
    id: "m-1",
    restaurant_id: "r-1",
    last_updated: "2036-03-01T12:00:00.000Z",
    currency: "EUR",
    categories: [
      { id: "sweet", name: "Desserts", sort_order: 2 },
      { id: "main", name: "Mains", sort_order: 1 },
    ],
    items: [
      item("1", "sweet", "apple tart", 0),
      item("2", "main", "Noodles", 14.5, {
        description: "With egg & tofu",
        preparation_time: 15,
        dietary: flags("vegetarian", "gluten_free"),
        allergens: ["soy", "egg"],
        customization_options: [
          { id: "a", name: "No egg", price_adjustment: -1, dietary_change: { vegan: true } },
          {
            id: "b",
            name: "Add chicken",
            price_adjustment: 4,
            dietary_change: { vegetarian: false },
          },
        ],
      }),
      item("3", "main", "Rice", 10, { dietary: flags("vegan", "nut_free") }),
      item("4", "main", "Rice", 9, { available: false }),
      item("5", "sweet", "Éclair", 6, { allergens: ["milk"] }),
    ],
  },
  ...root,
});

export function signDocument(document, { privateKey, name: signer }) {
  const { menu, restaurant } = document;
  // The keys are written in sorted order.
  const items = menu.items.map((one) => ({
    allergens: one.allergens.toSorted(),
    available: one.available,
    category_name: menu.categories.find(({ id }) => id === one.category_id).name,
    currency: one.offers.priceCurrency,
    description: one.description ?? null,
    ...Object.fromEntries(FLAGS.map((flag) => [`dietary_${flag}`, one.dietary[flag]])),
    name: one.name,
    preparation_time_minutes: one.preparation_time ?? null,
    price: one.offers.price,
  }));
  items.sort((a, b) => {
    const key = ["category_name", "name", "price"].find((name) => a[name] !== b[name]);
    return a[key] < b[key] ? -1 : 1;
  });
  const payload_hash = sha256(JSON.stringify({ items, protocol_version: "1.0" })).digest("hex");
  const timestamp = "2036-03-02T09:30:00.000Z";
  const digest = sha256(
    `fnm-v1:${restaurant.id}:${menu.id}:${signer}:${timestamp}:${payload_hash}`,
  ).digest();
  const signature = sign(null, digest, privateKey).toString("base64url");
  restaurant.signature = {
    algorithm: "ed25519",
    signer,
    timestamp,
    signature,
    hash: signature,
    payload_hash,
    signing_format: "fnm-v1",
  };
  return document;
}
