import type { ComponentChildren } from "preact";
import type { Activation, ContextChange } from "../../../src/skills/activate/activation.js";
import type { RenderedSpan } from "../../../src/skills/render/render.js";
import { ProblemList } from "../editor/problems.js";
import { Badge, count, Disclosure, Fact, Output, Section, type Tone } from "../parts/basics.js";
import { addressOf } from "../skills/skill-card.js";

const KINDS: Record<RenderedSpan["kind"], [label: string, tone: Tone]> = {
  argument: ["argument", "accent"],
  suffix: ["argument", "accent"],
  variable: ["variable", "warn"],
  context: ["path or session", "info"],
  command: ["command output", "good"],
};

/** A rendered body can be megabytes long, so only this many characters are shown. */
const LONGEST_MARKED = 200_000;

function Marked({ text, spans }: Activation) {
  const pieces: ComponentChildren[] = [];
  let at = 0;
  for (const { kind, start, end, token, line } of spans.filter((span) => span.end <= LONGEST_MARKED).slice(0, 2000)) {
    const [label, tone] = KINDS[kind];
    pieces.push(
      text.slice(at, start),
      <mark
        class={tone}
        title={token ? `${token} (${label}, line ${line})` : "Appended, because the body has no argument placeholder"}
      >
        {text.slice(start, end)}
      </mark>,
    );
    at = end;
  }
  return (
    <pre class="output body">
      {pieces}
      {text.slice(at, LONGEST_MARKED)}
      {text.length > LONGEST_MARKED && (
        <span class="muted">
          {"\n"}… and {count(text.length - LONGEST_MARKED, "more character")}
        </span>
      )}
      {text === "" && <span class="muted">The body is empty.</span>}
    </pre>
  );
}

function Context({ allowedTools, disallowedTools, model, effort, fork, agent, mcpServers }: ContextChange) {
  const codes = (texts: string[]) => (
    <span class="chips">
      {texts.map((text) => (
        <code key={text}>{text}</code>
      ))}
    </span>
  );
  const unchanged = <span class="muted">Unchanged</span>;
  return (
    <dl class="facts card padded">
      <Fact label="Allowed tools">
        {!allowedTools ? unchanged : allowedTools.length > 0 ? codes(allowedTools) : "None"}
      </Fact>
      {disallowedTools.length > 0 && <Fact label="Disallowed tools">{codes(disallowedTools)}</Fact>}
      <Fact label="Model">{model ?? unchanged}</Fact>
      {effort && <Fact label="Effort">{effort}</Fact>}
      <Fact label="Runs in">{fork ? `A subagent: ${agent}` : "The conversation"}</Fact>
      {mcpServers.length > 0 && (
        <Fact label="MCP servers">{codes(mcpServers.map((each) => `${each.name}: ${addressOf(each)}`))}</Fact>
      )}
    </dl>
  );
}

/** A rendered skill: its body with the substitutions highlighted, its two messages, and its context change. */
export function Rendered({ activation }: { activation: Activation }) {
  const { spans, diagnostics, messages, context } = activation;
  const legend = [...new Map(spans.map(({ kind }) => KINDS[kind]))].map(([label, tone]) => (
    <Badge key={label} tone={tone}>
      {label}
    </Badge>
  ));
  return (
    <>
      <Section title="Body" aside={<span class="chips legend">{legend}</span>}>
        <Marked {...activation} />
        {diagnostics.length > 0 && <ProblemList diagnostics={diagnostics} />}
      </Section>
      <Section title="Messages">
        <ol class="card rows">
          {messages.map(({ content, isMeta }) => {
            const summary = (
              <span class="skill-head">
                <span class="label">{isMeta ? "Only for the model" : "Shown to the user"}</span>{" "}
                <span class="hint">
                  isMeta: {String(isMeta)} · {count(content.length, "character")}
                </span>
              </span>
            );
            return (
              <li key={String(isMeta)}>
                <Disclosure summary={summary} startOpen={!isMeta}>
                  {() => <Output text={content} />}
                </Disclosure>
              </li>
            );
          })}
        </ol>
      </Section>
      <Section title="Context change">
        <Context {...context} />
      </Section>
    </>
  );
}
