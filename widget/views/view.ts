import type { Outcome } from "../../worker/contract/outcome.ts";
import type { Reply } from "../host/index.ts";
import type { Navigation } from "../navigation.ts";

export interface ViewProps<Result extends Outcome> {
  result: Result;
  data: Reply["data"];
  nav: Navigation;
}
