/** Putting a cost to the diner directly, where the client has elicitation. */
import {
  type ClientCapabilities,
  type InputRequiredResult,
  inputRequired,
  inputResponse,
} from "@modelcontextprotocol/server";
import type { ToolContext } from "../tools/context.ts";

const KEY = "accept_fees";

export function consentOf(
  capabilities: ClientCapabilities | undefined,
  responses: Record<string, unknown> | undefined,
): ToolContext["consent"] {
  const answer = inputResponse(responses, KEY);
  if (answer.kind === "elicit")
    return answer.action === "accept" && answer.content?.[KEY] === true ? "given" : "none";
  // An empty capability means forms. One that lists only URLs does not.
  const elicitation = capabilities?.elicitation;
  return elicitation && (elicitation.form || !elicitation.url) ? "can_ask" : "none";
}

/** The client answers by repeating the call, so no state needs protecting between the rounds. */
export function askDiner(message: string): InputRequiredResult {
  const properties = {
    [KEY]: { type: "boolean", title: "I accept these charges", default: false },
  } as const;
  const requestedSchema = { type: "object" as const, properties, required: [KEY] };
  return inputRequired({
    inputRequests: { [KEY]: inputRequired.elicit({ message, requestedSchema }) },
  });
}
