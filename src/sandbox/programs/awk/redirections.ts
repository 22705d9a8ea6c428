import { FileError } from "../../files/errors.js";
import type { Bytes } from "../../system/bytes.js";
import { Killed, reasonOf, SIGNAL, Unsupported } from "../../system/errors.js";
import { Reader } from "../../system/reader.js";
import type { Job, Task } from "../../system/scheduler.js";
import { Writer } from "../../system/writer.js";
import type { Machine } from "./machine.js";
import { readRecord } from "./records.js";
import type { Input } from "./values.js";

/** A file or a command that the program has open. */
interface Redirection {
  name: Bytes;
  end: Reader | Writer;
  job?: Job;
}

/** The files and commands of `print >`, `print |`, `getline <`, `| getline` and `system`. */
export class Redirections {
  /** By their kind and name, from the first that was opened. */
  readonly #open = new Map<Bytes, Redirection>();

  constructor(private readonly machine: Machine) {}

  /** The command line that runs a command, with any changes to ENVIRON. */
  #shell(command: Bytes): Bytes[] {
    const { context, special } = this.machine;
    const variables = Array.from(
      special.ENVIRON.table().cells,
      ([name, cell]) => [name, this.machine.text(cell.get())] as const,
    );
    const isSame =
      variables.length === context.env.size && variables.every(([name, value]) => context.env.get(name) === value);
    this.flush();
    context.step(variables.length);
    return [...(isSame ? [] : ["env", "-i", ...variables.map((pair) => pair.join("="))]), "sh", "-c", command];
  }

  #find(mode: string, name: Bytes, open: () => Omit<Redirection, "name">): Reader | Writer {
    if (!name) this.machine.fail(`expression for \`${mode.trim()}' redirection has null string value`);
    const key = `${mode.replace(">>", ">")}:${name}`;
    let found = this.#open.get(key);
    this.machine.context.step(found ? 1 : 50);
    try {
      found ??= { name, ...open() };
    } catch (error) {
      throw error instanceof FileError && error.code === "EMFILE"
        ? new Unsupported("more than 256 open files in awk")
        : error;
    }
    this.#open.set(key, found);
    return found.end;
  }

  /** `mode` is `>`, `>>` or `|`. */
  write(mode: string, name: Bytes, bytes: Bytes): void {
    const { context } = this.machine;
    const open = () => {
      if (mode !== "|")
        return { end: name === "/dev/stdout" || name === "-" ? context.stdout : context.create(name, mode === ">>") };
      const { writer, job } = context.writeTo(this.#shell(name));
      return { end: writer, job };
    };
    try {
      const writer = this.#find(mode, name, open) as Writer;
      writer.write(bytes);
      if (name === "/dev/stderr") writer.flush();
    } catch (error) {
      const isBroken = mode === "|" && error instanceof Killed && error.signal === SIGNAL.PIPE;
      this.machine.fail(`cannot redirect to \`${name}': ${isBroken ? "Broken pipe" : reasonOf(error)}`);
    }
  }

  /** `mode` is `<` or `|`. Gives the next record, 0 at the end, or -1 if it cannot be read. */
  *read(mode: string, name: Bytes): Task<Input | number> {
    const { context, special } = this.machine;
    const open = () => {
      if (mode !== "|") return { end: context.open(name === "/dev/stdin" ? "-" : name) };
      const { reader, job } = context.readFrom(this.#shell(name));
      return { end: reader, job };
    };
    try {
      return (yield* readRecord(this.machine, this.#find(`${mode} `, name, open) as Reader)) ?? 0;
    } catch (error) {
      special.ERRNO.set(reasonOf(error));
      return -1;
    }
  }

  system(command: Bytes): Task<number> {
    return this.machine.context.execute(this.#shell(command));
  }

  /** Flushes one output, or all. Gives -1 if there is none of that name. */
  flush(name = ""): number {
    const writers = [...this.#open.values()].filter(
      (each) => each.end instanceof Writer && (!name || each.name === name),
    );
    this.machine.context.step(this.#open.size / 2);
    if (!name || name === "/dev/stdout") this.machine.context.stdout.flush();
    for (const redirection of writers) this.#settle(redirection);
    return writers.length > 0 || /^(\/dev\/std(out|err))?$/.test(name) ? 0 : -1;
  }

  /** A command that has stopped reading does not end awk. */
  #settle({ end, job }: Redirection): void {
    try {
      if (!(end instanceof Reader)) end.flush();
    } catch (error) {
      if (!(job && error instanceof Killed)) throw error;
    }
  }

  /** Gives the exit status of a command, 0 for a file, or -1 if nothing of that name is open. */
  *close(name: Bytes): Task<number> {
    const [key, redirection] = [...this.#open].findLast(([, each]) => each.name === name) ?? [];
    if (!key || !redirection) {
      this.machine.special.ERRNO.set("close of redirection that was never opened");
      return -1;
    }
    this.#open.delete(key);
    this.machine.context.stdout.flush();
    return yield* this.#end(redirection);
  }

  /** As in gawk, what the commands print at the end comes before what is left of awk's own output. */
  *closeAll(): Task {
    for (const redirection of [...this.#open.values()].reverse()) yield* this.#end(redirection);
  }

  *#end(redirection: Redirection): Task<number> {
    this.#settle(redirection);
    if (redirection.end !== this.machine.context.stdout) redirection.end.close();
    return redirection.job ? yield* redirection.job.finished() : 0;
  }
}
