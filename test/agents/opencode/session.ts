import { programOf } from "../support/clients.js";
import { call, runScript } from "../support/scripted-model.js";

/** OpenCode's call of the shell. */
export const shell = (command) => call("bash", { command });

/** Runs OpenCode once in a machine's project. A GPT model edits by patches. */
export function runOpenCode(
  machine,
  { prompt = "Begin.", steps = [], model = "scripted", config = {}, env = {} } = {},
) {
  return runScript(steps, (url) => {
    const options = { baseURL: `${url}/v1`, apiKey: "not-a-real-key" };
    const provider = { scripted: { npm: "@ai-sdk/openai-compatible", options, models: { [model]: {} } } };
    machine.write({
      "home/.config/opencode/opencode.json": JSON.stringify({ autoupdate: false, provider, ...config }),
    });
    return machine.run(programOf("opencode"), ["run", "-m", `scripted/${model}`, "--title", "a test", prompt], {
      // The client tries to install packages before it loads a plugin, and retries for a minute unless npm is offline.
      env: { PWD: machine.project, OPENCODE_DISABLE_MODELS_FETCH: "1", npm_config_offline: "true", ...env },
    });
  });
}
