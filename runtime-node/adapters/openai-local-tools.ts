// Guards the OpenAI Agents SDK's shell and patch tools. They get no call id, so `ask` and rewrites become denials.
import type { ApplyPatchOperation, ApplyPatchResult, Editor, Shell, ShellResult } from "@openai/agents-core";
import { joined } from "../../src/agents/outcome.js";
import { asText, isObject } from "../../src/base/json.js";
import { PATCH_TOOL } from "../../src/events/translated-call.js";
import { ToolDeniedError, type ToolGuard } from "./tool-guard.js";

const NOT_APPROVED = { isApproved: false };

/** Hooks see each command as a Bash call of its own. If one is denied, none runs. */
export function guardShell(guard: ToolGuard, name: string, shell: Shell): Shell {
  return {
    async run(action) {
      const calls = [];
      for (const command of action.commands)
        calls.push(
          await guard.admit({ name, id: undefined, input: { command }, mapping: { as: "Bash" } }, NOT_APPROVED),
        );
      const [first] = calls;
      if (!first) return shell.run(action);
      const result = await shell.run(action).catch(async (error) => Promise.reject(await guard.fail(first, error)));
      const output: ShellResult["output"] = [];
      for (const [at, each] of result.output.entries()) {
        const { output: shown, context } = await guard.finish(calls[at] ?? first, each);
        const { stdout = "", stderr = "" } = isObject(shown) && "stdout" in shown ? shown : { stdout: asText(shown) };
        output.push({ outcome: each.outcome, stdout: asText(stdout), stderr: joined([asText(stderr), context]) ?? "" });
      }
      return { ...result, output };
    },
  };
}

function patchOf(operation: ApplyPatchOperation): string {
  const moveTo = operation.type === "update_file" ? operation.moveTo : undefined;
  if (/[\r\n]/.test(operation.path + moveTo)) throw new ToolDeniedError("A path must not hold a line break.");
  const verb = { create_file: "Add", update_file: "Update", delete_file: "Delete" }[operation.type];
  const diff = "diff" in operation && operation.diff.replace(/\n$/, "");
  const lines = [`*** ${verb} File: ${operation.path}`, moveTo && `*** Move to: ${moveTo}`, diff];
  return ["*** Begin Patch", ...lines.filter(Boolean), "*** End Patch"].join("\n");
}

/** Hooks see each operation as a patch, and so as a Write or an Edit. */
export function guardEditor(guard: ToolGuard, editor: Editor): Editor {
  async function apply(operation: ApplyPatchOperation, execute: () => unknown): Promise<ApplyPatchResult> {
    const input = { command: patchOf(operation) };
    const call = await guard.admit({ name: PATCH_TOOL, id: undefined, input }, NOT_APPROVED);
    const { output, context } = await guard.run(call, execute);
    const result: ApplyPatchResult = isObject(output) ? output : { output: output ? asText(output) : undefined };
    return { ...result, output: joined([result.output, context]) };
  }
  return {
    createFile: (operation, context) => apply(operation, () => editor.createFile(operation, context)),
    updateFile: (operation, context) => apply(operation, () => editor.updateFile(operation, context)),
    deleteFile: (operation, context) => apply(operation, () => editor.deleteFile(operation, context)),
  };
}
