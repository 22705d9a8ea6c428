import type { Outcome, Statement } from "#sandbox/shell";
import type { Notes } from "../notes.js";

class Abandoned extends Error {}

/**
 * A job behind `&` runs in the foreground here. One that sleeps for a second or more is meant to outlast its script,
 * as a clean-up or a watchdog is, so it ends there and does not hold up the answer.
 */
export class Jobs {
  #depth = 0;
  #abandoned = false;

  constructor(private readonly notes: Notes) {}

  /** Runs a statement, which may be a job. */
  async around({ background }: Statement, run: () => Promise<Outcome>): Promise<Outcome> {
    if (!background) return run();
    const nothing = { stdout: "", stderr: "", exitCode: 0 };
    this.#depth++;
    try {
      const outcome = await run();
      return this.#abandoned ? { ...nothing, stdout: outcome.stdout } : outcome;
    } catch (error) {
      if (this.#abandoned) return nothing;
      throw error;
    } finally {
      this.#depth--;
      this.#abandoned = false;
    }
  }

  /** Throws before a command that a job should not go on to. just-bash catches some errors, so each later one throws too. */
  before(name: string, [time = ""]: string[]): void {
    if (this.#depth > 0 && name === "sleep" && (Number.parseFloat(time) >= 1 || /[mhd]$/.test(time))) {
      this.notes.warn("job", "It left a job to sleep in the background, and the sandbox ended the job there.");
      this.#abandoned = true;
    }
    if (this.#abandoned) throw new Abandoned("the job was ended");
  }
}
