import * as z from "zod";
import { type WatchesResult, watchesResult } from "../contract/watch.ts";
import { defineTool } from "./tool.ts";
import { formatWatchLines, getAccountUrl } from "./watch-answer.ts";

export const listWatchesTool = defineTool({
  name: "list_watches",
  title: "List watches",
  description:
    "The diner's watches: what each found, when it was last checked, and whether checks are failing.",
  annotations: { readOnlyHint: true, destructiveHint: false, openWorldHint: false },
  forDiner: true,
  widget: { invoking: "Fetching watches…", invoked: "Fetched watches" },
  // The OpenAI Agents SDK cannot make a schema strict if it is open and has no properties.
  input: z.object({ active_only: z.boolean().optional() }),
  output: watchesResult,
  async run({ active_only }, context) {
    const all: WatchesResult = await context.diner().watches(getAccountUrl(context));
    const result = active_only
      ? { ...all, watches: all.watches?.filter(({ status }) => status === "active") }
      : all;
    return {
      result,
      text: [result.message, ...(result.watches ?? []).flatMap(formatWatchLines)].join("\n"),
    };
  },
});
