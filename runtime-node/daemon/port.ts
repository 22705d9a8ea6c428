// Keeps the daemon's port and the settings files that name it in step.
import { existsSync, readFileSync } from "node:fs";
import type { Server } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../src/base/errors.js";
import { editText } from "../../src/files/edit-text.js";
import { createDiskFileSystem } from "../disk.js";
import { type Endpoint, endpointId, newEndpoint, readEndpoint, saveEndpoint } from "./endpoint.js";
import { withEndpoint } from "./http-hooks.js";
import { type HttpHandler, listenForHooks } from "./http-server.js";
import { log } from "./log.js";
import { makePrivate, privacyOf } from "./private-file.js";

/** A daemon that has lost its socket may hold the port until its next check. */
const BIND_TRIES = 20;
const BIND_PAUSE_MS = 100;

/** The settings files from which a session may have its hooks. */
export interface SessionSettings {
  user: string;
  local: string;
}

/** The daemon's HTTP listener. */
export class Port {
  #open: { endpoint: Endpoint; server: Server } | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(
    private readonly folder: string,
    private readonly handle: HttpHandler,
  ) {}

  /** The port's number, while the daemon listens on it. */
  get number(): number | undefined {
    return this.#open?.endpoint.port;
  }

  /** Listens on the saved port, if there is one and it can be had. */
  async resume(): Promise<void> {
    await this.#inTurn(() => this.#listen(readEndpoint(this.folder)));
  }

  /**
   * Makes sure that a session's HTTP hooks, which use the endpoint `id`, reach this daemon. If they do not, the settings
   * files are repaired, and the result says what the user must do.
   */
  check(id: string, settings: SessionSettings): Promise<string | undefined> {
    return this.#inTurn(async () => {
      if (this.#open && endpointId(this.#open.endpoint) === id) return undefined;
      const saved = readEndpoint(this.folder);
      // The old secret may have been sent to whoever has the port, so a new port gets a new secret.
      const endpoint = (await this.#listen(saved)) ?? (await this.#listen(await newEndpoint(saved?.files ?? [])));
      if (!endpoint) return "The daemon cannot listen on any port. Run `skillrig connect` with --transport command.";
      if (endpointId(endpoint) === id) return undefined;
      if (endpoint !== saved) saveEndpoint(this.folder, endpoint);
      const files = new Set([...endpoint.files, settings.user, settings.local]);
      const failures = [...files].flatMap((file) => this.#repair(file, endpoint, file === settings.user) ?? []);
      const cause = `This session's hooks use port ${Number.parseInt(id, 10)}, where they would not reach skillrig.`;
      log(`${cause} The daemon listens on ${endpoint.port}. ${failures.join(" ")}`);
      return failures.length > 0
        ? `${cause} ${failures.join(" ")} Run \`skillrig connect claude-code --write\` again.`
        : `${cause} The settings now have a new port and secret. If a prompt was refused, send it again. If it is refused again, restart Claude Code.`;
    });
  }

  /** Frees the port at once. Requests in progress are still answered. */
  close(): void {
    this.#isClosed = true;
    this.#release();
  }

  #release(): void {
    this.#open?.server.close();
    this.#open = undefined;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  async #listen(endpoint: Endpoint | undefined): Promise<Endpoint | undefined> {
    if (!endpoint) return undefined;
    if (this.#open && endpointId(this.#open.endpoint) === endpointId(endpoint)) return endpoint;
    this.#release();
    for (let tries = 0; tries < BIND_TRIES; tries++) {
      const server = await listenForHooks(endpoint, this.handle).catch(() => undefined);
      if (this.#isClosed) {
        server?.close();
        throw new Error("the daemon is stopping");
      }
      if (server) {
        this.#open = { endpoint, server };
        return endpoint;
      }
      await sleep(BIND_PAUSE_MS);
    }
    log(`Another process has port ${endpoint.port}.`);
    return undefined;
  }

  /** Returns why a file that needs the new endpoint did not get it. */
  #repair(file: string, endpoint: Endpoint, isUsers: boolean): string | undefined {
    try {
      const text = existsSync(file) ? readFileSync(file, "utf8") : "";
      if (withEndpoint(text, endpoint) === text) return undefined;
      const privacy = privacyOf(file, isUsers);
      if (privacy.refusal) return `${file} ${privacy.refusal}, so it was not changed.`;
      makePrivate(file, privacy);
      editText(createDiskFileSystem(), file, (old) => withEndpoint(old, endpoint));
      return undefined;
    } catch (error) {
      return `${file} could not be changed (${messageOf(error)}).`;
    }
  }
}
