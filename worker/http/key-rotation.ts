/** Moves every known diner to the new ENCRYPTION_KEY, and says whether the old one can go. */
import pMap from "p-map";
import { listDinersWithGrants } from "../auth/store/provider-env.ts";
import { getConfig } from "../config.ts";
import { listDinerIds } from "../diner/account/diner-index.ts";
import { getDiner } from "../diner/diner.ts";
import { getErrorMessage, log } from "../support/log.ts";
import { joinParts, plural } from "../support/text.ts";

const CONCURRENCY = 6;

type DinerState = "moved" | "pending" | "unreadable";

interface RotationReport {
  previous_key_can_go: boolean;
  diners?: Record<DinerState, number>;
  message: string;
}

async function moveDiner(env: Env, dinerId: string, keyFingerprint: string): Promise<DinerState> {
  try {
    const result = await getDiner(env, dinerId).reseal();
    // An object can run with the old secrets for a short time after they change.
    if (result?.keyFingerprint !== keyFingerprint) return "pending";
    return result.isReadable ? "moved" : "unreadable";
  } catch (error) {
    log("warn", "rotation.diner_failed", { error: getErrorMessage(error) });
    return "pending";
  }
}

function describeProgress({ pending, unreadable }: Record<DinerState, number>): string {
  return joinParts(" ", [
    pending > 0
      ? `Keep ENCRYPTION_KEY_PREVIOUS: ${plural(pending, "diner")} could not be moved to the new key yet. Ask again in a minute.`
      : "No known diner needs ENCRYPTION_KEY_PREVIOUS, so it can be deleted. A diner who has no connected app and has been idle since before this server listed its diners is not known, and would have to sign in and save their alert channel again.",
    unreadable > 0 &&
      `Neither key opens the secrets of ${plural(unreadable, "diner")}. Before you discard any key, check that ENCRYPTION_KEY_PREVIOUS is the one that was in use.`,
  ]);
}

/** Returns null unless a rotation is under way. */
export async function advanceKeyRotation(env: Env): Promise<RotationReport | null> {
  const vault = getConfig(env).signIn?.vault;
  if (!vault?.hasPreviousKey) return null;
  if (vault.areKeysEqual) {
    return {
      previous_key_can_go: false,
      message: "ENCRYPTION_KEY is the same as ENCRYPTION_KEY_PREVIOUS. Put a new key in it.",
    };
  }
  const keyFingerprint = await vault.getFingerprint();
  // The index lacks a diner who has been idle since version 0.1.0, or whose entry KV refused.
  const dinerIds = new Set([...(await listDinerIds(env)), ...(await listDinersWithGrants(env))]);
  const states = await pMap(dinerIds, (id) => moveDiner(env, id, keyFingerprint), {
    concurrency: CONCURRENCY,
  });
  const diners = { moved: 0, pending: 0, unreadable: 0 };
  for (const state of states) diners[state] += 1;
  return { previous_key_can_go: diners.pending === 0, diners, message: describeProgress(diners) };
}
