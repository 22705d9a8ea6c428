import { readFileSync } from "node:fs";

const { tool_input: input } = JSON.parse(readFileSync(0, "utf8"));
const typed = String(input?.command ?? "");

// Only an install that names no package is changed.
const command = typed
  .replace(/\bnpm (install|i)(?=\s*($|[;&|]))/gm, "npm ci")
  .replace(/\bpnpm (install|i)(?=\s*($|[;&|]))/gm, "$& --frozen-lockfile");

const patch = { tool_input: { ...input, command } };
console.log(JSON.stringify(command === typed ? {} : patch));
