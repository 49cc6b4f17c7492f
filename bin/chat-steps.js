/** How to add a server to ChatGPT and Claude, for a terminal. The home page shows the same words. */
import { readFileSync } from "node:fs";

/**
 * @typedef {object} ChatGuide
 * @property {string} chat
 * @property {string} link
 * @property {string} linkText
 * @property {{ text: string, signIn?: boolean }[]} steps Those with `signIn` are for only that case
 */

/**
 * @param {string} origin Where the chats reach the server
 * @param {boolean} hasSignIn Whether anyone may sign in
 * @returns {string}
 */
export function describeChatSteps(origin, hasSignIn) {
  // Early releases of Node 20 cannot import JSON.
  const file = new URL("../worker/http/chat-steps.json", import.meta.url);
  /** @type {ChatGuide[]} */
  const guides = JSON.parse(readFileSync(file, "utf8"));
  const address = `${origin}/mcp`;
  const sections = guides.map(({ chat, link, linkText, steps }) => {
    const lines = [
      `${linkText}:\n     ${link.replace("{address}", encodeURIComponent(address))}`,
      ...steps.filter(({ signIn = hasSignIn }) => signIn === hasSignIn).map(({ text }) => text),
    ];
    return [chat, ...lines.map((line, index) => `  ${index + 1}. ${line}`)].join("\n");
  });
  return [`The address for a chat is ${address}`, ...sections].join("\n\n");
}
