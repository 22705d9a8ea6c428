import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { errorText } from "../error-text.js";
import { Callout } from "./basics.js";

interface Props {
  title: string;
  /** The label of its main button. */
  action: string;
  /**
   * If this throws, the error is shown and the dialog stays open. The dialog also stays open if this returns `false`.
   */
  onSubmit(form: FormData): unknown;
  onClose(): void;
  dismiss?: string;
  children: ComponentChildren;
}

/** A modal form. The browser keeps the focus in it, and restores the focus when it closes. */
export function Dialog({ title, action, onSubmit, onClose, dismiss = "Cancel", children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const [error, setError] = useState<unknown>();
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const submit = async (event: SubmitEvent) => {
    event.preventDefault();
    try {
      if ((await onSubmit(new FormData(event.target as HTMLFormElement))) !== false) dialog.current?.close();
    } catch (thrown) {
      setError(thrown);
    }
  };
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <form onSubmit={submit}>
        <h2 id={id}>{title}</h2>
        {children}
        <div role="alert">{error !== undefined && <Callout severity="error">{errorText(error)}</Callout>}</div>
        <div class="actions">
          <button type="button" class="button" onClick={() => dialog.current?.close()}>
            {dismiss}
          </button>
          <button type="submit" class="button primary">
            {action}
          </button>
        </div>
      </form>
    </dialog>
  );
}
