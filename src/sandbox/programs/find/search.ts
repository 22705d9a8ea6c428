import type { Entry } from "../../files/entry.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Task } from "../../system/scheduler.js";

/** A file that the search has come to. */
export interface Visit {
  path: Bytes;
  /** The starting point that it was found under. */
  start: Bytes;
  depth: number;
  entry: Entry;
  isPruned?: boolean;
}

/** A part of the expression. One that runs a command is a task. */
export type Test = (visit: Visit) => boolean | Task<boolean>;

/** The settings and the state of one start of find. */
export interface Search {
  context: Context;
  /** Links are followed at depths below this. */
  followsBelow: number;
  minDepth: number;
  maxDepth: number;
  /** Whether a folder comes after what is in it. */
  isDepthFirst: boolean;
  regexType: Bytes;
  /** The time that ages are counted from. */
  originMs: number;
  /** Without an action, find prints what matches. */
  hasAction: boolean;
  hasQuit: boolean;
  status: number;
  /** Runs the commands that are still gathering arguments. */
  finishers: (() => Task)[];
}
