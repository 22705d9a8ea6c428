import type { Command } from "commander";
import { type LoadFlags, withLoadFlags } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";
import { print } from "../output.js";
import { safe } from "../style.js";

/** Adds the `enable` and `disable` commands. */
export function addSwitchCommands(program: Command): void {
  for (const enabled of [true, false]) {
    const verb = enabled ? "enable" : "disable";
    withLoadFlags(program.command(verb).description(`${verb} a skill and its hooks; the choice is saved`))
      .argument("<name>", "a skill, or plugin:* for a whole plugin")
      .option("--agent <name>", "only for this AGH agent")
      .action((typed: string, flags: LoadFlags & { agent?: string }) =>
        withRuntime(flags, async (rig) => {
          const { agent } = flags;
          const name = await rig.setSkillEnabled(typed, enabled, { agent });
          print({ ok: true, name, enabled, agent }, () => [
            safe(`${name} is ${verb}d${agent ? ` for ${agent}` : ""}.`),
          ]);
        }),
      );
  }
}
