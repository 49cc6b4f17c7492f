/** Who is calling a tool, and what it may use. */
import type { Config } from "../config.ts";
import { type Diner, dinerOf } from "../diner/diner.ts";
import { type Context, type ContextOptions, newContext } from "../dining/context.ts";

/** Our one OAuth scope. */
export const SCOPE = "resy";

export interface Caller {
  publicUrl: string;
  /** From this request's own token, and from nowhere else. */
  dinerId?: string;
}

export interface ToolContext extends Context {
  env: Env;
  caller: Caller;
  /** Whether the diner has said yes to a cost by elicitation, or could be asked to. */
  consent: "given" | "can_ask" | "none";
  /** A new stub each time, since one that has thrown stays broken. */
  diner: () => DurableObjectStub<Diner>;
}

export function newToolContext(
  env: Env,
  caller: Caller,
  options: ContextOptions & Partial<Pick<ToolContext, "consent">>,
): ToolContext {
  function diner(): DurableObjectStub<Diner> {
    if (!caller.dinerId) throw new Error("A tool that needs a diner must set forDiner.");
    return dinerOf(env, caller.dinerId);
  }
  return { ...newContext(env, options), env, caller, consent: options.consent ?? "none", diner };
}

export function needsSignIn(tool: { forDiner?: boolean }, config: Config): boolean {
  return tool.forDiner === true || config.requireSignIn;
}

/** The value of `WWW-Authenticate`. */
export function challengeFor(publicUrl: string, withError: boolean): string {
  const error = withError
    ? ', error="invalid_token", error_description="Sign in with Resy to go on"'
    : "";
  return `Bearer resource_metadata="${publicUrl}/.well-known/oauth-protected-resource/mcp", scope="${SCOPE}"${error}`;
}
