import { own } from "../../../src/base/json.js";
import type { MockReply } from "../../../src/dispatch/types.js";
import type { HookSummary } from "../engine/overview.js";
import type { Trace } from "../engine/trace.js";
import { Badge, Field, Section, usePaged } from "../parts/basics.js";
import { useStore } from "../parts/context.js";

function ReplyFields({
  reply,
  isHttp,
  onChange,
}: {
  reply: MockReply;
  isHttp: boolean;
  onChange(to: MockReply): void;
}) {
  const text = (key: "stdout" | "stderr", label: string) => (
    <Field label={label}>
      {(id) => (
        <textarea
          id={id}
          class="mono"
          rows={1}
          spellcheck={false}
          value={reply[key] ?? ""}
          onInput={({ currentTarget }) => onChange({ ...reply, [key]: currentTarget.value })}
        />
      )}
    </Field>
  );
  const [key, label, usual] = isHttp ? (["status", "Status", 200] as const) : (["exit_code", "Exit code", 0] as const);
  return (
    <div class="reply">
      <Field label={label}>
        {(id) => (
          <input
            id={id}
            type="number"
            class="mono"
            placeholder={String(usual)}
            value={reply[key] ?? ""}
            onInput={({ currentTarget: { value } }) =>
              onChange({ ...reply, [key]: value === "" ? undefined : Math.trunc(Number(value)) })
            }
          />
        )}
      </Field>
      {text("stdout", isHttp ? "Body" : "stdout")}
      {!isHttp && text("stderr", "stderr")}
    </div>
  );
}

/**
 * Lists the hooks that cannot run here, and lets the user type a mock reply for each. Some are detected only by running
 * them.
 */
export function Mocks({ hooks, traces }: { hooks: readonly HookSummary[]; traces: readonly Trace[] }) {
  const store = useStore();
  const { replies = {} } = store.state.work.inputs;
  const missing = new Map(traces.flatMap(({ runs }) => runs.map((run) => [run.hook_name, run.missing?.join(", ")])));
  const mockable = hooks.flatMap((hook) => {
    const lacked = missing.get(hook.name);
    const why = hook.obstacle ?? (lacked && `It needs ${lacked}, which the sandbox lacks.`);
    return hook.live && (why || own(replies, hook.name))
      ? { ...hook, why: why || "It does not run while it is mocked." }
      : [];
  });
  const [shown, more] = usePaged([...new Map(mockable.map((hook) => [hook.name, hook])).values()], 10);
  const set = (name: string, reply: MockReply | undefined) => {
    const others = Object.entries(replies).filter(([each]) => each !== name);
    store.setInputs({ replies: Object.fromEntries(reply ? [...others, [name, reply]] : others) });
  };
  if (shown.length === 0) return null;
  return (
    <Section title="Mocked replies">
      <div class="card rows">
        {shown.map(({ name, why, isHttp }) => {
          const reply = own(replies, name);
          const blank = isHttp ? { status: 200 } : { exit_code: 0 };
          return (
            <fieldset class="mock" key={name} aria-label={`Reply of ${name}`}>
              <label class="check">
                <input
                  type="checkbox"
                  checked={reply !== undefined}
                  onChange={() => set(name, reply ? undefined : blank)}
                />
                <span>
                  Type the reply of <span class="name">{name}</span>
                </span>
                {reply && <Badge tone="accent">mocked</Badge>}
              </label>
              <p class="hint">{why}</p>
              {reply && <ReplyFields reply={reply} isHttp={isHttp} onChange={(to) => set(name, to)} />}
            </fieldset>
          );
        })}
      </div>
      {more}
    </Section>
  );
}
