import type { Overview } from "../engine/overview.js";
import { unshadowedSkills } from "./unshadowed.js";

/** A drop-down list of the skills that are not shadowed. */
export function SkillSelect(props: { id: string; overview: Overview; value?: string; onChange(name: string): void }) {
  const { id, overview, value = "", onChange } = props;
  const names = unshadowedSkills(overview).map(({ name }) => name);
  return (
    <select
      id={id}
      class="mono"
      value={value}
      disabled={names.length === 0}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    >
      {names.length === 0 && <option value="">No skill is loaded</option>}
      {names.map((name) => (
        <option key={name} value={name}>
          {name}
        </option>
      ))}
    </select>
  );
}
