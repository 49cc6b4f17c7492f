/** An invented restaurant that publishes itself on Nostr, and answers requests by a script. */
import { createRumor, createSeal, createWrap, unwrapEvent } from "nostr-tools/nip59";
import { type Event, finalizeEvent, getPublicKey } from "nostr-tools/pure";

export type Rumor = Omit<Event, "sig">;

const HOUR = 3600;

/** It guards nothing: the restaurant exists only on a relay on this machine. */
export const RESTAURANT_KEY = new Uint8Array(32).fill(7);

export function getTag({ tags }: Rumor, name: string): string {
  return tags.find(([key]) => key === name)?.[1] ?? "";
}

export function sign(
  kind: number,
  tags: string[][],
  content = "",
  { key = RESTAURANT_KEY, age = 0 } = {},
): Event {
  const created_at = Math.floor(Date.now() / 1000) - age;
  return finalizeEvent({ kind, tags, content, created_at }, key);
}

export const PROFILE_TAGS = [
  ["t", "foodEstablishment:Restaurant"],
  ["t", "servesCuisine:Nordic"],
  ["t", "VeganDiet"],
  ["t", "GlutenFreeDiet"],
  ["telephone", "tel:+12185550142"],
  ["location", "12 Harbor Lane, Duluth, MN, 55802, USA"],
  ["geoCoordinates", "46.7833, -92.1066"],
  ["openingHours", "Tu-Su 17:00-22:00"],
  ["i", "rp"],
  ["k", "nip"],
];

export function buildCatalogue(): Event[] {
  const pubkey = getPublicKey(RESTAURANT_KEY);
  const now = Math.floor(Date.now() / 1000);
  const publish = (kind: number, tags: string[][], content = ""): Event =>
    sign(kind, tags, content, { age: HOUR });
  const dish = (d: string, title: string, price: string, text: string, labels: string[]): Event =>
    publish(
      30_402,
      [
        ["d", d],
        ["title", title],
        ["price", price, "USD"],
        ["a", `30405:${pubkey}:mains`],
        ...labels.map((label) => ["t", label]),
      ],
      `**${title}**\n\n${text}`,
    );
  const profile = {
    display_name: "Birch & Brine",
    about: "Lake fish and roots, cooked over birch.",
    website: "https://birch-and-brine.example",
  };
  return [
    publish(0, PROFILE_TAGS, JSON.stringify(profile)),
    publish(30_405, [
      ["d", "mains"],
      ["title", "Mains Menu Section"],
    ]),
    dish("trout", "Smoked trout", "24.50", "With dill potatoes.", [
      "GlutenFreeDiet",
      "ingredients:fish",
    ]),
    dish("beets", "Ember beets", "17", "With rye crumbs.", ["VeganDiet", "ingredients:gluten"]),
    dish("dumplings", "Mushroom dumplings", "19", "In broth.", []),
    publish(
      31_556,
      [
        ["d", "EARLY"],
        ["type", "happy-hour"],
        ["status", "active"],
        ["valid_from", String(now - 24 * HOUR)],
        ["valid_until", String(now + 30 * 24 * HOUR)],
        ["tzid", "America/Chicago"],
      ],
      "Half-price aquavit from 17:00 to 18:00.",
    ),
  ];
}

/** Wraps an answer in the thread of a diner's message. `tags` take the place of those it repeats. */
export function wrapAnswer(
  message: Rumor,
  kind: number,
  tags: Record<string, string>,
  { note = "", key = RESTAURANT_KEY, age = 0 } = {},
): Event {
  const all = { time: getTag(message, "time"), tzid: getTag(message, "tzid"), ...tags };
  const thread = ["e", getTag(message, "e") || message.id, "", "root"];
  const rumor = createRumor(
    {
      kind,
      content: note,
      created_at: Math.floor(Date.now() / 1000) - age,
      tags: [["p", message.pubkey], thread, ...Object.entries(all)],
    },
    key,
  );
  return createWrap(createSeal(rumor, key, message.pubkey), message.pubkey);
}

export function openIfOurs(event: Event): Rumor | undefined {
  const isOurs = event.kind === 1059 && getTag(event, "p") === getPublicKey(RESTAURANT_KEY);
  return isOurs ? unwrapEvent(event, RESTAURANT_KEY) : undefined;
}

/** The size of the party chooses the answer, so that each can be tried. */
export function answerByScript(message: Rumor): Event | undefined {
  if (message.kind === 9904)
    return wrapAnswer(message, 9902, { status: getTag(message, "status") });
  if (message.kind !== 9901) return undefined;
  const size = Number(getTag(message, "party_size"));
  if (size <= 4)
    return wrapAnswer(message, 9902, { status: "confirmed" }, { note: "See you then." });
  if (size <= 6) {
    const later = {
      party_size: String(size),
      time: String(Number(getTag(message, "time")) + HOUR),
    };
    const note = "The big table is free an hour later.";
    return wrapAnswer(message, 9903, later, { note });
  }
  if (size === 7) return undefined;
  return wrapAnswer(message, 9902, { status: "declined" }, { note: "We seat six at most." });
}
