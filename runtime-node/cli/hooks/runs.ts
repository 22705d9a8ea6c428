import type { Command } from "commander";
import type { RunFilter } from "../../../src/history/history.js";
import { wholeNumber } from "../flag-values.js";
import { type LoadFlags, withLoadFlags } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";
import { print } from "../output.js";
import { type Cell, colour, table } from "../style.js";
import { OUTCOME_COLOURS } from "./trace.js";

function runs(flags: LoadFlags & RunFilter): Promise<void> {
  return withRuntime(flags, async (rig) => {
    const page = await rig.listRuns(flags);
    print(page, () => {
      if (page.runs.length === 0) return ["No runs. Only a dispatch with a session is recorded."];
      const rows = page.runs.map((run): Cell[] => [
        [run.recorded_at, colour.dim],
        run.session_id ?? "",
        run.event,
        [run.hook_name, colour.bold],
        [run.outcome, OUTCOME_COLOURS[run.outcome]],
        `${run.duration_ms} ms`,
        run.error ?? run.reason ?? "",
      ]);
      const older = page.next === undefined ? [] : [colour.dim(`For older runs, add --before ${page.next}.`)];
      return [...table(rows, ["TIME", "SESSION", "EVENT", "HOOK", "OUTCOME", "TOOK", "WHY"]), ...older];
    });
  });
}

/** Adds the `hooks runs` command. */
export function addRunsCommand(hooks: Command): void {
  withLoadFlags(hooks.command("runs").description("list recorded runs, oldest first"))
    .option("--session <id>", "only runs of this session")
    .option("--event <event>", "only runs of this event")
    .option("--hook <name>", "only runs of this hook")
    .option("--outcome <outcome>", "only runs with this outcome: applied, denied, failed, skipped, dropped or rejected")
    .option("--since <time>", "only runs since an RFC 3339 time, or since a duration before now, such as 15m")
    .option("--last <count>", "how many of the newest runs to list (default: 1000)", wholeNumber)
    .option("--before <position>", "list older runs; the previous page prints the position to use", wholeNumber)
    .action(runs);
}
