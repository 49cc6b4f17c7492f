/** A short session for /account, held in a sealed cookie. */
import * as z from "zod";
import { configOf, mayDine } from "../config.ts";
import { type SignedIn, signedInSchema } from "./oauth.ts";
import { readCookie, type Web, writeCookie } from "./pages.ts";

const COOKIE = "tableside_session";
const LIFE_SECONDS = 30 * 60;
const session = signedInSchema.extend({ expiresAt: z.number() });

export async function startSession(c: Web, diner: SignedIn): Promise<void> {
  const sealed = await configOf(c.env).signIn?.vault.seal(COOKIE, {
    ...diner,
    expiresAt: Date.now() + LIFE_SECONDS * 1000,
  });
  writeCookie(c, COOKIE, sealed, LIFE_SECONDS);
}

export function endSession(c: Web): void {
  writeCookie(c, COOKIE, undefined);
}

export async function sessionOf(c: Web): Promise<SignedIn | undefined> {
  const config = configOf(c.env);
  const { value } =
    (await config.signIn?.vault.open(COOKIE, readCookie(c, COOKIE) ?? "", session)) ?? {};
  return value && value.expiresAt > Date.now() && mayDine(config, value.identities)
    ? value
    : undefined;
}
