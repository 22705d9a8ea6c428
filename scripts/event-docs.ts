// Generates docs/events.md from the event table. `npm run docs` writes it, and a test checks that it is up to date.

import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { listEvents } from "../src/events/describe.js";
import { FAMILY_MATCHERS } from "../src/events/families.js";
import { nameIn } from "../src/events/hook-event.js";
import { EVENTS, type EventId } from "../src/events/table.js";

const INTRODUCTION = `# Events

<!-- Generated from src/events by "npm run docs". Edit the table there. -->

An event can have a different name in each dialect. All its names mean the same event, so a hook of any dialect works
with an agent of any dialect. A field's names in other dialects follow a slash, and its type follows a colon unless it
is text. A hook receives the field names of its own dialect, and the caller gets the patched payload in its own dialect.
Every field is optional, and unknown fields are passed on.

- **Patch** lists what a sync AGH hook may replace. An "async only" event does not allow sync AGH hooks.
- **Denial**: \`block\` means that a denial prevents the action. \`stop\` means that it is too late to prevent it: the
  decision is \`deny\`, later hooks do not run, and the agent decides what to do. \`ignored\` means that a denial has no effect.
- **Subject** is the field that a Claude Code or SkillKit \`matcher\` is tested against.
`;

const code = (names: Iterable<string>) => Array.from(names, (name) => `\`${name}\``).join(" ");

function fieldText(event: EventId, field: string): string {
  const row = EVENTS[event];
  const names = new Set([
    field,
    row.claude && nameIn(row, "claude", field),
    row.skillkit && nameIn(row, "skillkit", field),
  ]);
  return [...names].filter(Boolean).join("/") + (row.fields[field] === "text" ? "" : `:${row.fields[field]}`);
}

function familySection(family: string, matchers: string[]): string {
  const events = listEvents({ family });
  const fields = events.map(({ event }) => Object.keys(EVENTS[event].fields).map((field) => fieldText(event, field)));
  const bare = (text: string) => text.replace(/\/[^:]*/, "");
  const shared = (fields[0] ?? []).filter((text) =>
    fields.every((each) => each.some((other) => bare(other) === bare(text))),
  );
  const rows = events.map(({ event, aliases, sync_eligible, patch_fields, denial }, at) => {
    const { claude, skillkit } = EVENTS[event];
    const own =
      fields[at]?.filter((text) => !shared.includes(text) && !shared.some((each) => bare(each) === text)) ?? [];
    const subjects = new Set([claude?.subject, skillkit?.subject].filter((subject) => subject !== undefined));
    return `| \`${event}\` | ${code(aliases)} | ${code(own)} | ${sync_eligible ? code(patch_fields) : "async only"} | ${denial} | ${code(subjects)} |`;
  });
  const head = "| Event | Other names | More fields | Patch | Denial | Subject |\n|-|-|-|-|-|-|";
  return `## ${family}\n\nFields: ${code(shared)}\n\nAGH matcher fields: ${code(matchers)}\n\n${head}\n${rows.join("\n")}\n`;
}

/** The text of docs/events.md. */
export function eventDocs(): string {
  return [
    INTRODUCTION,
    ...Object.entries(FAMILY_MATCHERS).map(([family, matchers]) => familySection(family, matchers)),
  ].join("\n");
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? "").href) writeFileSync("docs/events.md", eventDocs());
