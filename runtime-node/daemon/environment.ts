import { DEPTH_VARIABLE } from "../../src/base/wire.js";
import { fitsWildcard } from "../../src/permissions/wildcard.js";
import type { HookContext } from "../cli/hook-flags.js";
import { INHERITED } from "../subprocess.js";

type Env = HookContext["env"];

const FOLDERS = ["CLAUDE_PROJECT_DIR", "CLAUDE_CONFIG_DIR", "AGH_HOME", "SKILLRIG_HOME"];

/** The variables that say where things are, and those that every subprocess gets. None of them is a secret. */
export function basicVariables(env: Env): Env {
  return Object.fromEntries([...INHERITED, ...FOLDERS, DEPTH_VARIABLE].map((name) => [name, env[name]]));
}

/** Finds out which variables a runtime depends on, so that sessions which agree on those can share it. */
export class EnvironmentUse {
  /** The environment to give the runtime. */
  readonly recording: Env;
  readonly #read = new Set<string>(INHERITED);

  constructor(private readonly env: Env) {
    this.recording = new Proxy(env, {
      get: (_, name: string) => {
        this.#read.add(name);
        return env[name];
      },
      // Listing the variables asks for each one that is set. One that is set counts only once its value is read.
      getOwnPropertyDescriptor: (_, name: string) => {
        const found = Object.getOwnPropertyDescriptor(env, name);
        if (!found) this.#read.add(name);
        return found;
      },
    });
  }

  /** The variables among `names` that hooks can see. `patterns` is the runtime's `passedVariables`. */
  visible(names: readonly string[], patterns: readonly string[]): string[] {
    return names.filter((name) => this.#read.has(name) || patterns.some((pattern) => fitsWildcard(pattern, name)));
  }

  /** Whether hooks would see the same variables with another environment. */
  fits(other: Env, patterns: readonly string[]): boolean {
    if (other === this.env) return true;
    const differing = Object.keys({ ...this.env, ...other }).filter((name) => other[name] !== this.env[name]);
    return this.visible(differing, patterns).length === 0;
  }
}
