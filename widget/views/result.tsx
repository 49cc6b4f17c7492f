import type { JSX } from "preact";
import type { Outcome } from "../../worker/contract/outcome.ts";
import { AvailabilityView } from "./availability.tsx";
import { ComparisonView } from "./comparison.tsx";
import { SearchView } from "./search.tsx";
import type { ViewProps } from "./view.ts";

/** Chosen by the result's own fields, since not every host says which tool was called. */
export function ResultView(props: ViewProps<Outcome>): JSX.Element {
  if ("results" in props.result) return <ComparisonView {...props} />;
  if ("restaurants" in props.result) return <SearchView {...props} />;
  return <AvailabilityView {...props} />;
}
