function protocolOf(url: string): string {
  try {
    return new URL(url).protocol;
  } catch {
    return "";
  }
}

export function isWebUrl(url: string): boolean {
  return ["http:", "https:"].includes(protocolOf(url));
}

export function isOpenable(url: string): boolean {
  return isWebUrl(url) || protocolOf(url) === "tel:";
}

export function phoneLink(phone: string): string {
  return `tel:${phone.replace(/[^\d+]/g, "")}`;
}
