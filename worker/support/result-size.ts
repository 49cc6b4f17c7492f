/** A result at default limits stays under 12 kB. This leaves room for the sandbox mark. */
const MAX_RESULT_BYTES = 11_800;

const encoder = new TextEncoder();

export function fitsSizeLimit(result: object): boolean {
  return encoder.encode(JSON.stringify(result)).byteLength <= MAX_RESULT_BYTES;
}

/**
 * Builds the result with the most tables that fits the size limit, trying from `maxTables` down to
 * one.
 */
export function buildLargestThatFits<T extends object>(
  maxTables: number,
  build: (limit: number) => T,
): T {
  const result = build(maxTables);
  return maxTables <= 1 || fitsSizeLimit(result)
    ? result
    : buildLargestThatFits(maxTables - 1, build);
}

/**
 * Claude takes about 150,000 characters, so a whole result stays under 140,000. This leaves room
 * for what the SDK adds, and for the JSON-RPC envelope.
 */
const MAX_WHOLE_RESULT_LENGTH = 139_000;

export function fitsHostLimit(wholeResult: object): boolean {
  return JSON.stringify(wholeResult).length <= MAX_WHOLE_RESULT_LENGTH;
}

/** Searches by halves from 1 to `max`, so `build` must give no less for a greater count. */
export function findLargestThatFits<T>(
  max: number,
  build: (count: number) => T,
  fits: (built: T) => boolean,
): T | undefined {
  let largest: T | undefined;
  let [low, high] = [1, max];
  while (low <= high) {
    const count = Math.floor((low + high) / 2);
    const built = build(count);
    if (fits(built)) [largest, low] = [built, count + 1];
    else high = count - 1;
  }
  return largest;
}
