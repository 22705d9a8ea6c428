// Small components that all views use.
import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import type { Diagnostic } from "../../../src/base/diagnostic.js";
import { Icon, type IconName } from "./icon.js";

/** The meaning of a colour. */
export type Tone = "good" | "bad" | "warn" | "info" | "accent" | "plain";

/** The colour of each severity. */
export const SEVERITY_TONES: Record<Diagnostic["severity"], Tone> = { error: "bad", warning: "warn", info: "info" };

type WithChildren<Props = unknown> = Props & { children?: ComponentChildren };

/** A hook may print a megabyte, and laying that out would stall the page. */
const SHOWN_AT_FIRST = 20_000;

/** A number with its noun. */
export const count = (number: number, noun: string) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** A short label. */
export function Badge({ tone = "plain", children }: WithChildren<{ tone?: Tone }>) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** A button that shows only an icon. */
export function IconButton(props: { icon: IconName; label: string; onClick(): void; disabled?: boolean }) {
  const { icon, label, ...rest } = props;
  return (
    <button type="button" class="button quiet square" aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}

/** A control under its label. */
export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children(id: string): ComponentChildren;
}) {
  const id = useId();
  return (
    <div class="field">
      <div class="field-head">
        <label for={id}>{label}</label>
        {hint && <span class="hint">{hint}</span>}
      </div>
      {children(id)}
    </div>
  );
}

/** A titled part of a view. */
export function Section({ title, aside, children }: WithChildren<{ title: string; aside?: ComponentChildren }>) {
  return (
    <section class="section" aria-label={title}>
      <div class="section-head">
        <h2>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

/** One labelled entry of a `dl.facts`. */
export function Fact({ label, children }: WithChildren<{ label: string }>) {
  return (
    <div>
      <dt>{label}</dt>
      <dd>{children}</dd>
    </div>
  );
}

/** The placeholder for a view that has nothing to show. */
export function Empty({ icon, title, children }: WithChildren<{ icon: IconName; title: string }>) {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

/** A sentence or two in a coloured box. */
export function Callout({ severity, children }: WithChildren<{ severity: Diagnostic["severity"] }>) {
  return (
    <div class={`callout ${SEVERITY_TONES[severity]}`}>
      <Icon name={severity} />
      <div>{children}</div>
    </div>
  );
}

/** Shows untrusted text verbatim. Long text is truncated until the user asks for all of it. */
export function Output({ text }: { text: string }) {
  const [isWhole, setWhole] = useState(false);
  const isCut = !isWhole && text.length > SHOWN_AT_FIRST;
  return (
    <>
      <pre class="output">{isCut ? text.slice(0, SHOWN_AT_FIRST) : text.trimEnd()}</pre>
      {isCut && (
        <button type="button" class="link" onClick={() => setWhole(true)}>
          Show all {count(text.length, "character")}
        </button>
      )}
    </>
  );
}

/** An expandable row. Its content is rendered only when it is open, which keeps long lists fast. */
export function Disclosure(props: { summary: ComponentChildren; startOpen?: boolean; children(): ComponentChildren }) {
  const [isOpen, setOpen] = useState(props.startOpen ?? false);
  return (
    <details class="disclosure" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <Icon name="chevron" />
        {props.summary}
      </summary>
      {isOpen && <div class="disclosed">{props.children()}</div>}
    </details>
  );
}

/** Returns the first items of a list, and a button that shows more. */
export function usePaged<Item>(items: readonly Item[], size: number): [Item[], ComponentChildren] {
  const [limit, setLimit] = useState(size);
  const more = items.length > limit && (
    <button type="button" class="button more" onClick={() => setLimit(limit + size * 4)}>
      Show more ({(items.length - limit).toLocaleString("en")} left)
    </button>
  );
  return [items.slice(0, limit), more];
}
