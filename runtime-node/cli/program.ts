import { Command, CommanderError } from "commander";
import { VERSION } from "../../src/base/version.js";
import { addAdoptCommands } from "./adopt-commands.js";
import { addDaemonCommands } from "./daemon.js";
import { addGatewayCommands } from "./gateway/commands.js";
import { addHookCommands } from "./hooks/commands.js";
import { printError } from "./output.js";
import { addPlaygroundCommand } from "./playground.js";
import { addSkillCommands } from "./skills/commands.js";

/** Creates the program with all its commands. */
export function createProgram(): Command {
  const program = new Command("skillrig")
    .description("Load agent skills of every dialect, and run their hooks.")
    .version(VERSION)
    .showHelpAfterError("Add --help to see the usage.")
    .addHelpText("after", "\nExit codes: 0 success, 1 an error, 2 a denial.")
    .exitOverride();
  addSkillCommands(program);
  addHookCommands(program);
  addGatewayCommands(program);
  addAdoptCommands(program);
  addDaemonCommands(program);
  addPlaygroundCommand(program);
  return program;
}

/** Runs a command line and returns its exit code. No error reaches the user as a stack trace. */
export async function main(argv: string[]): Promise<number> {
  // A reader such as `head` may close the pipe early.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    await createProgram().parseAsync(argv);
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    printError(error);
    return 1;
  }
}
