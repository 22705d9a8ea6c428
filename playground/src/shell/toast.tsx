import { useEffect } from "preact/hooks";
import { IconButton } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { Icon } from "../parts/icon.js";

const SHOWN_MS = 15_000;

/** The latest notice. */
export function Toast() {
  const store = useStore();
  const { notice } = store.state;
  useEffect(() => {
    if (!notice || notice.lasts) return;
    const timer = setTimeout(() => store.tell(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [notice]);
  return (
    <div class="toasts" role="alert" aria-label="Notice">
      {notice && (
        <div class={`toast ${notice.tone === "error" ? "bad" : "good"}`}>
          <Icon name={notice.tone === "error" ? "error" : "check"} />
          <div class="toast-text">
            <strong>{notice.title}</strong> {notice.detail && <p>{notice.detail}</p>}
          </div>
          {notice.undo && (
            <button type="button" class="button" onClick={notice.undo}>
              Undo
            </button>
          )}
          <IconButton icon="cross" label="Dismiss" onClick={() => store.tell(undefined)} />
        </div>
      )}
    </div>
  );
}
