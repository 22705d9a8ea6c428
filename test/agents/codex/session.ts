import { programOf } from "../support/clients.js";
import { call, runScript } from "../support/scripted-model.js";

/** Codex's calls. */
export const shell = (cmd, more = {}) => call("exec_command", { cmd, ...more });
export const applyPatch = (text) => call("apply_patch", text);

/** Runs `codex exec` once in a machine's project. Unless `reviewed` is false, the hooks count as reviewed. */
export function runCodex(
  machine,
  { prompt = "Begin.", steps = [], reviewed = true, sandbox = "danger-full-access", args = [], env = {} } = {},
) {
  return runScript(steps, (url) => {
    const config = [
      'model = "gpt-5.5"',
      'model_provider = "scripted"',
      `model_providers.scripted = { name = "scripted", base_url = "${url}/v1", env_key = "MODEL_KEY", wire_api = "responses" }`,
      `projects.${JSON.stringify(machine.project)}.trust_level = "trusted"`,
    ];
    const folder = machine.env.CODEX_HOME?.slice(machine.root.length + 1) ?? "home/.codex";
    machine.write({ [`${folder}/config.toml`]: config.join("\n") });
    const flags = ["--skip-git-repo-check", "-s", sandbox, ...(reviewed ? ["--dangerously-bypass-hook-trust"] : [])];
    return machine.run(process.execPath, [programOf("codex"), "exec", ...flags, ...args, prompt], {
      env: { MODEL_KEY: "not-a-real-key", ...env },
    });
  });
}
