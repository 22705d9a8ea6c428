import type { ExecRequest, Executor, Program } from "../../src/execution/executor.js";
import type { SandboxUse } from "../../src/runtime/sandbox-use.js";
import type { Language } from "../../src/sandbox/command-line/commands.js";
import { createNodeSandbox } from "../sandbox.js";

/** Programs that do what most hooks do. The user's own hooks are never run for this, because they may have effects. */
const EXERCISES: Record<Language, { program: Program; rounds: number }> = {
  shell: {
    program: {
      shell: "sh",
      script: `bash -c 'input=$(cat); c=$(echo "$input" | jq -r ".tool_input.command // empty")
if echo "$c" | grep -qE "^(rm|mv) " || [[ $c == *x* ]]; then echo "no: $c" >&2; exit 2; fi'`,
    },
    rounds: 40,
  },
  javascript: {
    program: { command: "node", args: ["-e", '/x/.test(JSON.parse(require("fs").readFileSync(0, "utf8")).cwd)'] },
    rounds: 25,
  },
  python: {
    program: { command: "python3", args: ["-c", "import json, re, sys\nre.search('x', json.load(sys.stdin)['cwd'])"] },
    rounds: 15,
  },
};

const EXERCISE = {
  stdin: JSON.stringify({ cwd: "/", tool_name: "Bash", tool_input: { command: "ls" } }),
  env: {},
  cwd: "/",
  timeoutMs: 10_000,
  maxOutputBytes: 1024,
  access: { read: [], write: [], urls: [] },
};

/** The pool of sandbox workers that all workspaces share. */
export class SharedSandbox {
  #pool: Executor | undefined;
  /** The interpreters and modules that are warm, or whose exercises are waiting. */
  readonly #planned = new Set<string>();
  #waiting: { request: ExecRequest; completes?: Language }[] = [];
  #exercise: Promise<unknown> | undefined;
  #running = 0;
  /** The interpreters whose exercises have all run. */
  warm: Language[] = [];

  /** The executor for a runtime. Closing the runtime leaves the pool open. */
  readonly executor: Executor = {
    run: async (request, signal) => {
      this.#running++;
      try {
        // Otherwise the pool would start a second worker, which would have to load everything again.
        if (this.#exercise) await this.#exercise;
        return await this.#open().run(request, signal);
      } finally {
        this.#running--;
        if (this.#waiting.length > 0) setImmediate(() => this.#advance());
      }
    },
  };

  /** Loads and exercises what some hooks need, whenever no hook is running. */
  warmUp({ interpreters, modules }: SandboxUse): void {
    const isNew = (name: string) => !this.#planned.has(name) && this.#planned.add(name);
    // Compiling a module is not charged to its run, so the run can end as soon as it starts.
    for (const path of modules.filter(isNew)) {
      const access = { ...EXERCISE.access, read: [path] };
      this.#waiting.push({ request: { ...EXERCISE, program: { command: path, args: [] }, access, timeoutMs: 1 } });
    }
    // Every interpreter is loaded before the first one is repeated.
    const languages = interpreters.filter(isNew);
    const most = Math.max(0, ...languages.map((language) => EXERCISES[language].rounds));
    for (let round = 1; round <= most; round++) {
      for (const language of languages) {
        const { program, rounds } = EXERCISES[language];
        if (round <= rounds)
          this.#waiting.push({ request: { ...EXERCISE, program }, ...(round === rounds && { completes: language }) });
      }
    }
    this.#advance();
  }

  /** Ends the workers, and so frees their memory. The next run starts new ones. */
  async release(): Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    this.#waiting = [];
    this.warm = [];
    this.#planned.clear();
    await pool?.close?.();
  }

  #open(): Executor {
    this.#pool ??= createNodeSandbox();
    return this.#pool;
  }

  #advance(): void {
    const next = this.#running === 0 && !this.#exercise && this.#waiting.shift();
    if (!next) return;
    this.#exercise = this.#open()
      .run(next.request)
      .then(({ exitCode }) => {
        this.#exercise = undefined;
        if (next.completes && exitCode === 0) this.warm.push(next.completes);
        this.#advance();
      });
  }
}
