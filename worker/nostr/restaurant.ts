/** Reads a restaurant's profile, dishes and offers from its events, in the tags that Synvya uses. */
import * as z from "zod";
import type { PlaceType } from "../contract/nostr.ts";
import type { Point } from "../model/restaurant.ts";
import { orNull, timeZone } from "../support/schemas.ts";
import { oneLine, truncate } from "../support/text.ts";
import { parseWebUrl } from "../support/urls.ts";
import { getTag, getTimeTag, KIND, listTags, parseJson, type Tagged } from "./event.ts";
import { decodeGeohash } from "./geohash.ts";
import { getAddress, type HeldEvent, listCurrent, type Published } from "./published.ts";

const TYPES_BY_TAG = new Map<string, PlaceType>([
  ["foodEstablishment:Restaurant", "restaurant"],
  ["foodEstablishment:Bakery", "bakery"],
  ["foodEstablishment:BarOrPub", "bar"],
  ["foodEstablishment:Brewery", "brewery"],
  ["foodEstablishment:CafeOrCoffeeShop", "cafe"],
  ["foodEstablishment:Distillery", "distillery"],
  ["foodEstablishment:FastFoodRestaurant", "fast_food"],
  ["foodEstablishment:IceCreamShop", "ice_cream"],
  ["foodEstablishment:Winery", "winery"],
]);

/** A profile is listed only if it has one of these as a `t` tag. */
export const TYPE_TAGS = [...TYPES_BY_TAG.keys()];

const optionalText = orNull(z.string());
const profileContent = z.object({
  name: optionalText,
  display_name: optionalText,
  about: optionalText,
  website: optionalText,
});

export interface Profile {
  name: string;
  type: PlaceType;
  about?: string;
  website?: string;
  phone?: string;
  email?: string;
  address?: string;
  position?: Point;
  hours?: string;
  cuisines: string[];
  /** Its other `t` tags, which is where diets are. */
  labels: string[];
  takesRequests: boolean;
  /** Where it reads its messages (NIP-65). The addresses have not been checked. */
  relays: string[];
}

export interface PublishedDish {
  name: string;
  description?: string;
  price?: number;
  currency?: string;
  section: string;
  labels: string[];
  ingredients: string[];
}

export interface PublishedOffer {
  code: string;
  type?: string;
  description?: string;
  from?: number;
  until?: number;
  timeZone?: string;
}

function clean(text: string | null | undefined, length: number): string | undefined {
  return truncate(oneLine(text ?? "").toWellFormed(), length) || undefined;
}

function cleanAll(texts: string[]): string[] {
  return [...new Set(texts.flatMap((text) => clean(text, 100) ?? []))];
}

function listPrefixed(event: Tagged, prefix: string): string[] {
  return listTags(event, "t").flatMap((tag) =>
    tag.startsWith(prefix) ? tag.slice(prefix.length) : [],
  );
}

/** The older form of an `a` tag has the address in three parts. */
function listLinks({ tags }: Tagged): string[] {
  return tags.flatMap(([key, first = "", ...rest]) => {
    if (key !== "a") return [];
    return first.includes(":") ? first : [first, ...rest.slice(0, 2)].join(":");
  });
}

function listLabels(event: Tagged): string[] {
  return listTags(event, "t").filter((tag) => !tag.includes(":"));
}

function readPosition(event: Tagged): Point | undefined {
  const match = /^(-?\d+(?:\.\d+)?), ?(-?\d+(?:\.\d+)?)$/.exec(
    getTag(event, "geoCoordinates") ?? "",
  );
  const [latitude, longitude] = [Number(match?.[1]), Number(match?.[2])];
  const isOnEarth = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
  if (isOnEarth) return { latitude, longitude };
  const [finest = ""] = listTags(event, "g").toSorted((a, b) => b.length - a.length);
  return decodeGeohash(finest);
}

function readWebsite(text: string | null): string | undefined {
  const url = parseWebUrl(text ?? "");
  return url && !url.username && !url.password && url.href.length <= 300 ? url.href : undefined;
}

