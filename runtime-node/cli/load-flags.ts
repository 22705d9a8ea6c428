import { type Command, Option } from "commander";
import { repeated } from "./flag-values.js";
import { withOutputFlags } from "./output.js";

/** The flags that say what to load and where to run it. */
export interface LoadFlags {
  dir?: string[];
  workspace?: string;
  config?: string;
  executor?: "subprocess" | "sandbox";
}

/** Adds the flags that choose what to load and how to print. */
export function withLoadFlags(command: Command): Command {
  return withOutputFlags(
    command
      .option("--dir <dir>", "load only this skill, folder of skills, plugin, kit or extension (repeatable)", repeated)
      .option(
        "--workspace <dir>",
        "the folder in which hooks run and the standard skill folders are searched (default: the current folder)",
      )
      .option("--config <file>", "a skillrig.toml to read instead of the workspace's"),
  );
}

/** The `--executor` flag. */
export function executorOption(): Option {
  return new Option("--executor <executor>", "where commands run (default: subprocess)").choices([
    "subprocess",
    "sandbox",
  ]);
}
