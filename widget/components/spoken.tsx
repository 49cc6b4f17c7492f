import type { JSX } from "preact";

/** Words for screen readers, after the visible ones, which voice control needs in the name too. */
export function Spoken({ words }: { words: (string | false | undefined)[] }): JSX.Element {
  return <span class="spoken">, {words.filter(Boolean).join(", ")}</span>;
}
