import type { Diagnostic } from "../base/diagnostic.js";
import type { ConfigOptions } from "../config/load.js";
import type { DispatcherOptions } from "../dispatch/dispatcher.js";
import type { Lapse } from "../events/lapse.js";
import type { Executors } from "../execution/executor.js";
import type { FileSystem } from "../files/file-system.js";
import type { LocationOptions } from "../files/locations.js";
import type { Store } from "../history/store.js";
import type { SkillOptions } from "../skills/options.js";
import type { NativeHook } from "./hook-sources/native.js";

/** What a runtime is made from. Only `fs` is needed. */
export interface RuntimeOptions extends LocationOptions, ConfigOptions, SkillOptions, DispatcherOptions {
  fs: FileSystem;
  /** By default, the sandbox alone, on the calling thread. The runtime closes them when it closes. */
  executors?: Executors;
  /** Where ordinary commands run: as subprocesses by default, if the host has them. */
  executor?: keyof Executors;
  /** By default, one in memory. The runtime closes it when it closes. */
  store?: Store;
  /** The host's own functions as hooks. They run before every other hook. */
  hooks?: readonly NativeHook[];
  /** Returns the guards that the host keeps outside the files and cannot read now. Each dispatch calls it. */
  hostLapses?(): readonly Lapse[];
  /** Is called each time that the store fails. */
  onStoreFailure?(diagnostic: Diagnostic): void;
  /** The variables that `{{env:NAME}}`, the headers of HTTP hooks and `hooks.pass_env` may read. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Set if every event comes from an agent on this machine. An adopted hook then runs in the `cwd` of its event. */
  localSessions?: boolean;
  /** Reports a broken config file, or a missing folder in `dirs`, as a diagnostic and a lapse. The default is to throw. */
  tolerateBadConfig?: boolean;
}
