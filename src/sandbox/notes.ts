import type { ExecResult } from "../execution/executor.js";

const MAX_NAMES = 32;
const MAX_LENGTH = 200;

/** Shortens a guest's text and replaces its control characters, so that it fits on one line of a record. */
export function clip(text: string): string {
  return text.slice(0, MAX_LENGTH).replace(/\p{Cc}/gu, "?");
}

/** The ways in which a run may have differed from a subprocess. */
export class Notes {
  #missing = new Set<string>();
  #warnings = new Map<string, string>();

  /** Names something that the run asked for and the sandbox lacks. */
  lack(name: string): void {
    if (this.#missing.size < MAX_NAMES) this.#missing.add(clip(name));
  }

  /** Keeps the first warning on each topic. */
  warn(topic: string, text: string): void {
    if (!this.#warnings.has(topic)) this.#warnings.set(topic, text);
  }

  /** Warns that the run asked which system, machine or user it has. A guard that acts only on macOS would do nothing. */
  fakeValue(name: string): void {
    this.warn(
      "fake-value",
      `It asked for ${clip(name)}, and got the sandbox's answer, which may not be your machine's.`,
    );
  }

  /** The notes as fields of a result. */
  report(): Pick<ExecResult, "missing" | "warnings"> {
    return {
      ...(this.#missing.size > 0 && { missing: [...this.#missing] }),
      ...(this.#warnings.size > 0 && { warnings: [...this.#warnings.values()] }),
    };
  }
}
