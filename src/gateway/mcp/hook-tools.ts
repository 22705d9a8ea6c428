// The nine MCP tools for hooks that AGH defines, with AGH's names.
import * as z from "zod";
import { SkillrigError } from "../../base/errors.js";
import type { JsonObject } from "../../base/json.js";
import type { HookChanges, HookFields, ManageOptions } from "../../config/manage/manage.js";
import { listEvents } from "../../events/describe.js";
import { closedObject } from "../../files/validate.js";
import { looksSecret } from "../../hooks/secret-looking.js";
import type { HookEdit } from "../../runtime/hook-api.js";
import type { Runtime } from "../../runtime/runtime.js";
import * as shape from "../schemas.js";
import { visibleHooks } from "../visible.js";
import { type Tool, tool } from "./tool.js";

const ignored = shape.workspace;
const workspace = { workspace_id: ignored, workspace_root: ignored };
const target = { name: z.string(), scope: shape.scope, workspace_root: ignored };

/**
 * Rejects a change to a hook that is not a config hook, and a variable that looks like a secret. A model's arguments
 * are saved in transcripts, so a model must not write a credential into a config file.
 */
function checkChange({ source = "config", env }: JsonObject): void {
  if (source !== "config")
    throw new SkillrigError(
      "HOOK_SOURCE_IMMUTABLE",
      `Only config hooks can be changed, not those of source ${JSON.stringify(source)}.`,
    );
  const [name] = Object.entries(env ?? {}).find((pair) => pair.some(looksSecret)) ?? [];
  if (name === undefined) return;
  throw new SkillrigError(
    "HOOK_SECRET_INPUT_FORBIDDEN",
    `The variable ${JSON.stringify(name)} looks like a secret.`,
    "Ask the operator to add it to the config file.",
  );
}

function managementTool(
  verb: string,
  description: string,
  fields: z.ZodRawShape,
  edit: (rig: Runtime, name: string, options: ManageOptions, fields: JsonObject) => Promise<HookEdit>,
): Tool {
  return tool({
    name: `agh__hooks_${verb}`,
    description,
    manages: true,
    input: closedObject({ ...fields, ...target }),
    async call({ name, scope, workspace_root: _, ...rest }, rig) {
      checkChange(rest);
      const { source: __, ...given }: JsonObject = rest;
      return { ok: true, hooks: (await edit(rig, name, { scope }, given)).hooks };
    },
  });
}

/** The four read-only tools, then the five that change hooks. */
export const hookTools: Tool[] = [
  tool({
    name: "agh__hooks_list",
    description: "Lists the hooks by event, in the order that they run.",
    input: closedObject({ ...workspace, ...shape.hookFilter }),
    call: (filter, rig, caller) => ({ hooks: visibleHooks(rig, rig.listHooks(filter), caller) }),
  }),
  tool({
    name: "agh__hooks_info",
    description: "Shows every hook that has the given name.",
    input: closedObject({ name: z.string(), ...workspace, ...shape.hookFilter }),
    call({ name, ...filter }, rig, caller) {
      const hooks = visibleHooks(rig, rig.listHooks({ ...filter, all: true }), caller).filter(
        (hook) => hook.name === name,
      );
      if (hooks.length > 0) return { hooks };
      throw new SkillrigError(
        "HOOK_NOT_FOUND",
        `There is no hook ${JSON.stringify(name)}.`,
        "agh__hooks_list lists the hooks.",
      );
    },
  }),
  tool({
    name: "agh__hooks_events",
    description: "Lists the events that hooks can listen to.",
    input: closedObject({ family: shape.optionalText, sync_only: z.boolean().optional() }),
    call: ({ family, sync_only }) => ({ events: listEvents({ family, syncOnly: sync_only }) }),
  }),
  tool({
    name: "agh__hooks_runs",
    description: "Lists the newest hook runs of a session, oldest first.",
    input: closedObject({ session_id: z.string().min(1), workspace_id: ignored, ...shape.runFilter }),
    call: ({ session_id, ...filter }, rig) => rig.listRuns({ ...filter, session: session_id }),
  }),
  managementTool(
    "create",
    "Adds a hook to a config file.",
    { ...shape.newHook, source: shape.optionalText },
    (rig, name, options, fields) => rig.createHook({ name, ...fields } as HookFields, options),
  ),
  managementTool(
    "update",
    "Replaces fields of a config hook.",
    { ...shape.hookChanges, source: shape.optionalText },
    (rig, name, options, fields) => rig.updateHook(name, fields as HookChanges, options),
  ),
  managementTool("delete", "Removes a config hook.", {}, (rig, name, options) => rig.deleteHook(name, options)),
  managementTool("enable", "Enables a config hook.", {}, (rig, name, options) => rig.enableHook(name, options)),
  managementTool("disable", "Disables a config hook.", {}, (rig, name, options) => rig.disableHook(name, options)),
];
