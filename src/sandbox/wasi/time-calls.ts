import { wasi } from "@bjorn3/browser_wasi_shim";
import type { CallContext } from "./path-calls.js";

const SUBSCRIPTION_SIZE = 48;
const EVENT_SIZE = 32;
const MAX_SUBSCRIPTIONS = 1024;

/** Clocks and sleeping. The shim busy-waits. Here a sleep takes no real time, but counts fully towards the timeout. */
export function timeCalls({ process, descriptors, bytesAt, view }: CallContext) {
  const { meter } = process.run;
  // All runs share one clock origin, so time never goes backwards for an interpreter that started in an earlier run.
  const nowMs = (clock: number) =>
    meter.skippedMs + (clock === wasi.CLOCKID_REALTIME ? Date.now() : performance.now() + 1000);

  return {
    clock_time_get(clock: number, _precision: bigint, result: number) {
      if (clock >>> 0 > wasi.CLOCKID_THREAD_CPUTIME_ID) return wasi.ERRNO_INVAL;
      view().setBigUint64(result, BigInt(Math.round(nowMs(clock) * 1000)) * 1000n, true);
      return 0;
    },
    poll_oneoff(input: number, output: number, count: number, result: number) {
      if (count <= 0 || count > MAX_SUBSCRIPTIONS) return wasi.ERRNO_INVAL;
      meter.spendOnCall(count * 200);
      const memory = view();
      const waits = Array.from({ length: count }, (_, index) => {
        const at = input + index * SUBSCRIPTION_SIZE;
        const [userdata, type, id] = [
          memory.getBigUint64(at, true),
          memory.getUint8(at + 8),
          memory.getUint32(at + 16, true),
        ];
        // A file or a stream is always ready, because all input is available from the start.
        if (type !== wasi.EVENTTYPE_CLOCK)
          return { userdata, type, ms: 0, error: descriptors[id] ? 0 : wasi.ERRNO_BADF };
        const isAbsolute = memory.getUint16(at + 40, true) & wasi.SUBCLOCKFLAGS_SUBSCRIPTION_CLOCK_ABSTIME;
        const ms = Number(memory.getBigUint64(at + 24, true)) / 1e6 - (isAbsolute ? nowMs(id) : 0);
        return { userdata, type, ms: Math.max(0, ms), error: 0 };
      });
      const soonest = Math.min(...waits.map(({ ms }) => ms));
      meter.skip(soonest);
      const due = waits.filter(({ ms }) => ms === soonest);
      bytesAt(output, due.length * EVENT_SIZE).fill(0);
      for (const [index, { userdata, type, error }] of due.entries()) {
        const at = output + index * EVENT_SIZE;
        new wasi.Event(userdata, error, type).write_bytes(memory, at);
        if (type !== wasi.EVENTTYPE_CLOCK) memory.setBigUint64(at + 16, 1n, true);
      }
      memory.setUint32(result, due.length, true);
      return 0;
    },
  };
}
