import { useState } from "preact/hooks";
import type { Diagnostic } from "../../../src/base/diagnostic.js";
import { Badge, count, SEVERITY_TONES, usePaged } from "../parts/basics.js";
import { Place } from "../parts/context.js";
import { Icon } from "../parts/icon.js";

const NOUNS = { error: "error", warning: "warning", info: "note" };

/** Lists diagnostics, each with its suggested fix and a link to its location. */
export function ProblemList({ diagnostics }: { diagnostics: readonly Diagnostic[] }) {
  const [shown, more] = usePaged(diagnostics, 30);
  return (
    <>
      <ul class="problem-list">
        {shown.map(({ severity, message, hint, path, line }, at) => (
          <li key={at} class={SEVERITY_TONES[severity]}>
            <Icon name={severity} />
            <div>
              <span class="unseen">{NOUNS[severity]}: </span>
              {message} {hint && <span class="muted">{hint}</span>}{" "}
              <Place path={path} line={line ?? 1} label={line ? undefined : path} />
            </div>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

/** The list of all problems, below the editor. The open file's problems come first. */
export function Problems({ diagnostics, path }: { diagnostics: readonly Diagnostic[] | undefined; path?: string }) {
  const [choice, setChoice] = useState<boolean>();
  const all = diagnostics ?? [];
  const isOpen = all.length > 0 && (choice ?? all.some(({ severity }) => severity !== "info"));
  const tallies = (["error", "warning", "info"] as const).map((severity) => {
    const number = all.filter((each) => each.severity === severity).length;
    return (
      number > 0 && (
        <Badge key={severity} tone={SEVERITY_TONES[severity]}>
          {count(number, NOUNS[severity])}
        </Badge>
      )
    );
  });
  return (
    <section class="problems" aria-label="Problems">
      {all.length === 0 ? (
        <p class="pane-foot clean">
          <Icon name={diagnostics ? "check" : "clock"} />
          {diagnostics ? "No problems" : "Checking…"}
        </p>
      ) : (
        <button type="button" class="pane-foot" aria-expanded={isOpen} onClick={() => setChoice(!isOpen)}>
          <Icon name="chevron" />
          Problems {tallies}
        </button>
      )}
      {isOpen && (
        <div class="problems-body">
          <ProblemList diagnostics={all.toSorted((a, b) => Number(b.path === path) - Number(a.path === path))} />
        </div>
      )}
    </section>
  );
}
