import { DEFAULT_LIMITS, type ExecRequest } from "../execution/executor.js";
import type { HostFiles } from "./files/entry.js";
import { FileView } from "./files/view.js";
import { Meter, timeoutMessage } from "./meter.js";
import { createNetwork } from "./network.js";
import { Notes } from "./notes.js";
import { Input, type Output, type Process, type Run } from "./process.js";
import type { Modules } from "./wasm/modules.js";

/** What the runs of one executor share. */
export interface Host {
  fs: HostFiles;
  modules: Modules;
  /** Told when a run begins and ends a wait that is not charged to it. */
  onLoading?(loading: boolean): void;
}

const FREE_LOADS = 12;
const WAIT_PART_MS = 50;

/** Sets up what the programs of one run share. */
export function createRun(
  request: Pick<ExecRequest, "timeoutMs" | "limits" | "access" | "cwd">,
  host: Host,
  signal?: AbortSignal,
): Run {
  const meter = new Meter(request.timeoutMs, request.limits ?? DEFAULT_LIMITS);
  const notes = new Notes();
  const waits = new Set<() => void>();
  const wait: Run["wait"] = async (work) => {
    const controller = new AbortController();
    const cancel = () => controller.abort();
    let timer: ReturnType<typeof setTimeout> | undefined;
    let endWait = (_expired: boolean) => {};
    // The wait is cut into short parts, so that a part which ends late shows how long another run held the thread.
    const beginPart = () => {
      const ms = Math.min(meter.remainingMs, WAIT_PART_MS);
      endWait = meter.beginWait(ms);
      timer = setTimeout(() => {
        endWait(true);
        if (meter.remainingMs > 0) return beginPart();
        meter.failure ??= { kind: "timeout", message: timeoutMessage(request.timeoutMs) };
        cancel();
      }, ms);
    };
    meter.spend(0);
    beginPart();
    signal?.addEventListener("abort", cancel);
    waits.add(cancel);
    try {
      return await work(controller.signal);
    } finally {
      waits.delete(cancel);
      clearTimeout(timer);
      endWait(false);
      signal?.removeEventListener("abort", cancel);
      cancel();
      meter.spend(0);
    }
  };
  let loads = 0;
  const load: Run["load"] = (work) => {
    // Without a limit, a script could write one new module after another and have them all compiled for free.
    if (++loads > FREE_LOADS) return work();
    host.onLoading?.(true);
    return meter.offTheClock(work).finally(() => host.onLoading?.(false));
  };
  const files = new FileView({ fs: host.fs, meter }, notes, request.access, request.cwd);
  const network = createNetwork(request.access.urls, { meter, notes, wait });
  const finish = () => {
    for (const cancel of waits) cancel();
    files.finish();
    meter.close();
  };
  return { meter, notes, files, network, modules: host.modules, signal, wait, load, finish };
}

/** The process in which an interpreter starts up. It has no files, no network and no time limit. */
export function bootProcess({ modules }: Run, stdout: Output, stderr: Output): Process {
  const request = { timeoutMs: Number.POSITIVE_INFINITY, access: { read: [], write: [], urls: [] }, cwd: "/" };
  // With nothing mounted, the host's files are never asked for.
  const run = createRun(request, { fs: {} as HostFiles, modules });
  return { run, env: {}, cwd: "/", stdin: new Input(new Uint8Array()), stdout, stderr, depth: 0 };
}
