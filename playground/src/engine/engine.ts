import { dirname } from "pathe";
import { own } from "../../../src/base/json.js";
import { hookNeeds } from "../../../src/check/sandbox-gaps.js";
import { parseEvent } from "../../../src/events/hook-event.js";
import { DEFAULT_LIMITS, type Executor, type Program } from "../../../src/execution/executor.js";
import type { FileSystem } from "../../../src/files/file-system.js";
import { createMemoryFileSystem } from "../../../src/files/memory.js";
import { writeTree } from "../../../src/files/tree.js";
import type { HookDeclaration } from "../../../src/hooks/declaration.js";
import type { Language } from "../../../src/sandbox/command-line/commands.js";
import type { CatalogOptions } from "../../../src/skills/activate/catalog.js";
import type { RenderOptions } from "../../../src/skills/render/render.js";
import type { WorkFile } from "../../../src/work/work.js";
import { withRe2 } from "./lazy-re2.js";
import { type Mounted, mount, STATE_DIR } from "./mount.js";
import { overviewOf } from "./overview.js";
import { samplesFor } from "./samples.js";
import { playSession, type Script } from "./session.js";
import { writeCase } from "./test-case.js";
import { type DispatchRequest, trace } from "./trace.js";
import { VOCABULARY } from "./vocabulary.js";

const DO_NOTHING: Record<Language, Program> = {
  shell: { script: ":", shell: "sh" },
  javascript: { command: "node", args: ["-e", "0"] },
  python: { command: "python3", args: ["-c", "0"] },
};

/** Runs skillrig on the work's files, in a worker. The page can call its public methods. */
export class Engine {
  #fs = createMemoryFileSystem();
  #sandbox: Executor;
  #hasPython: () => Promise<boolean>;
  #root = "";
  #mounting: Promise<Mounted> | undefined;
  #running = new Map<string, AbortController>();
  #warm = new Set<Language>();

  constructor(createSandbox: (fs: FileSystem) => Executor, hasPython: () => Promise<boolean>) {
    const sandbox = createSandbox(this.#fs);
    // The config file is untrusted too, so its URL grants are ignored.
    this.#sandbox = {
      run: (request, signal) => sandbox.run({ ...request, access: { ...request.access, urls: [] } }, signal),
    };
    this.#hasPython = hasPython;
  }

  /** Applies changes to the files. If the name has changed, it starts from an empty folder. */
  update(name: string, written: [string, WorkFile][], removed: string[]): void {
    const [fs, root] = [this.#fs, `/work/${name}`];
    if (root !== this.#root) fs.remove("/work");
    fs.makeFolder(root);
    for (const path of removed.map((each) => `${root}/${each}`)) {
      fs.remove(path);
      // The work has no empty folders. One that stayed here could still make its parent count as a plugin.
      for (let up = dirname(path); up !== root && fs.readFolder(up).length === 0; up = dirname(up)) fs.remove(up);
    }
    writeTree(fs, root, Object.fromEntries(written));
    this.#root = root;
    this.#mounting = undefined;
  }

  async overview() {
    return overviewOf(await this.#mounted(), this.#hasPython);
  }

  vocabulary() {
    return VOCABULARY;
  }

  async catalog(options: CatalogOptions) {
    return (await this.#mounted()).rig.catalog(options);
  }

  async render(name: string, options: Omit<RenderOptions, "signal">) {
    const signal = this.#begin("render");
    const { rig, shown } = await this.#mounted();
    const rendered = await rig.render(name, { ...options, signal });
    return { ...rendered, diagnostics: rendered.diagnostics.map((each) => ({ ...each, path: shown(each.path) })) };
  }

  async samples(event: string) {
    return samplesFor(await this.#mounted(), event);
  }

  async dispatch(request: DispatchRequest) {
    const signal = this.#beginRun();
    const mounted = await this.#mounted();
    const hooks = mounted.snapshot.hooks.matching(parseEvent(request.event, request.payload));
    const unmocked = hooks.filter(({ name }) => !own(request.replies, name));
    await this.#warmUp(mounted, unmocked, signal);
    return trace(mounted, request, { simulate: true, signal });
  }

  async session(script: Script) {
    const signal = this.#beginRun();
    return playSession(await this.#mounted(), script, signal);
  }

  async testCase(request: DispatchRequest, hook: string) {
    const signal = this.#beginRun();
    return writeCase(await this.#mounted(), request, hook, signal);
  }

  /** Ends the running dispatch or session. */
  stop(): void {
    this.#begin("run");
  }

  #mounted(): Promise<Mounted> {
    this.#mounting ??= withRe2(() => mount(this.#fs, this.#root, this.#sandbox));
    return this.#mounting;
  }

  /** Aborts the current task of this kind, and returns the abort signal for the next one. */
  #begin(kind: "run" | "render"): AbortSignal {
    const controller = new AbortController();
    this.#running.get(kind)?.abort(new Error("Stopped."));
    this.#running.set(kind, controller);
    return controller.signal;
  }

  #beginRun(): AbortSignal {
    this.#fs.remove(STATE_DIR);
    return this.#begin("run");
  }

  /** Loads interpreters in advance, so that a hook's time in the waterfall does not include the download. */
  async #warmUp({ snapshot }: Mounted, hooks: readonly HookDeclaration[], signal: AbortSignal): Promise<void> {
    for (const language of new Set(hooks.flatMap((hook) => hookNeeds(hook, snapshot).interpreters))) {
      if (this.#warm.has(language)) continue;
      const blank = { stdin: "", env: {}, cwd: "/tmp", access: { read: [], write: [], urls: [] } };
      const bounds = { timeoutMs: 30_000, maxOutputBytes: 1024, limits: DEFAULT_LIMITS };
      await this.#sandbox.run({ program: DO_NOTHING[language], ...blank, ...bounds }, signal);
      signal.throwIfAborted();
      this.#warm.add(language);
    }
  }
}
