/**
 * All that Tableside takes from other packages for Nostr. bin/build-nostr.js bundles this into a
 * module of its own. Get it from `loadNostrLibrary`, since importing it would slow every start-up.
 */
export { default as findTimeZone } from "@photostructure/tz-lookup";
export { npubEncode } from "nostr-tools/nip19";
export { makeAuthEvent } from "nostr-tools/nip42";
export { createRumor, createSeal, createWrap, unwrapEvent } from "nostr-tools/nip59";
export {
  finalizeEvent,
  generateSecretKey,
  getEventHash,
  getPublicKey,
  verifyEvent,
} from "nostr-tools/pure";
