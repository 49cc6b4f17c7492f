import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { openLink, sendMessage } from "../host/index.ts";
import { isOpenable } from "../links.ts";
import { Icon, type IconName } from "./icon.tsx";

type Look = "primary" | "plain" | "quiet";

interface ButtonProps {
  look?: Look;
  onPress: () => void;
  disabled?: boolean;
  /** For screen readers, where several buttons have the same words. */
  label?: string;
  children: ComponentChildren;
}

export function Button({
  look = "plain",
  onPress,
  disabled,
  label,
  children,
}: ButtonProps): JSX.Element {
  // aria-disabled, since a disabled button drops the keyboard's focus.
  return (
    <button
      type="button"
      class={`button ${look}`}
      aria-label={label}
      aria-disabled={disabled}
      onClick={() => disabled || onPress()}
    >
      {children}
    </button>
  );
}

export function IconButton({
  icon,
  ...rest
}: Omit<ButtonProps, "children"> & { icon: IconName; label: string }): JSX.Element {
  return (
    <Button look="quiet" {...rest}>
      <Icon name={icon} />
    </Button>
  );
}

type HostButtonProps = Pick<ButtonProps, "look" | "label" | "children">;

/** Asks the host for something. If it refuses, the diner is told how to do it by hand. */
function HostButton({
  action,
  byHand,
  ...rest
}: HostButtonProps & { action: () => Promise<boolean>; byHand: string }): JSX.Element {
  const [refused, setRefused] = useState<string>();
  const press = (): void => void action().then((isDone) => setRefused(isDone ? undefined : byHand));
  return (
    <>
      <Button {...rest} onPress={press} />
      {refused === byHand && (
        <p class="by-hand" role="status">
          {byHand}
        </p>
      )}
    </>
  );
}

export function LinkButton({
  url,
  children,
  ...rest
}: HostButtonProps & { url: string | undefined }): JSX.Element | null {
  if (!url || !isOpenable(url)) return null;
  return (
    <HostButton
      {...rest}
      action={() => openLink(url)}
      byHand={`The link did not open. It is ${url}`}
    >
      {children}
      <Icon name="out" />
    </HostButton>
  );
}

/** Hands the next step to the model. The message speaks as the diner, so it holds no text of Resy's. */
export function AskButton({
  message,
  ...rest
}: HostButtonProps & { message: string }): JSX.Element {
  return (
    <HostButton
      {...rest}
      action={() => sendMessage(message)}
      byHand={`Type this in the chat: ${message}`}
    />
  );
}
