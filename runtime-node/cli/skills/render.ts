import { type Command, Option } from "commander";
import { SkillrigError } from "../../../src/base/errors.js";
import { decodeText } from "../../../src/files/text.js";
import type { Runtime } from "../../../src/runtime/runtime.js";
import { repeated } from "../flag-values.js";
import { interruptible } from "../interrupt.js";
import { executorOption } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";
import { print, printDiagnostics, printError, printsJson } from "../output.js";
import { safe } from "../style.js";
import { callerOf, dialectOptions, type SkillFlags, withCallerFlags } from "./flags.js";

interface RenderFlags extends SkillFlags {
  args?: string;
  session?: string;
  var?: string[];
  runCommands?: boolean;
  as?: "user" | "model";
}

/** A pipe gets a skill's text unchanged. For a terminal, control characters are escaped. */
const shown = (text: string) => (process.stdout.isTTY ? safe(text) : text);

function variablesOf(pairs: readonly string[] = []): Record<string, string> {
  const entries = pairs.map((pair) => {
    const [, name, value = ""] = /^([A-Za-z_]\w*)=(.*)$/s.exec(pair) ?? [];
    if (!name)
      throw new SkillrigError(
        "BAD_INPUT",
        `--var ${pair} is not a valid variable assignment.`,
        "Write --var NAME=value.",
      );
    return [name, value];
  });
  return Object.fromEntries(entries);
}

/** Runs a command about one skill. If the caller may not use the skill, the exit code is 2, as for any denial. */
async function withSkills(flags: SkillFlags, use: (rig: Runtime) => void | Promise<void>): Promise<void> {
  try {
    await withRuntime(flags, use, dialectOptions(flags));
  } catch (error) {
    if (!(error instanceof SkillrigError) || error.code !== "SKILL_UNAUTHORIZED") throw error;
    printError(error);
    process.exitCode = 2;
  }
}

function render(name: string, flags: RenderFlags): Promise<void> {
  const { args, session: sessionId, runCommands, as: invokedBy } = flags;
  const options = { ...callerOf(flags), args, sessionId, runCommands, invokedBy, variables: variablesOf(flags.var) };
  return withSkills(flags, async (rig) => {
    const rendered = await interruptible((signal) =>
      rig[sessionId ? "activate" : "render"](name, { ...options, signal }),
    );
    print(rendered, () => [shown(rendered.text)]);
    if (!printsJson()) printDiagnostics(rendered.diagnostics);
  });
}

function view(name: string, flags: SkillFlags & { file?: string }): Promise<void> {
  const { file } = flags;
  return withSkills(flags, (rig) => {
    if (file === undefined) {
      const viewed = rig.viewSkill(name, callerOf(flags));
      print(viewed, () => [shown(viewed.text)]);
      return;
    }
    const bytes = rig.readResource(name, file, callerOf(flags));
    const { text } = decodeText(bytes);
    if (!printsJson()) process.stdout.write(process.stdout.isTTY ? safe(text) : bytes);
    else if (text.includes("\0"))
      print({ file, encoding: "base64", content: Buffer.from(bytes).toString("base64") }, () => []);
    else print({ file, encoding: "text", content: text }, () => []);
  });
}

/** Adds the `render` and `view` commands. */
export function addRenderCommands(program: Command): void {
  withCallerFlags(program.command("render").description("print a skill's body as the model would get it"))
    .argument("<name>")
    .option("--args <text>", "the skill's arguments, as a user would type them")
    .option("--session <id>", "activate the skill in this session, so that its hooks and tool rules apply there")
    .option("--var <name=value>", "a scope variable (repeatable)", repeated)
    .option("--run-commands", "run the skill's inline commands")
    .addOption(new Option("--as <invoker>", "fail if this invoker may not use the skill").choices(["user", "model"]))
    .addOption(executorOption())
    .action(render);
  withCallerFlags(program.command("view").description("print a skill's body as it was written, and list its files"))
    .argument("<name>")
    .option("--file <path>", "print this file of the skill instead")
    .action(view);
}
