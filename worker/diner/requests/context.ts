import type { Outcome } from "../../contract/outcome.ts";
import type { BookingContext } from "../context.ts";
import type { NostrKeyStore } from "./key.ts";

/** What requesting a table works with. The caller runs one such operation at a time. */
export interface RequestContext extends BookingContext {
  keys: NostrKeyStore;
}

export const KEY_UNREADABLE: Outcome = {
  success: false,
  reason: "upstream_unavailable",
  message:
    "Nothing was sent. The diner's Nostr key does not open with this server's ENCRYPTION_KEY. The operator can put the earlier one in ENCRYPTION_KEY_PREVIOUS. Until then, contact the restaurant directly.",
};
