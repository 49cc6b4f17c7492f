/** How a tool is declared, and the one boundary where its errors become results. */

import * as z from "zod";
import type { Outcome } from "../contract/outcome.ts";
import type { WidgetData } from "../contract/widget.ts";
import { SIGN_IN_REQUIRED } from "../diner/diner.ts";
import { errorToOutcome } from "../model/outcomes.ts";
import { log, logBug } from "../support/log.ts";
import { needsSignIn, type ToolContext } from "./context.ts";
import { parseArguments } from "./parse-arguments.ts";

const SANDBOX_NOTE = "[Sandbox: invented restaurants, not Resy.]";

export interface Annotations {
  readOnlyHint: boolean;
  destructiveHint: boolean;
  openWorldHint: boolean;
  idempotentHint?: boolean;
}

export const READS_RESY: Annotations = {
  readOnlyHint: true,
  destructiveHint: false,
  openWorldHint: true,
};

export interface ConsentQuestion {
  text: string;
  /** Identifies what the diner is agreeing to. The client sends it back with the answer. */
  subject: string;
}

/** Hosts give the model either the text or the result, so each must stand alone. */
export interface Answer<Result extends Outcome = Outcome> {
  result: Result;
  text: string;
  cards?: WidgetData["cards"];
  /** A question for the diner. The client then repeats the call with their answer. */
  question?: ConsentQuestion;
  /**
   * Answers again with at most this many tables for each restaurant, should the whole be too large
   * for a host. Undefined if the answer already keeps to that.
   */
  withFewerTables?: (count: number) => Answer<Result> | undefined;
}

/** The answer for the caller's `limit`, which can be built again for a lower one. */
export function buildWithLimit<Result extends Outcome>(
  limit: number | undefined,
  build: (limit: number | undefined) => Answer<Result>,
): Answer<Result> {
  return {
    ...build(limit),
    withFewerTables: (count) => (limit !== undefined && count < limit ? build(count) : undefined),
  };
}

interface Definition<Input extends z.ZodObject, Result extends Outcome> {
  name: string;
  title: string;
  description: string;
  annotations: Annotations;
  /** Acts on a diner's Resy account, so it always needs sign-in. */
  forDiner?: boolean;
  /**
   * How the widget uses the tool. Give status lines if it shows the result, "calls" if it only
   * calls the tool, or "calls_alone" if it calls the tool and the model must not see it.
   */
  widget?: { invoking: string; invoked: string } | "calls" | "calls_alone";
  input: Input;
  output: z.ZodType<Result>;
  run(args: z.output<Input>, context: ToolContext): Promise<Answer<Result>>;
}

export interface Tool extends Omit<Definition<z.ZodObject, Outcome>, "run"> {
  /** Takes the arguments as they were sent, and never throws. */
  call(args: Record<string, unknown>, context: ToolContext): Promise<Answer>;
}

function toFailureOutcome(tool: string, error: unknown): Outcome {
  try {
    return errorToOutcome(error);
  } catch {
    logBug("tool.crashed", error, { tool });
    return {
      success: false,
      reason: "upstream_unavailable",
      message:
        "Could not finish: Tableside hit a fault of its own, which is in its log. Try again, or use Resy's own site.",
    };
  }
}

function markAsSandbox(answer: Answer): Answer {
  return {
    ...answer,
    result: { ...answer.result, sandbox: true },
    text: `${SANDBOX_NOTE} ${answer.text}`,
    withFewerTables(count) {
      const fewer = answer.withFewerTables?.(count);
      return fewer && markAsSandbox(fewer);
    },
  };
}

export function defineTool<Input extends z.ZodObject, Result extends Outcome>(
  definition: Definition<Input, Result>,
): Tool {
  const { name, input } = definition;

  async function answer(args: Record<string, unknown>, context: ToolContext): Promise<Answer> {
    if (needsSignIn(definition, context.config) && !context.caller.dinerId) {
      return { result: SIGN_IN_REQUIRED, text: SIGN_IN_REQUIRED.message };
    }
    try {
      return await definition.run(parseArguments(input, args), context);
    } catch (error) {
      const result = toFailureOutcome(name, error);
      return { result, text: result.message };
    }
  }

  return {
    ...definition,
    async call(args, context) {
      const answered = await answer(args, context);
      const { success, reason } = answered.result;
      log("info", "tool.call", { tool: name, success, reason, ms: Date.now() - context.now });
      return context.config.sandbox ? markAsSandbox(answered) : answered;
    },
  };
}

/** Leaves objects open to further fields, so that a later release can add some. */
export function toJsonSchema(schema: z.ZodType): { type: "object" } & Record<string, unknown> {
  const { $schema: _, ...body } = z.toJSONSchema(schema, { io: "input" });
  return { ...body, type: "object" };
}
