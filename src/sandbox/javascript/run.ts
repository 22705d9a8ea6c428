import { WASIProcExit } from "@bjorn3/browser_wasi_shim";
import guestSource from "#sandbox/javascript";
import { messageOf } from "../../base/errors.js";
import type { Interpretation } from "../command-line/arguments.js";
import { Content } from "../files/content.js";
import { newProcessId, type Process, pause, type Run } from "../process.js";
import { bootProcess } from "../run.js";
import { wasiImports } from "../wasi/imports.js";
import { onMachine } from "../wasi/on-machine.js";
import type { Machine } from "../wasm/machine.js";
import type { Stock } from "../wasm/stock.js";
import { Engine, type Value } from "./engine.js";
import type { Guest, Job } from "./guest/main.js";
import { type FetchCall, type HostCalls, hostCalls } from "./host-calls.js";

type Entries = Record<keyof Guest, Value>;

const ENTRY_NAMES: (keyof Guest)[] = ["start", "step", "fail", "rejection", "resolve", "source", "answer"];

/**
 * The memory image has these modules already linked as ES modules, because linking one takes a third of a short run.
 * None of them contains a value that differs between runs.
 */
const PRELOADED = ["fs", "path", "url", "readline"];

/** The guest's functions. They are at the same addresses in every machine that starts from the image. */
const entriesOf = new WeakMap<Stock, Entries>();

/** Runs one script on one machine. This is the host's counterpart of the code in guest/. */
class Node {
  readonly engine: Engine;
  #calls: HostCalls;
  #requests = new Set<Promise<void>>();
  #arrived: (() => Value[])[] = [];

  constructor(
    machine: Machine,
    private readonly process: Process,
    private readonly entries: Entries,
  ) {
    this.engine = new Engine(machine);
    this.#calls = { fetch: (call, body) => this.#fetch(call, body), ...hostCalls(process) };
    const imports = this.engine.imports({
      call: (name, args) => (name === "evaluate" ? this.#evaluate(args) : this.#serve(args)),
      rejection: (promise, reason, handled) =>
        this.engine.free(this.engine.invoke(entries.rejection, promise, ...(handled ? [] : [reason]))),
      resolve: (base, specifier) => this.#ask("resolve", base, specifier),
      source: (name) => this.#ask("source", name),
    });
    machine.attach(process.run.meter, Object.assign(wasiImports(machine, process, []), imports));
  }

  #evaluate([code = 0, path = 0]: Value[]): Value {
    return this.engine.evaluate(this.engine.readString(code), this.engine.readString(path));
  }

  #serve([request = 0, bytes]: Value[]): Value {
    const { engine } = this;
    const { meter } = this.process.run;
    let result: unknown;
    try {
      const text = engine.readString(request);
      const [name, ...args] = JSON.parse(text);
      if (bytes !== undefined) args.push(engine.readBytes(bytes));
      meter.spendOnCall(5000 + text.length + (args.at(-1)?.length || 0));
      if (!Object.hasOwn(this.#calls, name)) throw new Error(`no call ${name}`);
      const value = Reflect.apply(this.#calls[name as keyof HostCalls], undefined, args);
      result = value instanceof Uint8Array ? value : { value };
    } catch (error) {
      if (meter.failure || error instanceof WASIProcExit) throw error;
      result = { error: { message: messageOf(error), code: (error as { code?: unknown }).code } };
    }
    return result instanceof Uint8Array ? engine.newBytes(result) : engine.newString(JSON.stringify(result));
  }

  /**
   * Calls the guest with string arguments. If the guest throws, returns `undefined` and leaves the exception pending.
   */
  #ask(entry: keyof Guest, ...texts: string[]): string | undefined {
    const { engine } = this;
    const args = texts.map((text) => engine.newString(text));
    const result = engine.invoke(this.entries[entry], ...args);
    const text = engine.threw(result) ? undefined : engine.readString(result);
    engine.free(result, ...args);
    return text;
  }

  #fetch({ id, ...call }: FetchCall, sent: Uint8Array): void {
    const { engine } = this;
    const answer = (head: object, body: Uint8Array) => {
      this.#requests.delete(request);
      this.#arrived.push(() => [engine.newString(JSON.stringify({ id, ...head })), engine.newBytes(body)]);
    };
    const request: Promise<void> = this.process.run.network({ ...call, body: sent.length > 0 ? sent : undefined }).then(
      ({ body, ...head }) => answer(head, body),
      (error) => answer({ error: messageOf(error) }, new Uint8Array()),
    );
    this.#requests.add(request);
  }

  /**
   * Passes the pending exception to the script's `uncaughtException` listeners. Without a listener, the script ends.
   */
  #fail(): void {
    const { engine } = this;
    if (engine.threw(engine.invoke(this.entries.fail, engine.takeException()))) throw new WASIProcExit(7);
  }

  /**
   * Waits for up to `ms`, and returns the time that passed. The wait takes real time only while a request is pending.
   */
  async #idle(ms: number): Promise<number> {
    const { meter, wait } = this.process.run;
    if (this.#requests.size === 0) {
      meter.skip(ms);
      return ms;
    }
    const before = performance.now();
    const elapsed = () => Math.min(ms, performance.now() - before);
    const requests = [...this.#requests].map((request) => request.then(elapsed));
    return wait((signal) =>
      Promise.race([...requests, pause(Math.min(ms, meter.remainingMs + 1), signal).then(() => ms)]),
    );
  }

  /** Node's event loop. It ends only when the script exits. The guest exits by itself when no work is left. */
  async run(job: Job): Promise<never> {
    const { engine } = this;
    if (this.#ask("start", JSON.stringify(job)) === undefined) this.#fail();
    for (let passedMs = 0; ; ) {
      while (engine.runJobs()) this.#fail();
      const arrived = this.#arrived.shift()?.();
      if (arrived) {
        engine.free(engine.invoke(this.entries.answer, ...arrived), ...arrived);
        continue;
      }
      const idleMs = this.#ask("step", String(passedMs));
      if (idleMs === undefined) this.#fail();
      passedMs = Number(idleMs) > 0 ? await this.#idle(Number(idleMs)) : 0;
    }
  }
}

async function boot(stock: Stock, run: Run): Promise<void> {
  const machine = await stock.take();
  const entries = {} as Entries;
  const { engine } = new Node(machine, bootProcess(run, new Content(), new Content()), entries);
  engine.initialize();
  const install = engine.evaluate(`(function(bridge,evaluate){${guestSource};return guest.guest})`, "node:internal");
  const guest = engine.threw(install)
    ? install
    : engine.invoke(install, engine.define("call"), engine.define("evaluate"));
  if (engine.threw(guest)) throw new Error(`QuickJS did not start: ${engine.readString(engine.takeException())}`);
  for (const name of ENTRY_NAMES) entries[name] = engine.property(guest, name);
  for (const name of PRELOADED) engine.free(engine.evaluate(`import("node:${name}")`, "node:internal"));
  engine.runJobs();
  entriesOf.set(stock, entries);
  stock.startFrom(machine);
}

/** Runs `node`. */
export async function runJavaScript({ source, args, options }: Interpretation, process: Process): Promise<number> {
  const { run, env, cwd } = process;
  const stock = await run.modules.interpreter("javascript", run, (fresh) => boot(fresh, run));
  const entries = entriesOf.get(stock);
  if (!entries) throw new Error("QuickJS did not start");
  const job = { source, args, options, env, cwd, pid: newProcessId() };
  return onMachine(stock, run.meter, (machine) => new Node(machine, process, entries).run(job));
}
