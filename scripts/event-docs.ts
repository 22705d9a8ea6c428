// Makes docs/events.md from the event table. `npm run docs` writes it, and a test holds it up to date.

import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { listEvents } from "../src/events/describe.js";
import { FAMILY_MATCHERS } from "../src/events/families.js";
import { nameIn } from "../src/events/hook-event.js";
import { EVENTS, type EventId } from "../src/events/table.js";

const INTRODUCTION = `# Events

<!-- Made from src/events by "npm run docs". Edit the table there. -->

An event has one identity under all its names, so a hook of any dialect guards an agent of any dialect. A field's
other names stand after a slash; a hook gets those of its own dialect, and a patched payload comes back in the caller's.
Every field is optional, and unknown fields are passed on.

- **Patch** lists what a sync AGH hook may replace. "Async only" events take no sync AGH hook.
- **Denial**: \`block\` refuses the action. \`stop\` comes when the action is past refusing: the decision is \`deny\`
  and the chain ends, and the agent decides what that means. \`ignored\` means that \`deny\` does nothing.
- **Subject** is the field that a Claude Code or SkillKit \`matcher\` is tried on.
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
  const head = "| Event | Also | More fields | Patch | Denial | Subject |\n|-|-|-|-|-|-|";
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
