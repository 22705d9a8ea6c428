import { useState } from "preact/hooks";
import { ProblemList } from "../editor/problems.js";
import type { Overview } from "../engine/overview.js";
import { Empty, Section, usePaged } from "../parts/basics.js";
import { Catalog } from "./catalog.js";
import { SkillCard } from "./skill-card.js";

/** With more skills than this, the list can be filtered. */
const FEW = 6;

/** What loaded and what did not, and the catalog that comes of it. */
export function SkillsView({ overview }: { overview: Overview }) {
  const { skills, hooks, diagnostics } = overview;
  const [filter, setFilter] = useState("");
  const words = filter.toLowerCase().split(/\s+/);
  const fitting = skills.filter(({ name, description, dialect, source }) => {
    const text = [name, description, dialect, source].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
  const [shown, more] = usePaged(fitting, 25);
  const loaded = new Set(skills.map(({ path }) => path));
  const refusals = diagnostics.filter(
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
      {refusals.length > 0 && (
        <Section title="Did not load">
          <div class="card padded">
            <ProblemList diagnostics={refusals} />
          </div>
        </Section>
      )}
      {skills.length === 0 ? (
        <Empty icon="skill" title="No skill is loaded">
          <p>
            A skill is a folder with a SKILL.md.{" "}
            {refusals.length > 0 ? "Mend what is listed above." : "Add one, or open an example."}
          </p>
        </Empty>
      ) : (
        <>
          <Section title="Loaded" aside={(skills.length > FEW || filter) && search}>
            {shown.length === 0 && <p class="muted">No skill has these words.</p>}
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
