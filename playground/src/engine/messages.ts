import type { Engine } from "./engine.js";

/** The engine methods that the page can call. */
export type Method = keyof Engine;

/** A call to the engine's worker. */
export interface Call {
  id: number;
  /** The worker's own script, from which it starts the sandbox's workers. */
  script: string;
  method: Method;
  args: unknown[];
}

/** The worker's reply to a call. */
export interface Reply {
  id: number;
  value?: unknown;
  error?: { message: string; hint?: string };
}
