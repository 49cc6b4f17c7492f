import type { Outcome } from "../../worker/contract/outcome.ts";
import type { Arguments, Reply } from "../host/index.ts";

export interface Navigation {
  /** This is the view that the model's call produced. */
  isFirst: boolean;
  /** Makes this view's call again. */
  reload: () => void;
  /** Asks this view's question of one restaurant, in its place. */
  choose: (restaurantId: string) => void;
  /** Shows a tool's result over this view, which the diner can come back to. */
  open: (tool: string, args: Arguments) => void;
}

export interface ViewProps<Result extends Outcome> {
  result: Result;
  data: Reply["data"];
  nav: Navigation;
}
