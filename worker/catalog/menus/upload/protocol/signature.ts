/** Checks a Menu Protocol document's `fnm-v1` signature against the keys that the operator trusts. */
import * as z from "zod";
import type { MenuReport } from "../../../../contract/menu.ts";
import { quoteText } from "../../../../support/text.ts";
import type { Approval, MenuProblem } from "../../model.ts";
import { type LocatedObject, type ProtocolParts, toObject } from "./parts.ts";
import { buildSignedContent } from "./signed-content.ts";

const FORMAT = "fnm-v1";
const KEY_ID = /\|fnm-server:([\da-f]{16})$/;
const FETCH_AGAIN = "Fetch the menu again from its publisher, and upload it unchanged.";

const signatureBlock = z.object({
  algorithm: z
    .string()
    .regex(/^ed25519$/i)
    .nullish(),
  signer: z.string(),
  timestamp: z.string(),
  payload_hash: z.string(),
  signature: z.base64url().length(86),
});

export interface SignatureCheck {
  status: NonNullable<MenuReport["signature"]>;
  problem?: MenuProblem;
  /** What is stored. The signer's name is left out, since it is the owner's email address. */
  record?: Approval["signature"];
}

async function hashText(text: string): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)));
}

/** A key is named by the start of the hash of its PEM file. */
async function computeKeyId(key: string): Promise<string> {
  const pem = `-----BEGIN PUBLIC KEY-----\n${key}\n-----END PUBLIC KEY-----\n`;
  return (await hashText(pem)).toHex().slice(0, 16);
}

/**
 * The platform signs "09:30:00.120Z", but its database gives the time back as "09:30:00.12+00:00",
 * so the same moment is tried in both spellings.
 */
function listTimeSpellings(timestamp: string): string[] {
  const time = timestamp.endsWith("+00:00") ? Date.parse(timestamp) : Number.NaN;
  return Number.isNaN(time) ? [timestamp] : [timestamp, new Date(time).toISOString()];
}

async function findSigningKey(
  keys: string[],
  signature: string,
  messages: string[],
): Promise<string | undefined> {
  const bytes = Uint8Array.fromBase64(signature, { alphabet: "base64url" });
  const digests = await Promise.all(messages.map(hashText));
  for (const key of keys) {
    const publicKey = await crypto.subtle.importKey(
      "spki",
      Uint8Array.fromBase64(key),
      "Ed25519",
      false,
      ["verify"],
    );
    for (const digest of digests)
      if (await crypto.subtle.verify("Ed25519", publicKey, bytes, digest)) return key;
  }
  return undefined;
}

async function checkBlock(
  { value, path }: LocatedObject,
  parts: ProtocolParts,
  keys: string[],
): Promise<SignatureCheck> {
  const refuse = (cause: string): SignatureCheck => ({
    status: "invalid",
    problem: { path, message: `${cause} ${FETCH_AGAIN}` },
  });
  const format = value.signing_format ?? (value.payload_hash ? FORMAT : "fnm-v0");
  if (format !== FORMAT) {
    const cause =
      format === "fnm-v0"
        ? "An fnm-v0 signature covers none of the menu"
        : `Only ${FORMAT} signatures can be checked`;
    return {
      status: "unsupported",
      problem: { path, message: `${cause}, so the menu counts as unsigned.`, isWarning: true },
    };
  }

  const { data: block, error } = signatureBlock.safeParse({
    ...value,
    signature: value.signature ?? value.hash,
  });
  if (error)
    return refuse(`The signature's ${String(error.issues[0]?.path[0])} is missing or malformed.`);
  if ((value.hash ?? block.signature) !== block.signature)
    return refuse("The signature's hash must repeat the signature.");
  if ((await hashText(buildSignedContent(parts))).toHex() !== block.payload_hash)
    return refuse("The dishes are not the ones that were signed.");

  const { id: menuId, restaurant_id: ownerId } = parts.menu.value;
  const restaurantId = parts.restaurant.value.id ?? ownerId;
  if (
    typeof menuId !== "string" ||
    typeof restaurantId !== "string" ||
    (ownerId ?? restaurantId) !== restaurantId
  )
    return refuse("A signed menu needs menu.id, and one id for its restaurant.");

  const { signer, timestamp, payload_hash } = block;
  const messages = listTimeSpellings(timestamp).map((time) =>
    [FORMAT, restaurantId, menuId, signer, time, payload_hash].join(":"),
  );
  const verifiedWith = await findSigningKey(keys, block.signature, messages);
  if (verifiedWith)
    return {
      status: "trusted",
      record: { verifiedWith, date: /^\d{4}-\d\d-\d\d/.exec(timestamp)?.[0] },
    };

  const keyId = KEY_ID.exec(signer)?.[1];
  if (keyId && (await Promise.all(keys.map(computeKeyId))).includes(keyId))
    return refuse(`The signature names the trusted key ${keyId}, but that key did not sign this.`);
  return {
    status: "unknown_signer",
    record: {},
    problem: {
      path,
      message: `The signer ${quoteText(signer, 120)} is unknown, so the menu counts as unsigned. To trust it, the operator adds its public key to MENU_SIGNING_KEYS.`,
      isWarning: true,
    },
  };
}

/** The block is in the restaurant or at the root. An unsigned menu may have one with only a note. */
export async function checkSignature(
  parts: ProtocolParts,
  keys: string[],
): Promise<SignatureCheck> {
  const blocks = [parts.restaurant, parts.root]
    .map(({ value, path }) => ({
      given: value.signature,
      value: toObject(value.signature),
      path: `${path}.signature`,
    }))
    .filter(
      ({ given, value }) =>
        typeof given === "string" || Object.keys(value).some((key) => key !== "note"),
    );
  const checks = await Promise.all(blocks.map((block) => checkBlock(block, parts, keys)));
  const find = (status: SignatureCheck["status"]): SignatureCheck | undefined =>
    checks.find((check) => check.status === status);
  return find("invalid") ?? find("trusted") ?? checks[0] ?? { status: "none" };
}
