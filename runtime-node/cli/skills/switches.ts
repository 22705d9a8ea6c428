import type { Command } from "commander";
import { type LoadFlags, withLoadFlags, withRuntime } from "../loading.js";
import { print } from "../output.js";
import { safe } from "../style.js";

/** `enable` and `disable`. */
export function addSwitchCommands(program: Command): void {
  for (const enabled of [true, false]) {
    const verb = enabled ? "enable" : "disable";
    withLoadFlags(
      program.command(verb).description(`turn a skill and its hooks ${enabled ? "back on" : "off"}, and remember it`),
    )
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
