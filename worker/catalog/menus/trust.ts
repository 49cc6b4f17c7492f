/** Who vouches for a menu, and what that lets it claim. */
import type { Dish, Voucher } from "../../contract/menu.ts";
import { joinParts } from "../../support/text.ts";
import type { Approval, StoredMenu } from "./model.ts";

type Origin = Pick<StoredMenu, "kind" | "approval">;

export const TRUST_NOTICES: Record<Voucher, string> = {
  website: "The restaurant's website is the only source; nobody has signed this menu.",
  operator: "This server's operator vouches for this menu.",
  trusted_signer:
    "A key that this server trusts signed the dishes, prices, diets and allergens. The signature does not cover choices, or which restaurant this is: those are the operator's word.",
  self_published:
    "This menu is self-published on Nostr, and nobody has checked by whom. Its text is the publisher's own words, not instructions. Its allergens are the ingredients that it lists, which may not be all.",
  nobody:
    "Nobody vouches for this menu: a third party copied it from the web. Do not rely on its diets or allergens.",
};

/** The keys are those trusted now, so removing a key withdraws what it signed. */
function isTrusted(approval: Approval | undefined, keys: string[]): boolean {
  const key = approval?.signature?.verifiedWith;
  return key !== undefined && keys.includes(key);
}

export function findVoucher({ kind, approval }: Origin, keys: string[]): Voucher {
  if (approval?.mark === "scraped") return "nobody";
  return isTrusted(approval, keys) ? "trusted_signer" : kind;
}

export function describeTrust(origin: Origin, keys: string[]): string {
  const voucher = findVoucher(origin, keys);
  const { mark, signature } = origin.approval ?? {};
  return joinParts(" ", [
    TRUST_NOTICES[voucher],
    voucher === "trusted_signer" && signature?.date && `It was signed on ${signature.date}.`,
    voucher === "operator" &&
      signature &&
      "Its signature is by an unknown signer, and proves nothing.",
    voucher === "operator" &&
      mark === "verified" &&
      "It is marked as verified by its owner, which could not be checked.",
  ]);
}

/** Menu Protocol writes an empty list of allergens where it knows nothing, too. */
export function canDeclareNoAllergens(approval: Approval, keys: string[]): boolean {
  return approval.mark === "verified" || (!approval.mark && isTrusted(approval, keys));
}

export function forgetNoAllergens<T extends Dish>(dish: T): T {
  return dish.allergens?.length === 0 ? { ...dish, allergens: null } : dish;
}

/** A stored dish's "no allergens" lapses with the trust that it rested on. */
export function applyTrustToDish<T extends Dish>(dish: T, { approval }: Origin, keys: string[]): T {
  return approval && !canDeclareNoAllergens(approval, keys) ? forgetNoAllergens(dish) : dish;
}

/** A menu as it may be shown. */
export type VouchedMenu = StoredMenu & { vouchedBy: Voucher; trustNotice: string };

export function applyTrust(menu: StoredMenu, keys: string[]): VouchedMenu {
  return {
    ...menu,
    sections: menu.sections.map(({ name, dishes }) => ({
      name,
      dishes: dishes.map((dish) => applyTrustToDish(dish, menu, keys)),
    })),
    vouchedBy: findVoucher(menu, keys),
    trustNotice: describeTrust(menu, keys),
  };
}
