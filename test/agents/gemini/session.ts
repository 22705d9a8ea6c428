import { programOf } from "../support/clients.js";
import { call, runScript } from "../support/scripted-model.js";

/** Gemini CLI's call of the shell. */
export const shell = (command) => call("run_shell_command", { command });

/** Runs Gemini CLI once in a machine's project. Unless `args` is given, no call needs approval. */
export function runGemini(machine, { prompt = "Begin.", steps = [], args = ["--yolo"], settings = {}, env = {} } = {}) {
  const security = { auth: { selectedType: "gemini-api-key" } };
  const all = { security, privacy: { usageStatisticsEnabled: false }, ...settings };
  machine.write({ "home/.gemini/settings.json": JSON.stringify(all) });
  return runScript(steps, (url) =>
    machine.run(process.execPath, [programOf("gemini"), "-m", "gemini-2.5-flash", ...args, "-p", prompt], {
      env: {
        GEMINI_API_KEY: "not-a-real-key",
        GOOGLE_GEMINI_BASE_URL: url,
        GEMINI_CLI_TRUST_WORKSPACE: "true",
        // Without this, the client starts a second copy of itself.
        GEMINI_CLI_NO_RELAUNCH: "true",
        ...env,
      },
    }),
  );
}
