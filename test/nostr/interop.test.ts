/**
 * A second restaurant, built from the published formats. It seals and opens messages itself, and
 * shares nothing with the sandbox's, so that one misreading cannot be on both sides.
 */
import { decrypt, encrypt, getConversationKey } from "nostr-tools/nip44";
import { finalizeEvent, getEventHash, getPublicKey, verifyEvent } from "nostr-tools/pure";
import { expect, it } from "vitest";
import { callTool } from "../support/clients.ts";
import { passSeconds } from "../support/world.ts";
import { idOf, keyOf, nostr, requestingDiner, useNostr } from "./support.ts";

useNostr();

const KEY = keyOf(40);
const PUBKEY = getPublicKey(KEY);
const ours = { restaurant_id: idOf(KEY) };
/** Friday at 19:00 in Lisbon. */
const SEVEN = Date.parse("2036-03-07T19:00:00Z") / 1000;

const now = () => Math.floor(Date.now() / 1000);
const signed = (kind, tags, content = "", key = KEY, created_at = now()) =>
  finalizeEvent({ kind, tags, content, created_at }, key);
/** Each line is a tag, with "|" between its parts. */
const tagsOf = (...lines: string[]) => lines.map((line) => line.split("|"));

const publishProfile = (...lines: string[]) =>
  nostr.relay.publish(
    signed(
      0,
      tagsOf("t|foodEstablishment:BarOrPub", "i|rp|https://rp.example", "k|nip", ...lines),
      '{"name":"tasca","display_name":"Tasca do Farol","nip05":"tasca@farol.example"}',
    ),
  );

function readInbox() {
  const open = ({ pubkey, content }) =>
    JSON.parse(decrypt(content, getConversationKey(KEY, pubkey)));
  return [...nostr.relay.events.values()]
    .filter(({ kind, tags }) => kind === 1059 && tags[0][1] === PUBKEY)
    .map((wrap) => {
      const seal = open(wrap);
      const rumor = open(seal);
      expect([seal.kind, seal.tags, verifyEvent(seal)]).toEqual([13, [], true]);
      expect([rumor.id, rumor.pubkey, rumor.sig]).toEqual([
        getEventHash(rumor),
        seal.pubkey,
        undefined,
      ]);
      expect(wrap.pubkey).not.toBe(seal.pubkey);
      return rumor;
    });
}

function answer(kind, ...lines: string[]) {
  passSeconds(5);
  const [{ id, pubkey: to }] = readInbox();
  const hide = (event, key) => encrypt(JSON.stringify(event), getConversationKey(key, to));
  const tags = tagsOf(`p|${to}`, `relays|${nostr.relay.url}`, `e|${id}||root`, ...lines);
  const rumor = { pubkey: PUBKEY, created_at: now(), kind, tags, content: "" };
  const seal = signed(13, [], hide({ ...rumor, id: getEventHash(rumor) }, KEY), KEY, now() - 9e4);
  const throwaway = keyOf(41);
  return nostr.relay.publish(
    signed(1059, [["p", to]], hide(seal, throwaway), throwaway, now() - 17e4),
  );
}

it("reads every tag of a profile, and places it by a geohash alone", async () => {
  await publishProfile(
    "t|servesCuisine:Portuguese",
    "t|VegetarianDiet",
    "telephone|tel:+351210000000",
    "email|mailto:mesa@farol.example",
    "location|3 Rua do Farol, Lisboa, 1100-001, PT",
    "g|ey",
    "g|eycs210vw",
    "acceptsReservations|https://farol.example",
    "openingHours|Tu-Th 11:00-21:00",
    "openingHours|Fr-Sa 11:00-00:00",
  );
  expect((await callTool("search_nostr_restaurants", { type: "bar" })).restaurants).toEqual([
    {
      ...ours,
      name: "Tasca do Farol",
      type: "bar",
      cuisines: ["Portuguese"],
      diets: ["vegetarian"],
      address: "3 Rua do Farol, Lisboa, 1100-001, PT",
      phone: "+351210000000",
      email: "mesa@farol.example",
      hours: "Tu-Th 11:00-21:00, Fr-Sa 11:00-00:00",
      tz: "Europe/Lisbon",
      takes_requests: true,
    },
  ]);
});

it.each(["ey", "eycsa!", ""])("takes no time zone from the geohash %j", async (geohash) => {
  await publishProfile(`g|${geohash}`);
  const { restaurants } = await callTool("search_nostr_restaurants", { type: "bar" });
  expect(restaurants.map(({ tz }) => tz)).toEqual([undefined]);
});

it("reads dishes and menus in the current tags and in the older ones", async () => {
  await publishProfile();
  const dish = (title, ...lines) =>
    signed(30_402, tagsOf(`d|${title}`, `title|${title}`, "price|9.50|EUR", ...lines));
  await nostr.relay.publish(
    signed(30_405, tagsOf("d|Dinner", "title|Dinner Menu", `a|30402:${PUBKEY}:Cod`)),
    signed(30_405, tagsOf("d|Sweet", "title|Sweets Menu Section", `a|30402|${PUBKEY}|Tart`)),
    dish("Cod", "t|GlutenFreeDiet", "t|ingredients:fish"),
    dish("Kale", `a|30405|${PUBKEY}|Dinner`, "schema.org:MenuItem:suitableForDiet|DAIRY_FREE"),
    dish("Tart", "t|NUT_FREE", "schema.org:Recipe:recipeIngredient|ALMONDS"),
  );
  expect((await callTool("get_menu", ours)).sections).toMatchObject([
    {
      name: "Dinner Menu",
      dishes: [
        { name: "Cod", price: 9.5, currency: "EUR", diets: ["gluten_free"], allergens: ["fish"] },
        { name: "Kale", diets: ["dairy_free"], allergens: null },
      ],
    },
    { name: "Sweets", dishes: [{ diets: [], not_for: ["nut_free"], allergens: ["almonds"] }] },
  ]);
});

it("gives each reply all the tags of a response", async () => {
  await publishProfile("geoCoordinates|38.7223, -9.1393");
  const diner = await requestingDiner();
  const request = await diner.request(ours);
  const terms = [`time|${SEVEN + 1800}`, "tzid|Europe/Lisbon", "duration|7200"];
  await answer(9903, "party_size|2", ...terms);
  expect((await diner.latest()).offer.start_iso).toBe("2036-03-07T19:30:00+00:00");
  await diner.answer(request, "accept");
  await answer(9902, "status|confirmed", ...terms);
  expect((await diner.latest()).status).toBe("confirmed");
  await diner.answer(request, "cancel");
  await diner.answer(await diner.request(ours), "cancel");

  const [asked, accepted, cancelled, , unanswered] = readInbox();
  const start = [`p|${PUBKEY}`, `relays|${nostr.relay.url}`];
  const thread = [...start, `e|${asked.id}||root`];
  expect([asked, accepted, cancelled].map(({ kind, tags }) => [kind, tags])).toEqual([
    [
      9901,
      tagsOf(
        ...start,
        "party_size|2",
        `time|${SEVEN}`,
        "tzid|Europe/Lisbon",
        "name|Ada Quill",
        "telephone|tel:+12125550177",
      ),
    ],
    [9904, tagsOf(...thread, "status|confirmed", ...terms)],
    [9902, tagsOf(...thread, "status|cancelled", ...terms)],
  ]);
  expect(unanswered.tags).toContainEqual(["duration", "5400"]);
});
