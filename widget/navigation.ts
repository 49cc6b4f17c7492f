import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { WidgetData } from "../worker/contract/widget.ts";
import type { Arguments } from "./host/index.ts";

export interface Navigation {
  /** This is the view that the model's call produced. */
  isFirst: boolean;
  account: WidgetData["account"];
  /** Makes this view's call again, or for one that books, asks how it ended. */
  reload: () => void;
  /** Shows a tool's result in place of this view. */
  show: (tool: string, args: Arguments) => void;
  /** Makes this view's call again with some arguments changed. */
  amend: (changes: Arguments) => void;
  /** Asks this view's question of one restaurant, in its place. */
  choose: (restaurantId: string) => void;
  /** Shows a tool's result over this view, which the diner can come back to. */
  open: (tool: string, args: Arguments, size?: "inline" | "fullscreen") => void;
}

export const NavigationContext = createContext<Navigation | undefined>(undefined);

export function useNavigation(): Navigation {
  const navigation = useContext(NavigationContext);
  if (!navigation) throw new Error("A view must be inside a Page.");
  return navigation;
}
