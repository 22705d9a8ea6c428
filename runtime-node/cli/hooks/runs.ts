import type { Command } from "commander";
import type { RunFilter } from "../../../src/history/history.js";
import { type LoadFlags, wholeNumber, withLoadFlags, withRuntime } from "../loading.js";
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

/** `hooks runs`. */
export function addRunsCommand(hooks: Command): void {
  withLoadFlags(hooks.command("runs").description("list recorded runs, oldest first"))
    .option("--session <id>", "only those of this session")
    .option("--event <event>", "only those of this event")
    .option("--hook <name>", "only those of this hook")
    .option("--outcome <outcome>", "only applied, denied, failed, skipped, dropped or rejected")
    .option("--since <time>", "only since an RFC 3339 time, or a duration ago such as 15m")
    .option("--last <count>", "only the newest so many (default: 1000)", wholeNumber)
    .option("--before <position>", "only those before a page that was listed", wholeNumber)
    .action(runs);
}
