/** Getting a diner's Resy token. Each function throws `ResyError`, or `Declined` for a wrong answer. */
import * as z from "zod";
import { bodyOf, type Delivery, type Send } from "./delivery.ts";
import { parseBody } from "./endpoints/endpoint.ts";

export const credentialsSchema = z.object({
  token: z.string(),
  refreshToken: z.string().optional(),
});
export type Credentials = z.infer<typeof credentialsSchema>;

/** After the code, Resy may ask for the account's email address too. */
export const challengeSchema = z.object({ claimToken: z.string(), challengeId: z.string() });
export type Challenge = z.infer<typeof challengeSchema>;

/** It travels in a header. */
const TOKEN = /^[\w.~+/=-]{20,4000}$/;

const wireChallenge = z.object({
  mobile_claim: z.object({ claim_token: z.string() }),
  challenge: z.object({ challenge_id: z.coerce.string() }),
});

function credentialsOf(delivery: Delivery): Credentials {
  const { token } = parseBody(
    "sign-in",
    z.object({ token: z.string().regex(TOKEN) }),
    bodyOf(delivery),
  );
  return { token, refreshToken: delivery.fate === "answered" ? delivery.refreshToken : undefined };
}

export async function signInWithPassword(
  send: Send,
  email: string,
  password: string,
): Promise<Credentials> {
  return credentialsOf(await send({ path: "/3/auth/password", form: { email, password } }));
}

export async function sendCode(send: Send, phone: string): Promise<void> {
  bodyOf(await send({ path: "/3/auth/mobile", form: { mobile_number: phone, method: "sms" } }));
}

export async function signInWithCode(
  send: Send,
  phone: string,
  code: string,
): Promise<Credentials | Challenge> {
  const delivery = await send({ path: "/3/auth/mobile", form: { mobile_number: phone, code } });
  const asked = wireChallenge.safeParse(bodyOf(delivery)).data;
  if (!asked) return credentialsOf(delivery);
  return { claimToken: asked.mobile_claim.claim_token, challengeId: asked.challenge.challenge_id };
}

export async function answerChallenge(
  send: Send,
  challenge: Challenge,
  email: string,
): Promise<Credentials> {
  const form = {
    claim_token: challenge.claimToken,
    challenge_id: challenge.challengeId,
    em_address: email,
  };
  return credentialsOf(await send({ path: "/3/auth/challenge", form }));
}

export async function refreshCredentials(send: Send, refreshToken: string): Promise<Credentials> {
  const fresh = credentialsOf(await send({ path: "/3/auth/refresh", form: {}, refreshToken }));
  return { ...fresh, refreshToken: fresh.refreshToken ?? refreshToken };
}

/** The token in whatever was pasted: bare, quoted, wrapped over lines, or a whole header. */
export function cleanToken(pasted: string): string | undefined {
  const token = pasted
    .replace(/^\s*["']?(?:x-resy-[\w-]+["']?\s*:|bearer\s)/i, "")
    .replace(/[\s"'“”‘’,]/g, "");
  return TOKEN.test(token) ? token : undefined;
}

/** When a token says that it lapses, in epoch milliseconds. Resy alone can verify it. */
export function expiryOf(token: string): number | undefined {
  try {
    const payload = atob((token.split(".")[1] ?? "").replaceAll("-", "+").replaceAll("_", "/"));
    return z.object({ exp: z.number() }).parse(JSON.parse(payload)).exp * 1000;
  } catch {
    return undefined;
  }
}
