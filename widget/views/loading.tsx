import type { JSX } from "preact";
import { Identity } from "../components/identity.tsx";
import { Skeleton } from "../components/notice.tsx";
import { type Arguments, isRecord } from "../host/index.ts";
import { isWebUrl } from "../links.ts";

function textOf(value: unknown): string | undefined {
  return typeof value === "string" && value ? value : undefined;
}

/** Paints what the call's input already says, while Resy is being asked. */
export function LoadingView({ input = {} }: { input: Arguments | undefined }): JSX.Element {
  const typed = textOf(input.restaurant);
  const name = textOf(input.restaurant_name) ?? (typed && !isWebUrl(typed) ? typed : undefined);
  const { address, city, state } = isRecord(input.restaurant_address)
    ? input.restaurant_address
    : {};
  return (
    <div class="stack">
      <Identity name={name ?? "One moment…"} photo={textOf(input.restaurant_image)}>
        <p class="muted">{[address, city, state].filter(textOf).join(", ") || "Asking Resy"}</p>
      </Identity>
      <Skeleton label="Loading" />
    </div>
  );
}
