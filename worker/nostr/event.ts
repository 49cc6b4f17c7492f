/** A signed event (NIP-01), and how its tags are read. */
import * as z from "zod";

export const KIND = {
  profile: 0,
  deletion: 5,
  giftWrap: 1059,
  request: 9901,
  response: 9902,
  changeRequest: 9903,
  changeResponse: 9904,
  relayList: 10_002,
  dish: 30_402,
  menu: 30_405,
  offer: 31_556,
} as const;

const hex32 = z.string().regex(/^[\da-f]{64}$/);

export const signedEvent = z.object({
  id: hex32,
  pubkey: hex32,
  created_at: z.int().min(0),
  kind: z.int(),
  tags: z.array(z.array(z.string())),
  content: z.string(),
  sig: z.string(),
});
export type SignedEvent = z.infer<typeof signedEvent>;

export type Tagged = Pick<SignedEvent, "tags">;

export function listTags({ tags }: Tagged, name: string): string[] {
  return tags.flatMap(([key, value]) => (key === name && value !== undefined ? value : []));
}

export function getTag(event: Tagged, name: string): string | undefined {
  return listTags(event, name)[0];
}

/** Reads a tag of Unix seconds as epoch milliseconds. */
export function getTimeTag(event: Tagged, name: string): number | undefined {
  const text = getTag(event, name) ?? "";
  return /^\d{1,11}$/.test(text) ? Number(text) * 1000 : undefined;
}

export function toSeconds(epochMs: number): number {
  return Math.floor(epochMs / 1000);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
