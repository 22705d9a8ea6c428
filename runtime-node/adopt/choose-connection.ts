// Chooses the one settings file that connects an agent. With two, an agent could send each event twice.

import { AGENTS } from "../../src/agents/agents.js";
import { SkillrigError } from "../../src/base/errors.js";
import type { AgentName } from "../../src/base/wire.js";
import type { AdoptedScope } from "../../src/runtime/hook-sources/adopted-file.js";
import { connectionIn, type FoundConnection } from "./connections.js";
import type { SettingsFile } from "./settings-files.js";

/** The files that `connect` writes, and their connections. */
export class Connections {
  readonly #byScope = new Map<AdoptedScope, { file: SettingsFile; connection?: FoundConnection }>();

  constructor(
    private readonly agent: AgentName,
    files: readonly SettingsFile[],
  ) {
    for (const file of files)
      if (!this.#byScope.has(file.scope)) this.#byScope.set(file.scope, { file, connection: connectionIn(file) });
  }

  /** The connection of a scope, if it runs adopted hooks. */
  usable(scope: AdoptedScope): FoundConnection | undefined {
    const connection = this.#byScope.get(scope)?.connection;
    return connection?.readsRoots ? connection : undefined;
  }

  /** The connection that runs adopted hooks now. */
  get current(): FoundConnection | undefined {
    return this.usable("user") ?? this.usable("project") ?? this.usable("local");
  }

  /** Why the user's hooks cannot be adopted. They must run in every project, so they need the user's connection. */
  get whyNotUser(): string | undefined {
    if (this.usable("user")) return undefined;
    if (!this.#isFree("user")) return "its file is connected to a gateway or to --dir, which would not run it";
    return this.usable("project") && "the project has its own connection, and a second one would run every hook twice";
  }

  /** The file to connect. A connection to a gateway or to `--dir` is never replaced. */
  choose(hasUserHooks: boolean): SettingsFile {
    const first = hasUserHooks && !this.whyNotUser ? "user" : this.current?.file.scope;
    const scope = first ?? (["local", "project", "user"] as const).find((each) => this.#isFree(each));
    const file = scope && this.#byScope.get(scope)?.file;
    if (file) return file;
    const message = `Every settings file of ${AGENTS[this.agent].title} is connected to a gateway or to --dir.`;
    throw new SkillrigError("BAD_INPUT", message, `Run \`skillrig connect ${this.agent} --remove\` first.`);
  }

  #isFree(scope: AdoptedScope): boolean {
    return this.#byScope.has(scope) && !this.#byScope.get(scope)?.connection;
  }
}
