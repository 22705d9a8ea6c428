import { resolve } from "pathe";
import type { ExecRequest } from "../../execution/executor.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import { lineFinder, readText } from "../../files/text.js";
import { type Language, SHELL_BUILTINS } from "../command-line/commands.js";
import { resolveTarget } from "../command-line/target.js";
import { plainCommand } from "../command-line/words.js";
import { surveyJavaScript } from "./javascript.js";
import { surveyPython } from "./python.js";
import { surveyShell, UNKNOWN } from "./shell.js";
import type { Gap, Survey } from "./survey.js";

/** What a program needs from the sandbox, as far as its source code shows. */
export interface Needs {
  interpreters: Language[];
  /** The paths of the WASI modules that it starts. */
  modules: string[];
  /** The paths of the scripts and modules that the analysis found it to run or import. */
  files: string[];
  gaps: Gap[];
}

const SURVEYORS = { shell: surveyShell, javascript: surveyJavaScript, python: surveyPython };
const MAX_FILES = 200;
const MAX_NESTING = 16;

function contentOf(fs: FileSystem, path: string): Uint8Array | undefined {
  try {
    return isFile(fs, path) ? fs.readFile(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a program and the local files that it imports. Nothing is run. */
export function programNeeds(
  fs: FileSystem,
  { program, cwd, env, access }: Pick<ExecRequest, "program" | "cwd" | "env" | "access">,
): Needs {
  const seen = new Set<string>();
  let nesting = 0;
  const survey: Survey = {
    fs,
    cwd,
    env,
    folders: access.read,
    hasUrls: access.urls.length > 0,
    interpreters: new Set(),
    modules: new Set(),
    functions: new Set(),
    gaps: [],
    file(language, path) {
      if (seen.has(path) || seen.size >= MAX_FILES || !isFile(fs, path)) return;
      seen.add(path);
      const text = readText(fs, path).value?.replaceAll("\r\n", "\n") ?? "";
      const lineAt = lineFinder(text);
      SURVEYORS[language](survey, { text, path, placeOf: (offset) => ({ path, line: lineAt(offset) }) });
    },
    command(argv, place) {
      const target = resolveTarget(argv, cwd, (path) => contentOf(fs, path));
      if (target.kind === "absent") return;
      if (target.kind === "wasm") survey.modules.add(target.path);
      else if (target.kind === "missing") {
        // `uv` without a script to run means that the script is checking whether uv is installed.
        if (target.name === "uv") survey.interpreters.add("python");
        else if (!target.name.includes(UNKNOWN)) survey.gaps.push({ kind: "program", name: target.name, ...place });
      } else if (target.kind === "utility") {
        survey.interpreters.add("shell");
        if (target.argv[0] === "curl" && !survey.hasUrls) survey.gaps.push({ kind: "network", name: "curl", ...place });
      } else {
        const { from, value } = target.source;
        survey.interpreters.add(target.kind);
        if (value === UNKNOWN || nesting >= MAX_NESTING) return;
        if (from === "file") survey.file(target.kind, resolve(cwd, value));
        nesting++;
        if (from === "text" || from === "module") {
          SURVEYORS[target.kind](survey, { text: from === "text" ? value : `import ${value}`, placeOf: () => place });
        }
        // If a shell script has another script as an argument, it is a wrapper that finds an interpreter for
        // that script.
        const handed = target.kind === "shell" ? target.args.filter((arg) => /^\/.*\.(py|[cm]?js)$/.test(arg)) : [];
        for (const script of handed) survey.command([script], place);
        nesting--;
      }
    },
  };

  if ("command" in program) survey.command([program.command, ...program.args], {});
  else if (program.shell === "powershell") survey.gaps.push({ kind: "program", name: "pwsh" });
  else {
    const plain = plainCommand(program.script, env);
    survey.command(plain && !SHELL_BUILTINS.has(plain[0] ?? "") ? plain : ["sh", "-c", program.script], {});
  }

  const gaps = new Map<string, Gap>();
  for (const gap of survey.gaps) {
    if (!gaps.has(gap.name) && !(gap.kind === "program" && survey.functions.has(gap.name))) gaps.set(gap.name, gap);
  }
  return {
    interpreters: [...survey.interpreters].sort(),
    modules: [...survey.modules],
    files: [...seen, ...survey.modules],
    gaps: [...gaps.values()],
  };
}
