import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Icon } from "./icon.js";

/** The index that an arrow key, Home or End leads to in a list that wraps around. */
export function stepBy(key: string, at: number, length: number, [back, forth] = ["ArrowUp", "ArrowDown"]) {
  const target = { [back]: at - 1, [forth]: at + 1, Home: 0, End: length - 1 }[key];
  return target === undefined ? undefined : (target + length) % length;
}

/** One choice of a `Menu`. */
export function MenuItem({ onChoose, children }: { onChoose(): void; children: ComponentChildren }) {
  return (
    <button type="button" role="menuitem" tabIndex={-1} class="menu-item" onClick={onChoose}>
      {children}
    </button>
  );
}

/** A button that opens a list of choices. */
export function Menu({ label, children }: { label: string; children: ComponentChildren }) {
  const [isOpen, setOpen] = useState(false);
  const root = useRef<HTMLDivElement>(null);
  const button = useRef<HTMLButtonElement>(null);
  const items = () => [...(root.current?.querySelectorAll<HTMLElement>("[role=menuitem]") ?? [])];
  const close = () => {
    setOpen(false);
    button.current?.focus();
  };
  useEffect(() => {
    if (!isOpen) return;
    items()[0]?.focus();
    const closeOutside = ({ target }: Event) => root.current?.contains(target as Node) || setOpen(false);
    addEventListener("pointerdown", closeOutside);
    return () => removeEventListener("pointerdown", closeOutside);
  }, [isOpen]);

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Escape" || event.key === "Tab") return close();
    const all = items();
    const target = stepBy(event.key, all.indexOf(event.target as HTMLElement), all.length);
    if (target === undefined) return;
    event.preventDefault();
    all[target]?.focus();
  };
  return (
    <div class="menu" ref={root}>
      <button
        type="button"
        class="button quiet"
        ref={button}
        aria-haspopup="menu"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
        onKeyDown={({ key }) => key === "ArrowDown" && setOpen(true)}
      >
        {label}
        <Icon name="down" />
      </button>
      {isOpen && (
        <div role="menu" aria-label={label} class="menu-list" onKeyDown={onKeyDown} onClick={close}>
          {children}
        </div>
      )}
    </div>
  );
}
