/** Where Durable Objects run, and how work is spread over several of one kind. */

/**
 * Cloudflare keeps an object where it was first asked for. Without this hint, one early request from
 * far away would slow every later call, and would make Resy see a foreign address.
 */
export const NEAR_RESY = { locationHint: "enam" } as const;

/** Always gives the same whole number below `count` for the same input. */
export async function pickShard(input: string | ArrayBuffer, count: number): Promise<number> {
  const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
  return new DataView(await crypto.subtle.digest("SHA-256", bytes)).getUint32(0) % count;
}