/** Undefined if the author's latest profile is not a restaurant's, or has been withdrawn. */
export function readProfile(published: Published, now: number): Profile | undefined {
  const [event] = listCurrent(published, KIND.profile, now);
  const content = profileContent.safeParse(parseJson(event?.content ?? "")).data;
  if (!event || !content) return undefined;
  const [type] = listTags(event, "t").flatMap((tag) => TYPES_BY_TAG.get(tag) ?? []);
  const name = clean(content.display_name, 100) ?? clean(content.name, 100);
  if (!type || !name) return undefined;
  const relayTags = listCurrent(published, KIND.relayList, now)[0]?.tags ?? [];
  const isRefusing = getTag(event, "acceptsReservations")?.toLowerCase() === "false";
  return {
    name,
    type,
    about: clean(content.about, 2000),
    website: readWebsite(content.website),
    phone: clean(getTag(event, "telephone")?.replace(/^tel:/, ""), 30),
    email: clean(getTag(event, "email")?.replace(/^mailto:/, ""), 100),
    address: clean(getTag(event, "location"), 200),
    position: readPosition(event),
    hours: clean(listTags(event, "openingHours").join(", "), 200),
    cuisines: cleanAll(listPrefixed(event, "servesCuisine:")).slice(0, 5),
    labels: listLabels(event),
    takesRequests: listTags(event, "i").includes("rp") && !isRefusing,
    relays: relayTags.flatMap(([key, url, use]) =>
      key === "r" && url && use !== "write" ? url : [],
    ),
  };
}

interface Menu {
  address: string;
  title: string;
  links: Set<string>;
}

function readMenus(published: Published, now: number): Menu[] {
  return listCurrent(published, KIND.menu, now).flatMap((event) => {
    const title = clean(getTag(event, "title"), 100);
    const address = getAddress(published.id, event);
    return title ? { address, title, links: new Set(listLinks(event)) } : [];
  });
}

/** A dish may name its menus, or a menu its dishes. A section is the more exact of the two. */
function findSection(pubkey: string, dish: HeldEvent, menus: Menu[]): string {
  const [address, named] = [getAddress(pubkey, dish), new Set(listLinks(dish))];
  const titles = menus
    .filter((menu) => named.has(menu.address) || menu.links.has(address))
    .map(({ title }) => title);
  const section = titles.find((title) => title.endsWith(" Menu Section"));
  return section?.replace(/ Menu Section$/, "") ?? titles[0] ?? "Menu";
}

export function readDishes(published: Published, now: number): PublishedDish[] {
  const menus = readMenus(published, now);
  return listCurrent(published, KIND.dish, now).flatMap((event) => {
    const name = clean(getTag(event, "title"), 200);
    // "sold" is how NIP-99 takes a listing off sale.
    if (!name || getTag(event, "status") === "sold") return [];
    const [, amount = "", currency = ""] = event.tags.find(([key]) => key === "price") ?? [];
    const hasPrice = /^\d{1,9}(?:\.\d+)?$/.test(amount) && Number(amount) > 0;
    // Synvya starts the content with the title in bold.
    const description = oneLine(event.content).replace(`**${name}**`, "");
    return {
      name,
      description: clean(description, 500),
      price: hasPrice ? Number(amount) : undefined,
      currency: hasPrice && /^[a-z]{3,4}$/i.test(currency) ? currency.toUpperCase() : undefined,
      section: findSection(published.id, event, menus),
      // A dish keeps the older schema.org tags until it is next edited, whatever its profile has.
      labels: [...listLabels(event), ...listTags(event, "schema.org:MenuItem:suitableForDiet")],
      ingredients: cleanAll([
        ...listPrefixed(event, "ingredients:"),
        ...listTags(event, "schema.org:Recipe:recipeIngredient"),
      ]),
    };
  });
}

/** The active offers, whatever their dates. One with a date that cannot be read is left out. */
export function readOffers(published: Published, now: number): PublishedOffer[] {
  const hasBadDate = (event: HeldEvent): boolean =>
    ["valid_from", "valid_until"].some(
      (name) => getTag(event, name) !== undefined && getTimeTag(event, name) === undefined,
    );
  return listCurrent(published, KIND.offer, now)
    .filter((event) => getTag(event, "status") === "active" && !hasBadDate(event))
    .map((event) => ({
      code: clean(getTag(event, "d"), 60) ?? "",
      type: clean(getTag(event, "type"), 30),
      description: clean(event.content, 300),
      from: getTimeTag(event, "valid_from"),
      until: getTimeTag(event, "valid_until"),
      timeZone: timeZone.safeParse(getTag(event, "tzid")).data,
    }));
}
