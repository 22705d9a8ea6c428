import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { SkillrigError } from "../../../src/base/errors.js";
import type { HookChanges, HookFields, ManageOptions } from "../../../src/config/manage/manage.js";
import { withValue } from "../../../src/config/manage/toml-edit.js";
import type { HookEdit } from "../../../src/runtime/hook-api.js";
import type { Runtime } from "../../../src/runtime/runtime.js";
import { repeated, wholeNumber } from "../flag-values.js";
import { type LoadFlags, withLoadFlags } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";
import { print } from "../output.js";
import { oneLine, shortPath } from "../style.js";
import { infoLines } from "./catalog.js";

type Flags = LoadFlags & ManageOptions & Omit<Partial<HookFields>, "args"> & { arg?: string[]; unset?: string[] };

/** Collects `KEY=VALUE` flags into a map. With `nests`, a dotted key is a path. */
function pairs(nests: boolean) {
  return (text: string, earlier: object = {}) => {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (!key) throw new InvalidArgumentError("Write it as KEY=VALUE.");
    const isFlag = nests && key === "tool_read_only" && (value === "true" || value === "false");
    return withValue(earlier, nests ? key.split(".") : [key], isFlag ? value === "true" : value) as object;
  };
}

function withFieldFlags(command: Command): Command {
  return command
    .option("--event <event>", "the event to listen to")
    .option("--command <program>", "the program to run, without a shell")
    .option("--arg <text>", "an argument for the program (repeatable)", repeated)
    .option("--env <name=value>", "an environment variable for the program (repeatable)", pairs(false))
    .option("--matcher <field=pattern>", "a field of the hook's matcher (repeatable)", pairs(true))
    .addOption(
      new Option("--mode <mode>", "only a sync hook can deny or patch (default: async)").choices(["sync", "async"]),
    )
    .option("--required", "deny the event if the hook fails")
    .option("--no-required", "continue if the hook fails")
    .option("--priority <number>", "a hook with a higher priority runs earlier (default: 500)", wholeNumber)
    .option("--timeout <duration>", "the time limit, such as 250ms or 5s (default: 5s)");
}

function fieldsOf({ event, mode, required, priority, timeout, matcher, command, arg: args, env }: Flags): HookChanges {
  return { event, mode, required, priority, timeout, matcher, command, args, env };
}

function edit(done: string, change: (rig: Runtime, name: string, flags: Flags) => Promise<HookEdit>) {
  return (name: string, flags: Flags) => {
    // `create` may name a config file that does not exist yet, because it creates that file.
    const tolerateBadConfig = done === "Created" && flags.config !== undefined && !existsSync(flags.config);
    const use = async (rig: Runtime) => {
      const edited = await change(rig, name, flags);
      print({ ok: true, ...edited }, () => [
        `${done} "${oneLine(name)}" in ${shortPath(edited.path)}.`,
        ...edited.hooks.flatMap(infoLines),
      ]);
    };
    return withRuntime(flags, use, { tolerateBadConfig });
  };
}

function update(rig: Runtime, name: string, flags: Flags): Promise<HookEdit> {
  const changes = { ...fieldsOf(flags), ...Object.fromEntries((flags.unset ?? []).map((field) => [field, null])) };
  if (Object.values(changes).some((value) => value !== undefined)) return rig.updateHook(name, changes, flags);
  throw new SkillrigError("BAD_INPUT", "No change was specified.", "Add a flag such as --timeout 10s.");
}

/** Adds `hooks create`, `update`, `delete`, `enable` and `disable`. */
export function addManageCommands(hooks: Command): void {
  const command = (name: string, description: string) =>
    withLoadFlags(hooks.command(name).description(description).argument("<name>", "the hook's name")).addOption(
      new Option("--scope <scope>", "which config file to edit").choices(["global", "workspace"]),
    );
  withFieldFlags(command("create", "add a hook to a config file")).action(
    edit("Created", (rig, name, flags) => rig.createHook({ name, ...fieldsOf(flags) } as HookFields, flags)),
  );
  withFieldFlags(command("update", "replace fields of a config hook"))
    .option("--unset <field>", "remove a field (repeatable)", repeated)
    .action(edit("Updated", update));
  command("delete", "remove a config hook").action(edit("Deleted", (rig, name, flags) => rig.deleteHook(name, flags)));
  command("enable", "enable a config hook").action(edit("Enabled", (rig, name, flags) => rig.enableHook(name, flags)));
  command("disable", "disable a config hook").action(
    edit("Disabled", (rig, name, flags) => rig.disableHook(name, flags)),
  );
}
