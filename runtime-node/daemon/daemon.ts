import { dirname, join } from "node:path";
import { messageOf } from "../../src/base/errors.js";
import { timestamp } from "../../src/base/timestamp.js";
import { VERSION } from "../../src/base/version.js";
import { MIB } from "../../src/execution/executor.js";
import { createSqliteStore } from "../sqlite.js";
import { answerCommand, answerHttp, type Parts } from "./events.js";
import { log } from "./log.js";
import { Port } from "./port.js";
import { type DaemonStatus, ownGreeting } from "./protocol.js";
import { Sessions } from "./sessions.js";
import { claimSocket, type OwnSocket } from "./socket-server.js";
import { startStandby } from "./standby.js";
import { Workspaces } from "./workspaces.js";

/** How often the daemon checks that its socket is still there, and that it is still needed. */
const CHECK_MS = 1000;
const IDLE_MS = 30 * 60_000;

/** The daemon of one state folder. */
export class Daemon {
  readonly #startedAt = timestamp();
  readonly #store;
  readonly #parts: Parts;
  readonly #calls = new Set<Promise<unknown>>();
  #lastCallAt = Date.now();
  #socket: OwnSocket | undefined;
  #cancelStandby: (() => void) | undefined;
  #isStopping = false;
  #timer: NodeJS.Timeout | undefined;

  /** `onEnd` is called when the daemon has nothing left to do. */
  constructor(
    private readonly folder: string,
    private readonly onEnd: () => void,
  ) {
    this.#store = createSqliteStore(join(dirname(folder), "state.db"));
    const { close: _, ...store } = this.#store;
    this.#parts = {
      workspaces: new Workspaces(store),
      sessions: new Sessions(join(folder, "sessions")),
      port: new Port(folder, (...call) => this.#track(answerHttp(this.#parts, ...call), true)),
    };
  }

  /** Starts to serve, unless another daemon already does. `dist` is the folder of the built files. */
  async start(dist: string): Promise<void> {
    const { sessions, port } = this.#parts;
    sessions.restore();
    this.#socket = await claimSocket(this.folder, ownGreeting(dist), {
      hook: (context, ...call) =>
        this.#track(answerCommand(this.#parts, context, ...call), context.flags.http !== undefined),
      status: () => this.#status(),
      stop: () => this.stop("a client asked for it"),
    });
    if (!this.#socket) return this.onEnd();
    log(`Started skillrig ${VERSION}.`);
    this.#timer = setInterval(() => this.#check(), CHECK_MS);
    if (sessions.size > 0) await port.resume().catch((error) => log(`No port was opened: ${messageOf(error)}`));
  }

  /** Gives up the socket and the port at once, and ends when the running hooks are done. */
  stop(reason: string): void {
    if (this.#isStopping) return;
    this.#isStopping = true;
    log(`Stopping, because ${reason}.`);
    clearInterval(this.#timer);
    this.#cancelStandby?.();
    this.#parts.port.close();
    this.#socket?.close();
    this.#drain().finally(this.onEnd);
  }

  async #drain(): Promise<void> {
    do {
      await Promise.allSettled(this.#calls);
      await this.#parts.workspaces.close();
      await this.#store.close?.();
      // This lets the last replies leave.
      await new Promise((resolve) => setTimeout(resolve, 20));
    } while (this.#calls.size > 0);
  }

  #track<T>(call: Promise<T>, usesHttp: boolean): Promise<T> {
    // A daemon that dies before its first call has no standby, so one that cannot start is not started again forever.
    if (usesHttp && !this.#isStopping) this.#cancelStandby ??= startStandby();
    this.#calls.add(call);
    return call.finally(() => {
      this.#calls.delete(call);
      this.#lastCallAt = Date.now();
    });
  }

  #check(): void {
    const { sessions, workspaces } = this.#parts;
    sessions.expire();
    workspaces.dropCold();
    // An HTTP hook cannot start a daemon, and a session may wait for its user for hours in the middle of a turn.
    const isNeeded = sessions.size > 0 || this.#calls.size > 0;
    if (!this.#socket?.isInPlace()) this.stop("its socket was removed or replaced");
    else if (!isNeeded && Date.now() - this.#lastCallAt > IDLE_MS) this.stop("it is idle");
  }

  #status(): DaemonStatus {
    const { sessions, workspaces, port } = this.#parts;
    return {
      pid: process.pid,
      version: VERSION,
      started_at: this.#startedAt,
      memory_mib: Math.round(process.memoryUsage.rss() / MIB),
      port: port.number,
      sessions: sessions.size,
      workspaces: workspaces.status,
      warm: workspaces.sandbox.ready,
    };
  }
}
