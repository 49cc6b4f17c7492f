import type { Config } from "../config.ts";
import type { Venue } from "../model/restaurant.ts";
import { getCatalog } from "./catalog.ts";
import { applyTrust, type VouchedMenu } from "./menus/trust.ts";

/** A restaurant's menu, with only the claims that the keys trusted today allow. */
export async function loadMenu(
  { env, config }: { env: Env; config: Config },
  venue: Venue,
): Promise<VouchedMenu> {
  return applyTrust(await getCatalog(env).menu(venue), config.menuSigningKeys);
}
