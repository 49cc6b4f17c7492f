/** Shows one tool call's result, and any further result that the diner opens from it. */
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button } from "./components/buttons.tsx";
import { Icon } from "./components/icon.tsx";
import { FILTER_NAMES } from "./filters.ts";
import {
  type Arguments,
  getHostState,
  type Reply,
  setFullscreen,
  tellModel,
  useHost,
} from "./host/index.ts";
import { type Navigation, NavigationContext } from "./navigation.ts";
import { useTool } from "./use-tool.ts";
import { LoadingView } from "./views/loading.tsx";
import { ResultView } from "./views/result.tsx";

export interface Call {
  tool: string;
  args: Arguments;
}

const QUESTION_FIELDS = ["date", "end_date", "weekdays", "party_size", ...FILTER_NAMES];

function buildRestaurantCall(restaurant_id: string, { args }: Call): Call {
  const question = Object.entries(args).filter(([name]) => QUESTION_FIELDS.includes(name));
  const tool = args.date && args.party_size ? "refresh_availability" : "restaurant_reservation";
  return { tool, args: { ...Object.fromEntries(question), restaurant_id } };
}

/**
 * The card may book only on the diner's own tap, so a repeat of make_reservation becomes a request
 * for its outcome.
 */
function toRepeatableCall(call: Call): Call {
  if (call.tool !== "make_reservation") return { ...call };
  return { tool: "reservation_confirmation", args: { quote_id: call.args.quote_id } };
}

/** If no `reply` is given, the page makes the call itself. */
export function Page(props: {
  call: Call;
  reply?: Reply;
  onBooking?: (isBooking: boolean) => void;
}): JSX.Element {
  const { isFullscreen } = useHost();
  const { isBusy, call } = useTool();
  const [current, setCurrent] = useState({ call: props.call, reply: props.reply });
  const [opened, setOpened] = useState<Call>();
  // Going back is blocked while a booking is in flight, because its result would be lost.
  const [isChildBooking, setChildBooking] = useState(false);
  const isBooking = isChildBooking || (isBusy && current.call.tool === "make_reservation");
  useLayoutEffect(() => props.onBooking?.(isBooking), [isBooking]);
  const enteredFullscreen = useRef(false);
  const frame = useRef<HTMLDivElement>(null);

  function show(next: Call): void {
    setCurrent({ call: next, reply: undefined });
    void call(next.tool, next.args).then((reply) => setCurrent({ call: next, reply }));
  }
  useEffect(() => {
    if (!props.reply?.result) show(toRepeatableCall(props.call));
  }, []);

  // Navigating removes the button that was pressed, so keyboard focus moves to the page.
  const navigationCount = useRef(0);
  useLayoutEffect(() => {
    if (navigationCount.current++ > 0 && document.hasFocus())
      frame.current?.focus({ preventScroll: true });
  }, [opened, current.call]);

  function close(): void {
    setOpened(undefined);
    if (enteredFullscreen.current && isFullscreen) void setFullscreen(false);
    enteredFullscreen.current = false;
  }
  useEffect(() => {
    if (!isFullscreen && enteredFullscreen.current && !isChildBooking) close();
  }, [isFullscreen]);

  const nav: Navigation = {
    isInitialView: props.reply !== undefined && current.call.args === props.call.args,
    account: current.reply?.data?.account,
    reload: () => show(toRepeatableCall(current.call)),
    show: (tool, args) => show({ tool, args }),
    amend: (changes) =>
      show(toRepeatableCall({ ...current.call, args: { ...current.call.args, ...changes } })),
    choose(restaurant_id) {
      tellModel(`The diner chose restaurant_id ${restaurant_id} in the card.`);
      show(buildRestaurantCall(restaurant_id, current.call));
    },
    open(tool, args, size = "fullscreen") {
      setOpened({ tool, args });
      // Hosts do not want navigation inside an inline card, so the new view opens in fullscreen.
      enteredFullscreen.current = Boolean(
        size === "fullscreen" && getHostState().canFullscreen && !isFullscreen,
      );
      if (enteredFullscreen.current) void setFullscreen(true);
    },
  };

  const { reply } = current;
  return (
    <div class="page" ref={frame} tabIndex={-1}>
      {opened && (
        <div class="stack">
          <div class="actions">
            <Button variant="quiet" disabled={isChildBooking} onPress={close}>
              <Icon name="back" /> Back
            </Button>
          </div>
          <Page call={opened} onBooking={setChildBooking} />
        </div>
      )}
      <div hidden={opened !== undefined}>
        {isBusy || !reply?.result ? (
          <LoadingView input={current.call.args} />
        ) : (
          <NavigationContext.Provider value={nav}>
            <ResultView
              tool={current.call.tool}
              result={reply.result}
              data={reply.data}
              nav={nav}
            />
            {reply.result.truncated && (
              <p class="unknown">Not everything fits in this card. Ask for less to see the rest.</p>
            )}
          </NavigationContext.Provider>
        )}
      </div>
    </div>
  );
}
