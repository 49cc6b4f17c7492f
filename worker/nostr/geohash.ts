import type { Point } from "../model/restaurant.ts";

const DIGITS = "0123456789bcdefghjkmnpqrstuvwxyz";

/** The middle of a geohash's cell. Undefined if the cell is wider than about five kilometres. */
export function decodeGeohash(text: string): Point | undefined {
  if (!/^[\db-hjkmnp-z]{5,12}$/.test(text)) return undefined;
  const bits = text.replace(/./g, (digit) => DIGITS.indexOf(digit).toString(2).padStart(5, "0"));
  // The bits alternate between longitude and latitude, and each halves what is left.
  const toFraction = (own: string): number => (Number.parseInt(own, 2) + 0.5) / 2 ** own.length;
  return {
    latitude: toFraction(bits.replace(/.(.?)/g, "$1")) * 180 - 90,
    longitude: toFraction(bits.replace(/(.).?/g, "$1")) * 360 - 180,
  };
}
