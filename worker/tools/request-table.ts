import * as z from "zod";
import { getCatalog } from "../catalog/catalog.ts";
import { findInDirectory } from "../catalog/nostr/search.ts";
import { type TableRequestResult, tableRequestResult } from "../contract/nostr.ts";
import { parseGuest, parseTerms } from "../diner/requests/input.ts";
import { quoteName } from "../diner/requests/present.ts";
import { selectUsableRelays } from "../nostr/relay.ts";
import { date, partySize, shortText } from "./arguments.ts";
import type { Consent } from "./context.ts";
import {
  buildRequestAnswer,
  reportInterruption,
  WRITES_TO_RESTAURANT,
} from "./table-request-answer.ts";
import { defineTool } from "./tool.ts";

const DECLINED: TableRequestResult = {
  success: false,
  reason: "consent_required",
  status: "not_sent",
  message: "Nothing was sent, because the diner did not agree to share their details.",
};

/** Where the client can ask the diner, only the diner's own answer counts. */
function readConsentId(consent: Consent, fromArguments: string | undefined): string | undefined {
  if (consent.kind === "given") return consent.subject;
  return consent.kind === "cannot_ask" ? fromArguments : undefined;
}

export const requestTableTool = defineTool({
  name: "request_table",
  title: "Request a table over Nostr",
  description:
    "Asks a restaurant from search_nostr_restaurants for a table, sharing the diner's name and a phone or email. It first states what would be shared, and sends only once the diner agrees. No table is held until the restaurant confirms. Safe to repeat.",
  annotations: WRITES_TO_RESTAURANT,
  forDiner: true,
  input: z.object({
    restaurant_id: shortText.describe("As nostr:npub1…"),
    date,
    time: z.string().describe("As 19:30 or 7:30 pm"),
    party_size: partySize,
    name: shortText.describe("The name to book under"),
    phone: shortText.optional(),
    email: shortText.optional(),
    note: z.string().max(500).optional(),
    time_zone: shortText
      .optional()
      .describe("IANA; only if the restaurant's tz is absent or wrong"),
    consent_id: shortText.optional().describe("From this tool, once the diner has agreed"),
  }),
  output: tableRequestResult,
  async run(args, context) {
    const { consent, config } = context;
    if (consent.kind === "declined") return buildRequestAnswer(DECLINED);
    const guest = parseGuest(args);
    const directory = await getCatalog(context.env).listNostrRestaurants();
    const found = findInDirectory(directory, args.restaurant_id);
    if (!found.ok) return buildRequestAnswer(found.failure);
    const { restaurantId: id, pubkey, name, address, timeZone, takesRequests } = found.value;
    if (!takesRequests) {
      const message = `Nothing was sent. ${quoteName({ name })} does not take requests over Nostr. search_nostr_restaurants gives its phone and website, if it has published them.`;
      return buildRequestAnswer({ success: false, reason: "takes_no_requests", message });
    }
    const relays = selectUsableRelays(found.value.relays, config);
    const result: TableRequestResult = await context
      .diner()
      .requestTable({
        restaurant: { id, pubkey, name, relays },
        address,
        asked: parseTerms(args, timeZone, context.now),
        guest,
        consentId: readConsentId(consent, args.consent_id),
      })
      .catch(reportInterruption);
    const { statement: text, consent_id: subject } = result;
    const shouldAsk = consent.kind !== "cannot_ask" && text && subject;
    return { ...buildRequestAnswer(result), question: shouldAsk ? { text, subject } : undefined };
  },
});
