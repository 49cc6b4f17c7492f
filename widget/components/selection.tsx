/** The table that the diner has tapped, and what they can do with it. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Slot } from "../../worker/contract/availability.ts";
import type { Restaurant } from "../../worker/contract/restaurant.ts";
import { count, dotted, feesOf, formatDateTime } from "../format.ts";
import { tellModel } from "../host/index.ts";
import { LinkButton } from "./buttons.tsx";

export interface Selection {
  venue: Restaurant;
  slot: Slot;
  partySize: number;
}

/** As JSON, so that a restaurant's text cannot read as an instruction. */
function describe({ venue, slot, partySize }: Selection): string {
  const { restaurant_id, name } = venue;
  const table = { restaurant_id, restaurant: name, party_size: partySize, ...slot };
  return `The diner selected this table in the card. Selecting books nothing. ${JSON.stringify(table)}`;
}

/** A second tap on the same table lets go of it. The model hears of both. */
export function useSelection(
  initial?: Selection,
): [Selection | undefined, (next: Selection | undefined) => Selection | undefined] {
  const [selection, setSelection] = useState(initial);
  const select = (tapped: Selection | undefined): Selection | undefined => {
    const next = tapped?.slot.slot_token === selection?.slot.slot_token ? undefined : tapped;
    if (next ?? selection)
      tellModel(next ? describe(next) : "The diner has no table selected in the card.");
    setSelection(next);
    return next;
  };
  return [selection, select];
}

export function SelectionBar({
  selection,
}: {
  selection: Selection | undefined;
}): JSX.Element | null {
  if (!selection) return null;
  const { venue, slot, partySize } = selection;
  return (
    <div class="selection">
      <div role="status">
        <b>{formatDateTime(slot.start_iso)}</b>
        <p class="muted">
          {dotted(venue.name, count(partySize, "guest"), slot.seating_type, ...feesOf(slot))}
        </p>
      </div>
      <LinkButton look="primary" url={slot.deep_link}>
        Book on Resy
      </LinkButton>
    </div>
  );
}
