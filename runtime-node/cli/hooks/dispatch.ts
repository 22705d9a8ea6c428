import type { Command } from "commander";
import type { JsonObject } from "../../../src/base/json.js";
import { requireEvents } from "../../../src/events/table.js";
import { interruptible } from "../interrupt.js";
import { executorOption, type LoadFlags, withLoadFlags } from "../load-flags.js";
import { printLoadProblems } from "../load-problems.js";
import { withRuntime } from "../open-runtime.js";
import { print } from "../output.js";
import { readPayload } from "./payload.js";
import { traceLines } from "./trace.js";

interface DispatchFlags extends LoadFlags {
  payload?: string;
  session?: string;
  explain?: boolean;
}

async function dispatch(event: string, flags: DispatchFlags): Promise<void> {
  requireEvents(event);
  const payload = await readPayload(flags.payload);
  await withRuntime(flags, async (rig) => {
    printLoadProblems(rig);
    const options = { sessionId: flags.session, simulate: !flags.session, wait: true, explain: flags.explain };
    const result = await interruptible((signal) => rig.dispatch(event, payload, { ...options, signal }));
    print({ ...result, diagnostics: rig.diagnostics }, () => traceLines(result, payload as JsonObject));
    if (result.decision === "deny") process.exitCode = 2;
  });
}

/** Adds the `dispatch` command. */
export function addDispatchCommand(program: Command): void {
  withLoadFlags(program.command("dispatch").description("run an event through its hooks, and print the decision"))
    .argument("<event>", "an event under any of its names, such as tool.pre_call or PreToolUse")
    .option("--payload <file>", "the event's JSON payload (default: stdin)")
    .addOption(executorOption())
    .option("--session <id>", "use this session's state and record the runs; without it, every skill counts as active")
    .option("--explain", "show each hook's input and output, and why the other hooks did not run")
    .action(dispatch);
}
