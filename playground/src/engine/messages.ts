import type { Engine } from "./engine.js";

/** What the page can ask of the engine. */
export type Method = keyof Engine;

/** A question to the engine's worker. */
export interface Call {
  id: number;
  /** The worker's own script, from which it starts the sandbox's workers. */
  script: string;
  method: Method;
  args: unknown[];
}

/** Its answer. */
export interface Reply {
  id: number;
  value?: unknown;
  error?: { message: string; hint?: string };
}
