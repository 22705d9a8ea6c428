// After `exec >log`, just-bash sends the output of every simple command there, even where a pipe, a substitution or
// the redirection of a command around it should have taken it.
import type { Command, Outcome, Pipeline, State } from "#sandbox/shell";

type Run = () => Promise<Outcome>;

const piped = new WeakSet<Command>();

/** Takes note of a pipeline that is about to run. */
export function markPiped({ commands }: Pipeline): void {
  for (const command of commands.slice(0, -1)) piped.add(command);
}

/** Runs something whose output on these descriptors is its caller's to place. */
export function capturing(state: State, descriptors: number[], run: Run): Promise<Outcome> {
  const hidden = [...(state.fileDescriptors ?? [])].filter(([descriptor]) => descriptors.includes(descriptor));
  if (hidden.length === 0) return run();
  for (const [descriptor] of hidden) state.fileDescriptors?.delete(descriptor);
  return run().finally(() => {
    for (const [descriptor, target] of hidden) state.fileDescriptors?.set(descriptor, target);
  });
}

/** Where the output of one shell's commands goes. */
export class Outputs {
  /** What the running command redirects, until a statement or a function inside it begins. */
  #redirected: number[] = [];

  #within(redirected: number[], run: Run): Promise<Outcome> {
    const outer = this.#redirected;
    this.#redirected = redirected;
    return run().finally(() => {
      this.#redirected = outer;
    });
  }

  /** Runs a command with its redirections. */
  command(state: State, command: Command, run: Run): Promise<Outcome> {
    const own = (command.redirections ?? []).flatMap(({ fd, operator }) =>
      operator.startsWith("&") ? [1, 2] : operator.startsWith(">") && (fd ?? 1) <= 2 ? (fd ?? 1) : [],
    );
    return this.#within(own, () => capturing(state, piped.has(command) ? [1] : [], run));
  }

  /** Runs a statement or a function inside that command. */
  inside(state: State, run: Run): Promise<Outcome> {
    const redirected = this.#redirected;
    return redirected.length === 0 ? run() : this.#within([], () => capturing(state, redirected, run));
  }
}
