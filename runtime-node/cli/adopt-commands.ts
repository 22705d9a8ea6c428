import { type Command, Option } from "commander";
import { AGENT_NAMES } from "../../src/base/wire.js";
import { withOutputFlags } from "./output.js";

/** Adds `adopt` and `doctor`. Each loads its code when it is run. */
export function addAdoptCommands(program: Command): void {
  withOutputFlags(program.command("adopt").description("show a plan that moves an agent's hooks to skillrig"))
    .addArgument(program.createArgument("<agent>").choices(AGENT_NAMES))
    .option("--write", "carry out the plan: move the hooks, trust the workspace and connect the agent")
    .option("--undo", "plan to give the hooks back to the agent, and to remove what adopt added")
    .addOption(
      new Option("--scope <scopes...>", "adopt only the hooks of these settings files (default: all)")
        .choices(["project", "local", "user"])
        .conflicts("undo"),
    )
    .option("--workspace <dir>", "the project (default: the current folder)")
    .option("--command <command>", "the command that the agent runs to start skillrig (default: skillrig)")
    .action(async (agent, flags) => (await import("./adopt.js")).adopt(agent, flags));

  withOutputFlags(
    program.command("doctor").description("test each agent's connection, and find guards that do not work"),
  )
    .option("--workspace <dir>", "the project (default: the current folder)")
    .action(async (flags) => (await import("./doctor.js")).doctor(flags));
}
