import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { dotted, formatAge } from "../format.ts";
import { Button } from "./buttons.tsx";

const STALE_MS = 2 * 60_000;

export function isStale(checkedAt: string | undefined, now = Date.now()): boolean {
  return checkedAt !== undefined && now - Date.parse(checkedAt) >= STALE_MS;
}

interface FooterProps {
  checkedAt?: string;
  /** The restaurant's zone, where the viewer's differs. */
  zone?: string;
  isSandbox: boolean | undefined;
  onRefresh?: () => void;
}

/** How far the card can be trusted. Old cards stay live in a chat, so their age keeps counting. */
export function Footer({ checkedAt, zone, isSandbox, onRefresh }: FooterProps): JSX.Element | null {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick(Date.now()), 20_000);
    return () => clearInterval(timer);
  }, []);
  const facts = dotted(
    checkedAt && `Checked ${formatAge(Date.now() - Date.parse(checkedAt))}`,
    zone && `Times are in ${zone}`,
  );
  if (!facts && !isSandbox) return null;
  return (
    <footer class="footer">
      <p>{facts}</p>
      {isStale(checkedAt) && onRefresh && (
        <Button look="quiet" onPress={onRefresh}>
          Refresh
        </Button>
      )}
      {isSandbox && <span class="badge">Sandbox data</span>}
    </footer>
  );
}
