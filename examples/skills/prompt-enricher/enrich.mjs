import { readFileSync } from "node:fs";

const conventions = JSON.parse(readFileSync(new URL("conventions.json", import.meta.url), "utf8"));
const { message = "", context_blocks: earlier } = JSON.parse(readFileSync(0, "utf8"));

const added = Object.entries(conventions)
  .filter(([topic]) => new RegExp(`\\b${topic}`, "i").test(message))
  .map(([, text]) => ({ kind: "convention", text }));

// A patch replaces the whole list, so the blocks of earlier hooks are passed on.
console.log(JSON.stringify(added.length > 0 ? { context_blocks: [...(earlier ?? []), ...added] } : {}));
