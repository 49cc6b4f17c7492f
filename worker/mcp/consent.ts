/** Asks the diner directly to accept a cost, if the client declares that it shows forms. */
import {
  type ClientCapabilities,
  type InputRequiredResult,
  inputRequired,
  inputResponse,
  isInitializeRequest,
  type ServerContext,
  type Transport,
} from "@modelcontextprotocol/server";
import type { Consent } from "../tools/context.ts";
import type { ConsentQuestion } from "../tools/tool.ts";

const KEY = "accept_fees";

export function readConsent(
  capabilities: ClientCapabilities | undefined,
  request: ServerContext["mcpReq"],
): Consent {
  const answer = inputResponse(request.inputResponses, KEY);
  if (answer.kind === "elicit") {
    if (answer.action !== "accept" || answer.content?.[KEY] !== true) return { kind: "declined" };
    const subject = request.requestState();
    return { kind: "given", subject: typeof subject === "string" ? subject : "" };
  }
  // The protocol takes `elicitation: {}` to mean forms, but some clients that send it never show
  // one, and the call hangs: https://github.com/anthropics/claude-ai-mcp/issues/1046
  return { kind: capabilities?.elicitation?.form ? "can_ask" : "cannot_ask" };
}

/**
 * When the SDK parses a 2025-era handshake, it turns `elicitation: {}` into `{ form: {} }`. This
 * removes the capability first, unless it names forms. Call it once the transport is connected.
 */
export function ignoreImpliedForms(transport: Transport): void {
  const deliver = transport.onmessage;
  // oxlint-disable-next-line unicorn/prefer-add-event-listener -- A transport has only this hook.
  transport.onmessage = (message, extra) => {
    if (!isInitializeRequest(message) || message.params.capabilities.elicitation?.form)
      return deliver?.(message, extra);
    const { elicitation: _, ...capabilities } = message.params.capabilities;
    return deliver?.({ ...message, params: { ...message.params, capabilities } }, extra);
  };
}

/**
 * The client repeats the call with the answer and the subject, which ties the consent to what was
 * asked. The subject needs no signature, because a client could claim the same consent with
 * accept_fees and accepted_cost.
 */
export function askDiner({ text, subject }: ConsentQuestion): InputRequiredResult {
  const properties = {
    [KEY]: { type: "boolean", title: "I accept these terms", default: false },
  } as const;
  const requestedSchema = { type: "object" as const, properties, required: [KEY] };
  return inputRequired({
    inputRequests: { [KEY]: inputRequired.elicit({ message: text, requestedSchema }) },
    requestState: subject,
  });
}
