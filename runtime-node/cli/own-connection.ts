import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { AGENTS, readEvent } from "../../src/agents/agents.js";
import type { AgentName } from "../../src/base/wire.js";
import { quoteForShell } from "../../src/execution/shell-syntax.js";
import { decodeText } from "../../src/files/text.js";
import { handlersIn } from "../gateway/agent-settings.js";

/** The flags of `skillrig hook` that decide which hooks judge an event, and whether a lapse denies it. */
const SOURCE_FLAGS = /^--(url|dir|config|workspace|fail-closed)$/;

/** Whether a command line has the same source flags as `args`. It may be stricter, by failing closed. */
function hasSameSource(command: string, args: readonly string[]): boolean {
  const wanted = args.flatMap((flag, at) => (SOURCE_FLAGS.test(flag) ? [{ flag, value: args[at + 1] ?? "" }] : []));
  const has = (text: string) => `${command} `.includes(` ${text} `);
  const isThere = ({ flag, value }: (typeof wanted)[number]) =>
    flag === "--fail-closed" ? has(flag) : has(`${flag} ${value}`) || has(`${flag} ${quoteForShell(value)}`);
  // With one of these flags, the standard roots are not read.
  const readsRoots = (text: string) => !/ --(url|dir) /.test(text);
  return wanted.every(isThere) && readsRoots(command) === readsRoots(` ${args.join(" ")}`);
}

/** Whether an agent's own settings send this event to the hooks that `skillrig hook` reaches with `args`. */
export function hasOwnConnection(agent: AgentName, input: Uint8Array, args: readonly string[]): boolean {
  const { given } = readEvent(agent, JSON.parse(decodeText(input).text));
  const place = { workspace: process.env.CLAUDE_PROJECT_DIR || process.cwd(), home: homedir(), env: process.env };
  return Object.values(AGENTS[agent].settings.files(place)).some((path) => {
    try {
      return handlersIn(agent, decodeText(readFileSync(path)).text, path).some(
        ({ isOurs, commonEvent, matcher, hook }) =>
          isOurs && !matcher && commonEvent === given.hook_event_name && hook && hasSameSource(hook.command, args),
      );
    } catch {
      return false;
    }
  });
}
