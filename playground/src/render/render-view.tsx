import { badInput } from "../../../src/work/bad-input.js";
import { ask } from "../engine/client.js";
import type { Overview } from "../engine/overview.js";
import { errorText } from "../error-text.js";
import { Callout, Empty, Field } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { useAnswer } from "../parts/use-answer.js";
import { SkillSelect } from "../skills/skill-select.js";
import { unshadowedSkills } from "../skills/unshadowed.js";
import { Rendered } from "./rendered.js";

function parseVariables(text: string): Record<string, string> {
  const entries = text.split("\n").flatMap((line, at) => {
    const [, name, value = ""] = /^\s*\$?(\w+)\s*=(.*)$/.exec(line) ?? [];
    if (!name && line.trim()) throw badInput(`Line ${at + 1} of the variables has no value.`, "Write NAME=value.");
    return name ? [[name, value.trim()]] : [];
  });
  return Object.fromEntries(entries);
}

/**
 * The Render tab: a skill's body as a model receives it, with the arguments, scopes and variables that the user typed.
 */
export function RenderView({ overview }: { overview: Overview }) {
  const store = useStore();
  const { work } = store.state;
  const { skill: chosen, file, args = "", scopes = "", variables = "", runCommands = true } = work.inputs;
  const usable = unshadowedSkills(overview);
  const skill = usable.find(({ name }) => name === chosen) ?? usable.find(({ path }) => path === file) ?? usable[0];
  const render = async () => {
    const held = scopes.split(/[\s,]+/).filter(Boolean);
    const options = { args, runCommands, sessionId: "demo", variables: parseVariables(variables) };
    return skill && ask(work, "render", skill.name, { ...options, scopes: held.length > 0 ? held : undefined });
  };
  const keys = [overview, skill?.name, args, scopes, variables, runCommands];
  const { value, error, isFresh } = useAnswer(render, keys, { overtakes: true });
  if (!skill) {
    return (
      <Empty icon="skill" title="There is nothing to render">
        <p>No skill is loaded. The Skills tab says why.</p>
      </Empty>
    );
  }
  const bound = (key: "args" | "scopes" | "variables", text: string) => ({
    class: "mono",
    value: text,
    spellcheck: false,
    onInput: (event: Event) => store.setInputs({ [key]: (event.currentTarget as HTMLInputElement).value }),
  });
  const wanted = skill.variables.slice(0, 3).map((name) => `${name}=…`);
  return (
    <>
      <div class="pair">
        <Field label="Skill">
          {(id) => (
            <SkillSelect
              id={id}
              overview={overview}
              value={skill.name}
              onChange={(name) => store.setInputs({ skill: name })}
            />
          )}
        </Field>
        <Field label="Arguments">
          {(id) => <input id={id} placeholder={skill.argumentHint} {...bound("args", args)} />}
        </Field>
        <Field
          label="Scopes"
          hint={skill.requiredScope.length > 0 ? `it needs ${skill.requiredScope.join(", ")}` : undefined}
        >
          {(id) => <input id={id} placeholder="Not checked" {...bound("scopes", scopes)} />}
        </Field>
        <Field label="Variables" hint="one per line">
          {(id) => (
            <textarea
              id={id}
              rows={1}
              placeholder={wanted.join("\n") || "NAME=value"}
              {...bound("variables", variables)}
            />
          )}
        </Field>
      </div>
      <label class="check">
        <input type="checkbox" checked={runCommands} onChange={() => store.setInputs({ runCommands: !runCommands })} />
        Run inline commands, in the sandbox
        {!isFresh && <span class="spinner late" />}
      </label>
      {error !== undefined && <Callout severity="error">{errorText(error)}</Callout>}
      {value && <Rendered activation={value} />}
    </>
  );
}
