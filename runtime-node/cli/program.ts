import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { addHookCommands } from "./hooks/commands.js";
import { printError } from "./output.js";
import { addSkillCommands } from "./skills/commands.js";

function version(): string {
  return JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
}

/** Every command. */
export function createProgram(): Command {
  const program = new Command("skillrig")
    .description("Load agent skills of every dialect, and run their hooks.")
    .showHelpAfterError("Add --help to see how it is used.")
    .addHelpText("after", "\nExit codes: 0 success, 1 an error, 2 a denial.")
    .exitOverride();
  addSkillCommands(program);
  addHookCommands(program);
  return program;
}

/** Runs a command line and gives its exit code. No error reaches the user as a stack trace. */
export async function main(argv: string[]): Promise<number> {
  // A reader such as `head` may leave early.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    await createProgram().version(version()).parseAsync(argv);
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    printError(error);
    return 1;
  }
}
