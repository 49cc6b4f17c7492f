/** Moves all that is encrypted in a diner's storage to the current key. */
import type { Vault } from "../../support/vault.ts";
import type { ChannelStore } from "../alerts/channel.ts";
import type { Ledger } from "../ledger.ts";
import type { NostrKeyStore } from "../requests/key.ts";
import { CALENDAR_PURPOSE } from "../reservations/calendar-entry.ts";
import type { Connection } from "./connection.ts";

export interface ResealResult {
  /** Tells which key the object took for the current one. */
  keyFingerprint: string;
  /** False if the token, the channel or the Nostr key opens with neither key. */
  isReadable: boolean;
}

/** A booking keeps its calendar link, which ends in the encrypted event. */
async function resealCalendarLinks(vault: Vault, { bookings }: Ledger): Promise<void> {
  for (const { id, links } of bookings.all()) {
    const [, base, sealed] = /^(.*\/)([^/]+)$/.exec(links?.calendar_url ?? "") ?? [];
    await vault.reseal(
      CALENDAR_PURPOSE,
      () => sealed,
      (fresh) => bookings.update(id, { links: { ...links, calendar_url: `${base}${fresh}` } }),
    );
  }
}

/** Anything new that is stored encrypted must be added here, or a rotation will lose it. */
export async function resealStorage(
  vault: Vault,
  connection: Connection,
  channels: ChannelStore,
  nostrKeys: NostrKeyStore,
  ledger: Ledger,
): Promise<ResealResult> {
  const opened = [
    await connection.reseal(vault),
    await channels.reseal(vault),
    await nostrKeys.reseal(vault),
  ];
  await resealCalendarLinks(vault, ledger);
  return { keyFingerprint: await vault.getFingerprint(), isReadable: opened.every(Boolean) };
}
