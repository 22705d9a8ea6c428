import { messageOf, SkillrigError } from "../base/errors.js";
import type { Settings } from "../config/settings.js";
import type { Locations } from "../files/locations.js";
import { noticeOf } from "./lapses/load-lapses.js";
import { type Loaded, loadKeepingGuards, MISSING_GRACE_MS, type ReloadOptions } from "./last-good.js";
import type { RuntimeOptions } from "./options.js";
import { loadSnapshot, type Snapshot, withNotices } from "./snapshot.js";

/** Holds the snapshot that is in use, and replaces it on a reload only with one that has passed every check. */
export class Loader {
  /** The snapshot in use. */
  snapshot: Snapshot;
  /** Each is called with the settings of a new snapshot, and throws to refuse it. */
  readonly checks: ((settings: Settings) => void)[] = [];
  #loaded: Loaded;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly options: RuntimeOptions,
    private readonly locations: Locations,
    private switches: Record<string, string>,
  ) {
    this.#loaded = this.#load();
    this.snapshot = this.#loaded.snapshot;
  }

  /** Loads again. If it throws, the old snapshot stays in use, and its users are told that it is old. */
  reload(options: ReloadOptions = {}, switches = this.switches): void {
    this.switches = switches;
    try {
      const next = this.#load(this.#loaded, options);
      for (const check of this.checks) check(next.snapshot.settings);
      this.#loaded = next;
      this.snapshot = next.snapshot;
    } catch (error) {
      const hint = (error instanceof SkillrigError && error.hint) || "";
      const message = `The last reload failed, so the earlier hooks and settings are still in use. ${messageOf(error)}`;
      const path = this.locations.config ?? this.locations.workspace;
      this.snapshot = withNotices(this.#loaded.snapshot, [
        noticeOf({ severity: "error", code: "last-good", message, path, hint }),
      ]);
      throw error;
    }
    this.close();
    if (this.#loaded.missingSince.size > 0)
      this.#timer = setTimeout(() => this.#dropMissing(options), MISSING_GRACE_MS + 10);
  }

  /** Cancels the reload that would drop deleted files. */
  close(): void {
    clearTimeout(this.#timer);
  }

  #dropMissing({ unsettled }: ReloadOptions): void {
    try {
      this.reload({ unsettled });
    } catch {
      // `reload` has added the error to the lapses, and there is no caller to throw it to.
    }
  }

  #load(previous?: Loaded, reloadOptions?: ReloadOptions): Loaded {
    const { options, locations, switches } = this;
    return loadKeepingGuards(
      options.fs,
      (files) => loadSnapshot(options, locations, { switches, files }),
      previous,
      reloadOptions,
    );
  }
}
