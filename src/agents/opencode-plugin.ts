// The plugin that `connect opencode` writes. It only carries events to `skillrig hook` and applies the answers, so that
// an upgrade of skillrig does not need a new plugin.

import type { JsonObject } from "../base/json.js";
import { parseObject } from "../protocols/answer.js";

const HEAD = `// skillrig plugin, format 1. \`skillrig connect opencode --write\` wrote this file, and replaces it when run again.
import { spawn } from "node:child_process";

const SETTINGS = `;

const BODY = String.raw`;

function run({ command, timeout }, payload) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, { shell: true, cwd: payload.cwd, windowsHide: true });
    const output = { stdout: "", stderr: "" };
    for (const name in output) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    const timer = setTimeout(() => {
      child.kill();
      reject(new Error("no answer in " + timeout + " s"));
    }, timeout * 1000);
    child.on("error", reject).on("close", (code) => {
      clearTimeout(timer);
      try {
        resolve(JSON.parse(output.stdout));
      } catch {
        reject(new Error("exit code " + code + ", " + output.stderr.trim().slice(-300)));
      }
    });
    child.stdin.on("error", () => {}).end(JSON.stringify(payload));
  });
}

export const Skillrig = async ({ directory, client }) => {
  // The same connection can be in the project and in the home folder. Only one copy may run.
  const loaded = (client[Symbol.for("skillrig.plugins")] ??= new Set());
  if (loaded.has(JSON.stringify(SETTINGS))) return {};
  loaded.add(JSON.stringify(SETTINGS));

  const parents = new Map();
  const started = new Map();
  const pendingContext = new Map();
  const failures = new Set();
  const observing = new Set();
  let servers = [];

  // A subagent has its own session. Its calls are sent as the parent's, so that the parent's active skills guard them.
  const rootOf = (id) => (parents.get(id) ? rootOf(parents.get(id)) : id);
  const join = (...texts) => texts.filter(Boolean).join("\n\n");

  function tell(message) {
    client.tui.showToast({ body: { message, variant: "warning" } }).catch(() => {});
    if (!process.stderr.isTTY || process.argv.includes("run")) console.error(message);
  }

  async function send(event, sessionID, fields) {
    const [handler] = SETTINGS.hooks[event] ?? [];
    if (!handler) return {};
    const session_id = rootOf(sessionID);
    const answer = await run(handler, { session_id, hook_event_name: event, cwd: directory, ...fields }).catch((error) => {
      const reason = "skillrig could not check this event: " + error.message;
      const isNew = failures.size < failures.add(session_id + reason).size;
      return { decision: handler.onFailure === "block" && "deny", reason, systemMessage: isNew && reason };
    });
    if (answer.systemMessage) tell(answer.systemMessage);
    return answer;
  }

  function callOf({ tool, callID }, args) {
    const mcp_servers = servers.filter((name) => tool.startsWith(name.replace(/[^\w-]/g, "_") + "_"));
    return { tool_name: tool, tool_use_id: callID, ...(mcp_servers.length > 0 && { mcp_servers }), tool_input: args };
  }

  // OpenCode does not wait for these events, so dispose does.
  function observe(event, sessionID, fields) {
    const work = send(event, sessionID, fields).then(({ decision, reason }) => {
      if (decision === "deny") tell("skillrig: a hook wants OpenCode to continue, which a plugin cannot do: " + reason);
      observing.delete(work);
    });
    observing.add(work);
  }

  return {
    async config({ mcp }) {
      servers = Object.keys(mcp ?? {}).sort((a, b) => b.length - a.length);
    },
    async event({ event: { type, properties } }) {
      const { info, part, sessionID } = properties ?? {};
      if (type === "session.created") parents.set(info.id, info.parentID);
      if (type === "session.idle" && !parents.get(sessionID)) observe("Stop", sessionID, {});
      if (type === "message.part.updated" && part.state?.status === "error" && pendingContext.delete(part.callID)) {
        observe("PostToolUseFailure", part.sessionID, { ...callOf(part, part.state.input), error: part.state.error });
      }
    },
    async "chat.message"({ sessionID }, { parts }) {
      if (parents.get(sessionID)) return;
      const source = parents.has(sessionID) ? "startup" : "resume";
      if (!started.has(sessionID)) started.set(sessionID, (await send("SessionStart", sessionID, { source })).context);
      const typed = parts.filter(({ type, synthetic }) => type === "text" && !synthetic);
      const answer = await send("UserPromptSubmit", sessionID, { prompt: join(...typed.map(({ text }) => text)) });
      if (answer.decision === "deny") {
        // OpenCode does not show the message of this error.
        tell(answer.reason);
        throw new Error(answer.reason);
      }
      if (typed.length === 0) return;
      typed.at(-1).text = join(typed.at(-1).text, started.get(sessionID), answer.context);
      started.set(sessionID, undefined);
    },
    async "tool.execute.before"(call, { args }) {
      const answer = await send("PreToolUse", call.sessionID, callOf(call, args));
      if (answer.decision === "deny") throw new Error(answer.reason);
      pendingContext.set(call.callID, answer.context);
      if (!answer.args) return;
      // OpenCode keeps using the object that it passed.
      for (const key of Object.keys(args)) delete args[key];
      Object.assign(args, answer.args);
    },
    async "tool.execute.after"(call, result) {
      const earlier = pendingContext.get(call.callID);
      pendingContext.delete(call.callID);
      const isMcp = Array.isArray(result?.content);
      const tool_response = isMcp ? join(...result.content.map(({ text }) => text)) : result?.output;
      const answer = await send("PostToolUse", call.sessionID, { ...callOf(call, call.args), tool_response });
      const added = join(earlier, answer.context);
      if (!result || (answer.output === undefined && !added)) return;
      if (!isMcp) result.output = join(answer.output ?? result.output, added);
      else if (answer.output === undefined) result.content.push({ type: "text", text: added });
      else result.content.splice(0, Infinity, { type: "text", text: join(answer.output, added) });
    },
    async dispose() {
      loaded.delete(JSON.stringify(SETTINGS));
      await Promise.all(observing);
      await Promise.all([...started.keys()].map((id) => send("SessionEnd", id, { reason: "other" })));
    },
  };
};
`;

/** The text of the plugin. `hooks` maps each event to a list with its one command handler. */
export const writePlugin = (hooks: Record<string, JsonObject[]>): string =>
  HEAD + JSON.stringify({ hooks }, null, 2) + BODY;

/** The settings in a plugin's text, or `undefined` if skillrig did not write that text. */
export function readPlugin(text: string): JsonObject | undefined {
  const [, settings] = /^\/\/ skillrig plugin, format 1\b.*?\nconst SETTINGS = (\{.*?\n\});\n/s.exec(text) ?? [];
  return settings === undefined ? undefined : parseObject(settings);
}
