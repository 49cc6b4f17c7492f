/** The types of the module that bin/build-nostr.js writes beside this file. */
export * from "./nostr/library.ts";
