// Reads what `connect` wrote in an agent's settings.

import { readShell, wordsOf } from "../../src/execution/shell-syntax.js";
import { type HookFlags, parseHookFlags } from "../cli/hook-flags.js";
import type { FoundHandler } from "../gateway/agent-settings.js";
import type { SettingsFile } from "./settings-files.js";

/** The handlers with which one settings file calls skillrig. */
export interface FoundConnection {
  file: SettingsFile;
  handlers: FoundHandler[];
  /** The command that starts skillrig. */
  command: string;
  /** The flags of `skillrig hook`. They are absent if the command line is not one that `connect` writes. */
  flags?: HookFlags;
  /** Whether it runs the hooks of the standard roots, which include the adopted ones. */
  readsRoots: boolean;
}

/** The connection in a settings file, if there is one. */
export function connectionIn(file: SettingsFile): FoundConnection | undefined {
  const handlers = file.handlers.filter(({ isOurs }) => isOurs);
  if (handlers.length === 0) return undefined;
  const line = handlers.find(({ hook }) => hook)?.hook?.command ?? "";
  const words = readShell(line).commands.flatMap(wordsOf);
  const at = words.findIndex(({ value }) => value === "hook");
  const flags = at < 0 ? undefined : parseHookFlags(words.slice(at).map(({ value }) => value));
  const readsRoots = flags !== undefined && !flags.url && !flags.dir && !flags.workspace;
  return { file, handlers, command: line.slice(0, words[at]?.pos).trim(), flags, readsRoots };
}
