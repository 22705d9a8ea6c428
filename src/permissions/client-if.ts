import { isObject } from "../base/json.js";
import { currentFolder, type RulePlace } from "./caller-paths.js";
import { pathFits } from "./path-rules.js";
import type { ToolCall, ToolRule } from "./rule.js";
import { shellParts } from "./shell-parts.js";
import { fitsWords } from "./wildcard.js";

/**
 * Whether Claude Code itself is sure to run a handler with this `if` for a call. `ruleTouches` holds for more calls,
 * which is safe for a denial. An approval must count only where this holds too.
 */
export function clientFires({ text, specifier }: ToolRule, call: ToolCall, place: RulePlace): boolean {
  const { tool_name: tool, tool_input: input } = call;
  // Claude Code compares the tool's name exactly. It knows no group of tools and no whole MCP server here.
  if (typeof tool !== "string" || text.split("(", 1)[0] !== tool) return false;
  if (specifier === undefined) return true;
  if (!isObject(input)) return false;
  if (tool === "Bash" && typeof input.command === "string") {
    const { parts, sound } = shellParts(input.command);
    return sound && parts.some(({ words }) => fitsWords(specifier, words.map(({ typed }) => typed).join(" ")));
  }
  // `/x` starts from the folder of the settings file, which is not known here.
  if (!/^(Read|Edit|Write)$/.test(tool) || typeof input.file_path !== "string" || /^\/(?!\/)/.test(specifier)) {
    return false;
  }
  return pathFits(specifier, input.file_path, { workspace: currentFolder(call, place), home: place.home });
}
