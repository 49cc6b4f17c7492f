const MARKS =
  /_Incapsula_Resource|_cf_chl_opt|awswaf|sgcaptcha|px-captcha|captcha-delivery|sucuri_cloudproxy/i;

/** Firewalls mark real pages too, so this means a challenge only where the page has nothing else. */
export function hasFirewallMark(text: string): boolean {
  return MARKS.test(text);
}
