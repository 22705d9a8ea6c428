import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { type Command, Option } from "commander";
import { dirname, join } from "pathe";
import { type Diagnostic, hasErrors } from "../../../src/base/diagnostic.js";
import { messageOf, SkillrigError } from "../../../src/base/errors.js";
import { type HookCase, readCases, TEST_FILE } from "../../../src/check/hook-tests/cases.js";
import { differences, verifyCase } from "../../../src/check/hook-tests/verify.js";
import { readDocument } from "../../../src/files/read-document.js";
import { createDiskFileSystem } from "../../disk.js";
import { createNodeRuntime } from "../../runtime.js";
import { interruptible } from "../interrupt.js";
import { type LoadFlags, withLoadFlags } from "../load-flags.js";
import { withRuntime } from "../open-runtime.js";
import { print, printDiagnostics, printsJson } from "../output.js";
import { colour, oneLine, shortPath } from "../style.js";
import { labelled } from "./trace.js";

type Executor = NonNullable<LoadFlags["executor"]>;
type TestFlags = Omit<LoadFlags, "executor"> & { executor: Executor | "both" };

interface Tested {
  path: string;
  line: number | undefined;
  name: string;
  faults: string[];
}

/** Runs one file's cases against only the hooks of its folder. The hooks' data folders are deleted afterwards. */
async function runOn(executor: Executor, path: string, cases: HookCase[], flags: TestFlags, signal: AbortSignal) {
  const stateDir = mkdtempSync(join(tmpdir(), "skillrig-test-"));
  try {
    const rig = await createNodeRuntime({
      dirs: [dirname(path)],
      workspace: flags.workspace,
      config: flags.config,
      executor,
      stateDir,
    });
    try {
      const results = [];
      for (const each of cases) {
        results.push(
          await verifyCase(rig, each, signal).catch((error) => ({ result: undefined, faults: [messageOf(error)] })),
        );
        signal.throwIfAborted();
      }
      return results;
    } finally {
      await rig.close();
    }
  } finally {
    rmSync(stateDir, { recursive: true, force: true });
  }
}

async function runFile(path: string, cases: HookCase[], flags: TestFlags, signal: AbortSignal): Promise<Tested[]> {
  const first = await runOn(flags.executor === "both" ? "subprocess" : flags.executor, path, cases, flags, signal);
  const second = flags.executor === "both" ? await runOn("sandbox", path, cases, flags, signal) : [];
  return cases.map(({ name, line }, at) => {
    const [one, other] = [first[at], second[at]];
    const differing = one?.result && other?.result ? differences(other.result, one.result) : [];
    return { path, line, name, faults: [...(one?.faults ?? []), ...differing] };
  });
}

function report(tested: Tested[], failed: number): string[] {
  const lines = tested.flatMap(({ path, line, name, faults }, at) => [
    ...(path === tested[at - 1]?.path ? [] : [colour.bold(shortPath(path))]),
    `  ${faults.length > 0 ? colour.red("FAIL") : colour.green("ok  ")} ${oneLine(name)}${faults.length > 0 ? colour.dim(` (line ${line})`) : ""}`,
    ...faults.flatMap((fault) => labelled(6, "", fault)),
  ]);
  return [...lines, `${tested.length - failed} passed, ${failed} failed`];
}

async function test(flags: TestFlags): Promise<void> {
  const { folders, diagnostics } = await withRuntime({ ...flags, executor: undefined }, (rig) => {
    const declaring = rig.listHooks({ all: true }).map(({ path }) => dirname(path));
    // A plugin's hooks are declared one folder below its root.
    const above = declaring
      .filter((folder) => /\/(hooks|\.claude-plugin)$/.test(folder))
      .map((folder) => dirname(folder));
    const problems: Diagnostic[] = rig.diagnostics.filter(({ severity }) => severity === "error");
    return {
      folders: [
        ...rig.listSkills().map(({ dir }) => dir),
        ...above,
        ...declaring.filter((folder) => !above.includes(dirname(folder))),
      ],
      diagnostics: problems,
    };
  });
  const paths = [...new Set(folders)].map((folder) => join(folder, TEST_FILE)).filter((path) => existsSync(path));
  if (paths.length === 0 && diagnostics.length === 0) {
    throw new SkillrigError(
      "BAD_INPUT",
      `No ${TEST_FILE} was found.`,
      "Put one beside a SKILL.md, or in a plugin's root.",
    );
  }

  const tested: Tested[] = [];
  for (const path of paths) {
    const document = readDocument(createDiskFileSystem(), path);
    const cases = document.value && readCases(document.value);
    diagnostics.push(...document.diagnostics, ...(cases?.diagnostics ?? []));
    const { value = [] } = cases ?? {};
    if (value.length > 0) tested.push(...(await interruptible((signal) => runFile(path, value, flags, signal))));
  }
  const failed = tested.filter(({ faults }) => faults.length > 0).length;
  if (!printsJson()) printDiagnostics(diagnostics);
  print({ passed: tested.length - failed, failed, cases: tested, diagnostics }, () => report(tested, failed));
  if (failed > 0 || hasErrors(diagnostics)) process.exitCode = 1;
}

/** Adds the `test` command. */
export function addTestCommand(program: Command): void {
  const executor = new Option(
    "--executor <executor>",
    "where commands run; both uses the two executors and reports any difference",
  );
  withLoadFlags(program.command("test").description(`run the ${TEST_FILE} files that are next to skills`))
    .addOption(executor.choices(["subprocess", "sandbox", "both"]).default("subprocess"))
    .action(test);
}
