/**
 * The library is uploaded as a module of its own, so that it costs nothing until Nostr is used.
 * Wrangler keeps the path below as it is written, so this file has to be beside the entry point.
 */
export type NostrLibrary = typeof import("./nostr-library.mjs");

export function loadNostrLibrary(): Promise<NostrLibrary> {
  return import("./nostr-library.mjs");
}
