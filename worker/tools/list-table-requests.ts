import * as z from "zod";
import { type TableRequestsResult, tableRequestsResult } from "../contract/nostr.ts";
import { shortText } from "./arguments.ts";
import { formatRequestDetails } from "./table-request-answer.ts";
import { defineTool } from "./tool.ts";

export const listTableRequestsTool = defineTool({
  name: "list_table_requests",
  title: "List table requests",
  description:
    "The diner's table requests over Nostr, with each restaurant's latest answer or counter-offer. Only a confirmed one is a table.",
  annotations: { readOnlyHint: true, destructiveHint: false, openWorldHint: true },
  forDiner: true,
  input: z.object({ request_id: shortText.optional().describe("Only this one") }),
  output: tableRequestsResult,
  async run({ request_id }, context) {
    const result: TableRequestsResult = await context.diner().tableRequests(request_id);
    const lines = (result.requests ?? []).map(
      (request) => `- ${request.summary} · ${formatRequestDetails(request)}`,
    );
    return { result, text: [result.message, ...lines].join("\n") };
  },
});
