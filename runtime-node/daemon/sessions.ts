// An HTTP hook carries only the event. The flags, folder and variables of its session come from the command hooks.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { messageOf } from "../../src/base/errors.js";
import { isInside } from "../../src/files/paths.js";
import { writeAtomically } from "../../src/files/write-atomically.js";
import type { HookContext } from "../cli/hook-flags.js";
import { createDiskFileSystem } from "../disk.js";
import { basicVariables } from "./environment.js";
import { log } from "./log.js";

/** An agent that is killed sends no SessionEnd, so a session counts as ended after this long without an event. */
const SILENCE_MS = 12 * 60 * 60_000;
const MAX_SESSIONS = 500;

const recordSchema = z.object({
  version: z.literal(1),
  id: z.string(),
  connection: z.string(),
  workspace: z.string(),
  context: z.object({ flags: z.looseObject({}), cwd: z.string(), env: z.record(z.string(), z.string()) }),
  unsaved: z.array(z.string()),
});

/** A session whose HTTP hooks the daemon answers. */
export interface Session {
  id: string;
  connection: string;
  workspace: string;
  context: HookContext;
  /** The names of the session's variables that `context` lacks, because their values are never written to disk. */
  unsaved: readonly string[];
  /** Set if an earlier daemon knew the session, until its user is told. */
  isRestored?: boolean;
  seenAt: number;
}

const keyOf = (connection: string, id: string) => `${connection} ${id}`;

/** The sessions that use HTTP hooks. Each is also saved in a file, from which the next daemon can go on. */
export class Sessions {
  readonly #all = new Map<string, Session>();

  constructor(private readonly folder: string) {}

  get size(): number {
    return this.#all.size;
  }

  /** Reads the sessions that an earlier daemon saved. */
  restore(): void {
    const names = statSync(this.folder, { throwIfNoEntry: false }) ? readdirSync(this.folder) : [];
    for (const path of names.map((name) => join(this.folder, name))) {
      try {
        const record = recordSchema.parse(JSON.parse(readFileSync(path, "utf8")));
        const context = record.context as unknown as HookContext;
        const session = { ...record, context, isRestored: true, seenAt: statSync(path).mtimeMs };
        this.#all.set(keyOf(record.connection, record.id), session);
      } catch {
        rmSync(path, { force: true, recursive: true });
      }
    }
    this.expire();
  }

  /** Registers a session, or brings it up to date. Returns what was known of it before. */
  register(given: Pick<Session, "id" | "connection" | "workspace" | "context">): Session | undefined {
    const key = keyOf(given.connection, given.id);
    const before = this.#all.get(key);
    this.#all.set(key, { ...given, unsaved: [], seenAt: Date.now() });
    const env = basicVariables(given.context.env);
    const unsaved = Object.keys(given.context.env).filter((name) => !(name in env));
    try {
      if (!statSync(this.folder, { throwIfNoEntry: false })) mkdirSync(this.folder, { mode: 0o700 });
      const record = { version: 1, ...given, context: { ...given.context, env }, unsaved };
      writeAtomically(createDiskFileSystem(), this.#fileOf(key), JSON.stringify(record));
    } catch (error) {
      log(`A session could not be saved: ${messageOf(error)}`);
    }
    return before;
  }

  /** Finds a session. One that never registered is treated like the session whose workspace is nearest around `cwd`. */
  find(connection: string, id: string, cwd: string): Session | undefined {
    const session =
      this.#all.get(keyOf(connection, id)) ??
      [...this.#all.values()]
        .filter((each) => each.connection === connection && isInside(each.workspace, cwd))
        .sort((a, b) => b.workspace.length - a.workspace.length || b.seenAt - a.seenAt)[0];
    if (session) session.seenAt = Date.now();
    return session;
  }

  end(connection: string, id: string): void {
    const key = keyOf(connection, id);
    this.#all.delete(key);
    try {
      rmSync(this.#fileOf(key), { force: true });
    } catch (error) {
      log(`A session's file could not be removed: ${messageOf(error)}`);
    }
  }

  /** Ends the sessions that have been silent for long, and the oldest ones if there are too many. */
  expire(): void {
    const newestFirst = [...this.#all.values()].sort((a, b) => b.seenAt - a.seenAt);
    for (const [at, { connection, id, seenAt }] of newestFirst.entries())
      if (at >= MAX_SESSIONS || Date.now() - seenAt > SILENCE_MS) this.end(connection, id);
  }

  #fileOf(key: string): string {
    return join(this.folder, `${createHash("sha256").update(key).digest("hex").slice(0, 32)}.json`);
  }
}
