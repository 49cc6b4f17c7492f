import * as z from "zod";
import { tableRequestResult } from "../contract/nostr.ts";
import { shortText } from "./arguments.ts";
import {
  buildRequestAnswer,
  reportInterruption,
  WRITES_TO_RESTAURANT,
} from "./table-request-answer.ts";
import { defineTool } from "./tool.ts";

export const answerTableRequestTool = defineTool({
  name: "answer_table_request",
  title: "Answer or cancel a table request",
  description:
    "Accepts or declines a restaurant's counter-offer, as the diner chose, or cancels a request or its table. It cannot be undone. Safe to repeat.",
  annotations: WRITES_TO_RESTAURANT,
  forDiner: true,
  input: z.object({ request_id: shortText, action: z.enum(["accept", "decline", "cancel"]) }),
  output: tableRequestResult,
  async run({ request_id, action }, context) {
    return buildRequestAnswer(
      await context.diner().answerTableRequest(request_id, action).catch(reportInterruption),
    );
  },
});
