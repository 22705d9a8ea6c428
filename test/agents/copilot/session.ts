import { join } from "node:path";
import { cacheFolder, programOf } from "../support/clients.js";
import { call, runScript } from "../support/scripted-model.js";

/** Copilot CLI's call of the shell. */
export const shell = (command) => call("bash", { command, description: "a command" });

/** Runs Copilot CLI once in a machine's project. A GPT model edits by patches. By default no call needs approval. */
export function runCopilot(
  machine,
  { prompt = "Begin.", steps = [], model = "scripted", args = ["--allow-all"], env = {} } = {},
) {
  return runScript(steps, (url) =>
    machine.run(programOf("copilot"), [...args, "--trust-folder", "--no-auto-update", "-p", prompt], {
      env: {
        COPILOT_OFFLINE: "true",
        COPILOT_MODEL: model,
        COPILOT_PROVIDER_BASE_URL: `${url}/v1`,
        COPILOT_PROVIDER_WIRE_API: model.startsWith("gpt") ? "responses" : "completions",
        // The client unpacks itself here, which is slow.
        XDG_CACHE_HOME: join(cacheFolder(), "copilot-cache"),
        ...env,
      },
    }),
  );
}
