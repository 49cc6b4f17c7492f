import { initialize, post } from "../support/raw.ts";
import { world } from "../support/world.ts";

/** Omakase Hinoki's counter takes a deposit, and its tables have a cancellation fee. */
export const COUNTER = { restaurant_id: 107, time: "22:00", seating: "Chef's Counter" };
export const WITH_FEE = { ...COUNTER, seating: "Table" };

export const bookCalls = () => world.resy.log.filter(({ path }) => path === "/3/book").length;

export async function rawCall(name, args = {}, headers = {}) {
  const session = (await initialize()).headers.get("Mcp-Session-Id");
  return post(
    { id: 1, method: "tools/call", params: { name, arguments: args } },
    { "Mcp-Session-Id": session, ...headers },
  );
}

export const bearer = ({ kept }) => ({ Authorization: `Bearer ${kept.tokens.access_token}` });
