import { useState } from "preact/hooks";
import type { CatalogOptions } from "../../../src/skills/activate/catalog.js";
import { ask } from "../engine/client.js";
import type { Overview } from "../engine/overview.js";
import { errorText } from "../error-text.js";
import { Callout, count, Field, Output, Section } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { useAnswer } from "../parts/use-answer.js";

const NAMED = 6;

const some = (names: readonly string[]) =>
  names.slice(0, NAMED).join(", ") + (names.length > NAMED ? ` and ${names.length - NAMED} more` : "");

/** The list of skills that a model is given, and what its budget shortens or leaves out. */
export function Catalog({ overview }: { overview: Overview }) {
  const { work } = useStore().state;
  const [format, setFormat] = useState<CatalogOptions["format"]>("agentskills");
  const [typed, setTyped] = useState("");
  const options = { format, budget: typed === "" ? undefined : Number(typed) };
  const { value: catalog, error } = useAnswer(() => ask(work, "catalog", options), [overview, format, typed]);
  const offered = new Set(catalog && [...catalog.listed, ...catalog.omitted]);
  const hidden = overview.skills.filter(({ name, shadowedBy }) => !shadowedBy && !offered.has(name));
  const number = (value: number) => value.toLocaleString("en");
  return (
    <Section title="The catalog, as a model sees it">
      <div class="pair">
        <Field label="Format">
          {(id) => (
            <select
              id={id}
              value={format}
              onChange={({ currentTarget }) => setFormat(currentTarget.value as typeof format)}
            >
              <option value="agentskills">Agent Skills</option>
              <option value="agh">AGH</option>
            </select>
          )}
        </Field>
        <Field label="Budget" hint="characters">
          {(id) => (
            <input
              id={id}
              type="number"
              min={1}
              value={typed}
              placeholder={String(catalog?.budget ?? "")}
              onInput={({ currentTarget }) => setTyped(currentTarget.value)}
            />
          )}
        </Field>
      </div>
      {error !== undefined && <Callout severity="error">{errorText(error)}</Callout>}
      {catalog && (
        <>
          <div class={`budget ${catalog.fullLength > catalog.budget ? "warn" : "accent"}`}>
            <span class="track">
              <span class="bar" style={{ width: `${(catalog.text.length / catalog.budget) * 100}%` }} />
            </span>
            <span>
              {number(catalog.text.length)} of {count(catalog.budget, "character")},{" "}
              {count(catalog.listed.length, "skill")}
            </span>
          </div>
          {catalog.shortened.length + catalog.omitted.length > 0 && (
            <Callout severity="warning">
              {catalog.fullLength > catalog.budget &&
                `The full catalog would take ${count(catalog.fullLength, "character")}. `}
              {catalog.shortened.length > 0 && `Shortened: ${some(catalog.shortened.map(({ name }) => name))}. `}
              {catalog.omitted.length > 0 && `Left out: ${some(catalog.omitted)}.`}
            </Callout>
          )}
          {hidden.length > 0 && <p class="hint">A model cannot invoke: {some(hidden.map(({ name }) => name))}.</p>}
          {catalog.text && <Output text={catalog.text} />}
        </>
      )}
    </Section>
  );
}
