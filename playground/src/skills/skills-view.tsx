import { useState } from "preact/hooks";
import { ProblemList } from "../editor/problems.js";
import type { Overview } from "../engine/overview.js";
import { Empty, Section, usePaged } from "../parts/basics.js";
import { Catalog } from "./catalog.js";
import { SkillCard } from "./skill-card.js";

/** With more skills than this, the list can be filtered. */
const FEW = 6;

/** The Skills tab: which skills loaded, which did not, and the resulting catalog. */
export function SkillsView({ overview }: { overview: Overview }) {
  const { skills, hooks, diagnostics } = overview;
  const [filter, setFilter] = useState("");
  const words = filter.toLowerCase().split(/\s+/);
  const matching = skills.filter(({ name, description, dialect, source }) => {
    const text = [name, description, dialect, source].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
  const [shown, more] = usePaged(matching, 25);
  const loaded = new Set(skills.map(({ path }) => path));
  const loadErrors = diagnostics.filter(
    ({ severity, code, path }) =>
      code === "scan-limit" ||
      (severity === "error" && !loaded.has(path) && (code === "provenance" || /\.md$/i.test(path))),
  );
  const search = (
    <input
      type="search"
      class="filter"
      aria-label="Filter the skills"
      placeholder="Filter"
      value={filter}
      onInput={({ currentTarget }) => setFilter(currentTarget.value)}
    />
  );
  return (
    <>
      {loadErrors.length > 0 && (
        <Section title="Did not load">
          <div class="card padded">
            <ProblemList diagnostics={loadErrors} />
          </div>
        </Section>
      )}
      {skills.length === 0 ? (
        <Empty icon="skill" title="No skill is loaded">
          <p>
            A skill is a folder with a SKILL.md.{" "}
            {loadErrors.length > 0 ? "Fix the problems above." : "Add one, or open an example."}
          </p>
        </Empty>
      ) : (
        <>
          <Section title="Loaded" aside={(skills.length > FEW || filter) && search}>
            {shown.length === 0 && <p class="muted">No skill matches the filter.</p>}
            {shown.length > 0 && (
              <ul class="card rows" aria-label="Skills">
                {shown.map((skill) => (
                  <SkillCard key={skill.path} skill={skill} hooks={hooks} startOpen={skill === skills[0]} />
                ))}
              </ul>
            )}
            {more}
          </Section>
          <Catalog overview={overview} />
        </>
      )}
    </>
  );
}
