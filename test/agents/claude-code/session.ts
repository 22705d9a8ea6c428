import { programOf } from "../support/clients.js";
import { withModelServer } from "../support/model-server.js";
import { scriptedModel } from "./model.js";

const OUTPUT = ["--output-format", "stream-json", "--verbose", "--include-hook-events"];

/**
 * Runs Claude Code once in a machine's project, with a model that takes `steps`. Nobody answers a permission prompt, so a
 * call that needs one is refused unless its tool is in `allow`.
 */
export async function runClaude(
  machine,
  { prompt = "Begin.", steps = [], subagents = {}, allow = [], args = [], env = {} } = {},
) {
  const { requests, answer } = scriptedModel({ main: steps, ...subagents });
  const allowed = allow.length > 0 ? ["--allowedTools", allow.join(",")] : [];
  const { status, stdout, stderr } = await withModelServer(answer, (url) =>
    machine.run(programOf("claude-code"), ["-p", ...OUTPUT, "--permission-mode", "manual", ...args, ...allowed], {
      input: prompt,
      env: {
        ANTHROPIC_BASE_URL: url,
        ANTHROPIC_API_KEY: "not-a-real-key",
        CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
        ENABLE_TOOL_SEARCH: "false",
        ...env,
      },
    }),
  );
  const events = stdout.match(/^\{.*/gm)?.map((line) => JSON.parse(line));
  if (!events) throw new Error(`Claude Code did not start: ${stderr}`);
  const main = requests.filter(({ script }) => script === "main");
  const { text = "", results = [] } = main.at(-1) ?? {};
  return {
    status,
    /** The client's output, which is what the user sees. */
    stdout,
    events,
    /** The client's report of each hook that it ran. */
    hooks: events.filter(({ subtype }) => subtype === "hook_response"),
    requests,
    /** How many times the main conversation asked the model. */
    turns: main.length,
    /** The text and the tool results that the model had been sent by its last turn. */
    sent: text,
    results,
    timesSent: (marker) => text.split(marker).length - 1,
  };
}
